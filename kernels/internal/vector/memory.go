package vector

import (
	"sync/atomic"
	"unsafe"
)

const (
	cacheLine = 64
	page      = 4 << 10
	hugePage  = 2 << 20
)

var staggered atomic.Uint32

// Make returns n zeros that start on a cache line.
//
// Large arrays ask for huge pages, since faulting in small ones costs as much
// as several passes over them. They start at staggered offsets, so that a
// kernel's streams do not all fall into one set of the cache.
func Make[T float64 | float32 | int8](n int) []T {
	size := int(unsafe.Sizeof(T(0)))
	align, offset := cacheLine, 0
	if n*size >= 8*page {
		align, offset = page, int(staggered.Add(9))*cacheLine%page
	}
	if n*size >= hugePage {
		align = hugePage
	}
	raw := make([]T, n+(align+offset)/size)
	skip := int(-uintptr(unsafe.Pointer(&raw[0])) % uintptr(align))
	raw = raw[skip/size:]
	if align == hugePage {
		adviseHuge(unsafe.Slice((*byte)(unsafe.Pointer(&raw[0])), n*size+offset))
	}
	return raw[offset/size:][:n:n]
}

// RoundUp returns the least multiple of step that is at least n.
func RoundUp(n, step int) int { return (n + step - 1) / step * step }

// SameFlags reports whether two runs of flags are equal, as fast as memory is read.
func SameFlags(a, b []int8) bool {
	text := func(flags []int8) string {
		return unsafe.String((*byte)(unsafe.Pointer(unsafe.SliceData(flags))), len(flags))
	}
	return text(a) == text(b)
}
