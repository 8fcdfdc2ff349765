package slab

import (
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
	"github.com/pincer/pincer/kernels/internal/bvp/reference"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/test/model"
)

func layouts(s *grid.System) []layout.Layout {
	own := s.Layers()
	return []layout.Layout{layout.NewRows(s, own), layout.NewChequer(s, own), layout.NewLines(s, own)}
}

// compareWithReference applies the stencil to a random box.
func compareWithReference(t *testing.T, b *Slab) {
	r, x := rand.New(rand.NewPCG(14, 3)), vector.NewSpan(b.Len())
	for at := range b.Len() {
		lo := r.NormFloat64()
		x.Set(at, interval.Interval{Lo: lo, Hi: lo + r.Float64()})
	}
	box := func(p grid.Point) interval.Interval { return x.At(b.Position(p)) }
	stencil, operator := b.NewStencil(), reference.New(b.System)
	zeros := vector.NewSpan(layout.ChunkSize)
	applied, diagonal := vector.NewSpan(layout.ChunkSize), vector.NewSpan(layout.ChunkSize)
	var around Around
	compared := 0
	for first, n := range b.Chunks() {
		centre := x.Cut(first, n).Lo()
		stencil.Move(first, n)
		stencil.Around(&around, x)
		stencil.Apply(applied, one, zeros, centre, &around)
		if b.Facts.Quasilinear {
			diagonal.Copy(zeros)
			stencil.AddOwnSlopes(diagonal, x.Cut(first, n), &around)
		} else {
			stencil.Diagonal(diagonal, zeros)
		}
		for lane := range n {
			if b.UnknownMask[first+lane] == 0 {
				continue
			}
			p := b.Point(first + lane)
			want := operator.Apply(p, interval.Point(centre[lane]), box)
			if !model.Agree(applied.At(lane), want) || !model.Agree(diagonal.At(lane), operator.Diagonal(p, box(p), box)) {
				t.Fatalf("%T, %+v: %v at %v, and the reference has %v", b.Layout, b.Facts, applied.At(lane), p, want)
			}
			compared++
		}
	}
	for p := range model.Points(b.Unknowns) {
		if b.IsUnknown(p) {
			compared--
		}
	}
	if compared != 0 {
		t.Errorf("%T: the chunks do not have each unknown once", b.Layout)
	}
}

func TestEveryPathOfTheStencilIsTheReferenceOperator(t *testing.T) {
	for name, s := range model.Varied("u") {
		t.Run(name, func(t *testing.T) {
			// Without a fact, the next more general path is taken.
			known, notUnit := s.Facts, s.Facts
			notUnit.Unit = false
			for _, s.Facts = range []grid.Facts{known, notUnit, {Quasilinear: known.Quasilinear}} {
				for _, places := range layouts(s) {
					compareWithReference(t, New(s, s.Layers(), places))
				}
			}
		})
	}
}
