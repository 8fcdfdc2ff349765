package vector

import (
	"sync"
	"sync/atomic"
	"unsafe"
)

const (
	cacheLine = 64
	page      = 4 << 10
	hugePage  = 2 << 20
)

var staggered atomic.Uint32

// An arena is what is left of a block of huge pages.
type arena struct {
	rest  []byte
	small int // bytes that were given out in small pages
}

var arenas = sync.Pool{New: func() any { return new(arena) }}

// Make returns n zeros that start on a cache line.
//
// Faulting in small pages costs as much as several passes over them. So, past
// the first few, arrays are cut from blocks of huge pages.
// Arrays start at staggered offsets, so that a kernel's streams do not all fall
// into one set of the cache.
func Make[T float64 | float32 | int8](n int) []T {
	size, offset := n*int(unsafe.Sizeof(T(0))), 0
	if size >= 8*page {
		offset = int(staggered.Add(9)) * cacheLine % page
	}
	room := RoundUp(offset+size+1, cacheLine)
	a := arenas.Get().(*arena)
	defer arenas.Put(a)
	var block []byte
	switch {
	case room <= len(a.rest):
		block, a.rest = a.rest[:room], a.rest[room:]
	case a.small+room < hugePage/4:
		block, a.small = aligned(room, cacheLine), a.small+room
	default:
		block = aligned(RoundUp(room, hugePage), hugePage)
		adviseHuge(block)
		if len(block)-room > len(a.rest) {
			a.rest = block[room:]
		}
	}
	return unsafe.Slice((*T)(unsafe.Pointer(&block[offset])), n)
}

func aligned(size, to int) []byte {
	raw := make([]byte, size+to)
	return raw[-uintptr(unsafe.Pointer(&raw[0]))%uintptr(to):][:size]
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
