package isa

import (
	"fmt"
	"slices"
	"sync/atomic"

	"golang.org/x/sys/cpu"
)

// A Set is an instruction set for which there are kernels.
type Set int32

// The sets, slowest first.
const (
	Portable Set = iota
	AVX2
	AVX512
)

var names = []string{"portable", "avx2", "avx512"}

func (s Set) String() string { return names[s] }

var current atomic.Int32

func init() { Use(slices.Max(Supported())) }

// Supported lists the sets that this processor has, slowest first.
func Supported() []Set {
	sets := []Set{Portable}
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		sets = append(sets, AVX2)
		if cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL && cpu.X86.HasAVX512BW {
			sets = append(sets, AVX512)
		}
	}
	return sets
}

// Named returns the set of that name, if this processor has it.
func Named(name string) (Set, error) {
	s := Set(slices.Index(names, name))
	if s < 0 {
		return 0, fmt.Errorf("unknown kernel %q; choose avx512, avx2 or portable", name)
	}
	if !slices.Contains(Supported(), s) {
		return 0, fmt.Errorf("this processor cannot run the %s kernel; choose one of %v", s, Supported())
	}
	return s, nil
}

// Use makes the kernels run on s, which must be supported.
func Use(s Set) { current.Store(int32(s)) }

// Current returns the set in use: the fastest, unless Use said otherwise.
func Current() Set { return Set(current.Load()) }
