package slab

import (
	"math"

	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
	"github.com/pincer/pincer/kernels/interval"
)

// Check returns a *grid.Fault unless every weight between an unknown and a grid point is proved positive
// and finite. All the proofs need that. Weights that depend on u are undefined wherever k is not positive.
func (s *Stencil) Check() error {
	b := s.slab
	switch {
	case b.Facts.Quasilinear:
		return nil
	case b.Facts.Constant:
		for _, w := range b.Weights[:b.Dim] {
			if !vector.Scales(w.Value) {
				const message = "the cells are too long and thin for doubles; rescale an axis"
				return &grid.Fault{Key: "grid.domain", Message: message}
			}
		}
		return nil
	}
	const notPositive = "is not proved positive and finite half a step from the unknown"
	weights := func(face int) vector.Span { return s.Weights[face] }
	if b.Facts.Symmetric {
		return s.checkFaces(weights, math.SmallestNonzeroFloat64, "equation.k", notPositive)
	}
	// A weight is positive wherever k is, although against a fast flow it may be below the doubles.
	if !b.Faces[0].K.Is(1) {
		var k [6]*Formulas
		for face := range 2 * b.Dim {
			k[face] = b.Compile(b.Faces[face].K)
		}
		conductivities := func(face int) vector.Span { return s.run(k[face], face) }
		if err := s.checkFaces(conductivities, math.SmallestNonzeroFloat64, "equation.k", notPositive); err != nil {
			return err
		}
	}
	return s.checkFaces(weights, 0, "equation.velocity", "is not defined, or too large, half a step from the unknown")
}

// checkFaces returns a fault unless some values are finite, and at least least, on each face of an unknown.
func (s *Stencil) checkFaces(of func(face int) vector.Span, least float64, key, what string) error {
	b := s.slab
	var values Around
	allowed := vector.NewSpan(layout.ChunkSize)
	allowed.Fill(interval.Interval{Lo: least, Hi: math.MaxFloat64})
	p, found := b.FirstUnknown(func(first, n int) func(int) bool {
		s.Move(first, n)
		escapes := false
		for face := range 2 * b.Dim {
			values[face] = of(face)
			escapes = escapes || vector.Escapes(b.UnknownMask[first:first+n], values[face], allowed)
		}
		if !escapes {
			return nil
		}
		return func(lane int) bool {
			for face := range 2 * b.Dim {
				if w := values[face].At(lane); !(w.Lo >= least && w.Hi < math.Inf(1)) {
					if _, onGrid := s.Neighbour(lane, face); onGrid {
						return true
					}
				}
			}
			return false
		}
	})
	if found {
		return b.FaultAt(key, what, p)
	}
	return nil
}
