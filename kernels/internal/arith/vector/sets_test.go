package vector

import (
	"testing"

	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/kernels/isa"
)

// onEachSet runs a test with each instruction set of this processor.
func onEachSet(t *testing.T, test func(t *testing.T)) {
	defer isa.Use(isa.Current())
	for _, set := range isa.Supported() {
		isa.Use(set)
		t.Run(set.String(), test)
	}
}

func draw[T float64 | float32 | int8](n int, one func() T) []T {
	x := make([]T, n)
	for i := range x {
		x[i] = one()
	}
	return x
}

func TestKernelsRestoreRoundingToNearest(t *testing.T) {
	onEachSet(t, func(t *testing.T) {
		s := NewSpan(Lanes)
		s.Fill(interval.Point(0.5))
		Add(s, s, s)
		if s.Lo()[0]+0x1p-60 != 1 {
			t.Error("Go code now rounds up")
		}
	})
}
