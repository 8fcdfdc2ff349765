package slab

import (
	"errors"
	"math"

	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/interval"
)

// A Stencil applies the linear part of the system to one chunk after another.
type Stencil struct {
	slab *Slab
	// constantDiagonal is the sum of the weights, if the system's are constant.
	constantDiagonal interval.Interval
	faces            [6]*Formulas
	// Weights are those to the point before and the point after, along each axis.
	Weights  [6]vector.Span
	First, N int
	Offsets  [6]int
}

// Around is an array's values at the neighbours of a chunk.
type Around = [6]vector.Span

// NewStencil returns the stencil of a slab.
func (b *Slab) NewStencil() *Stencil {
	s := &Stencil{slab: b}
	for face := range 2 * b.Dim {
		w := b.Weights[face/2]
		s.faces[face] = b.Compile(w)
		s.Weights[face] = s.faces[face].Output(0)
		s.constantDiagonal = s.constantDiagonal.Add(w.Value)
	}
	return s
}

// Move goes to a chunk.
func (s *Stencil) Move(first, n int) {
	s.First, s.N, s.Offsets = first, n, s.slab.Neighbours(first)
	if s.slab.Facts.Constant {
		return
	}
	for face, f := range s.faces[:2*s.slab.Dim] {
		// By symmetry, the weight to the point before is that point's weight to the next.
		f.Run(first+s.Offsets[face]*(1-face%2), n)
		s.Weights[face] = f.Output(0)
	}
}

// Around finds the values of x at the neighbours of the chunk.
func (s *Stencil) Around(around *Around, x vector.Span) {
	for face, offset := range s.Offsets[:2*s.slab.Dim] {
		around[face] = x.Cut(s.First+offset, s.N)
	}
}

var one = interval.Point(1)

// Apply stores scale·a + Σ w·(centre − neighbour).
func (s *Stencil) Apply(dst vector.Span, scale interval.Interval, a vector.Span, centre []float64, q *Around) {
	dim := s.slab.Dim
	dst, a = dst.Cut(0, s.N), a.Facing(scale)
	switch {
	case s.slab.Facts.Unit && dim == 2:
		vector.Apply4(dst, a, scale, one, centre, q[0], q[1], q[2], q[3])
	case s.slab.Facts.Unit && dim == 3:
		vector.Apply6(dst, a, scale, one, centre, q[0], q[1], q[2], q[3], q[4], q[5])
	case s.slab.Facts.Constant:
		for axis, w := range s.slab.Weights[:dim] {
			vector.Apply2(dst, a, scale, w.Value, centre, q[2*axis], q[2*axis+1])
			a, scale = dst, one
		}
	default:
		vector.Scale(dst, a, scale, interval.Interval{})
		for face := range 2 * dim {
			vector.ApplyFace(dst, dst, s.Weights[face], vector.Thin(centre), q[face])
		}
	}
}

// Diagonal stores a + Σ w.
func (s *Stencil) Diagonal(dst, a vector.Span) {
	dst = dst.Cut(0, s.N)
	if s.slab.Facts.Constant {
		vector.Scale(dst, a, one, s.constantDiagonal)
		return
	}
	for _, w := range s.Weights[:2*s.slab.Dim] {
		vector.Add(dst, a, w)
		a = dst
	}
}

// ErrNotSymmetric is the refusal of code that relies on grid.Facts.Symmetric.
var ErrNotSymmetric = errors.New("this method needs symmetric weights")

// Check returns a *grid.Fault unless every weight between an unknown and a grid
// point is proved positive and finite. All the proofs need that. It also refuses a
// system that is not symmetric, since a stencil keeps one weight for each face.
func (s *Stencil) Check() error {
	b := s.slab
	if !b.Facts.Symmetric {
		return ErrNotSymmetric
	}
	if b.Facts.Constant {
		for _, w := range b.Weights[:b.Dim] {
			if !vector.Scales(w.Value) {
				const message = "the cells are too long and thin for doubles; rescale an axis"
				return &grid.Fault{Key: "grid.domain", Message: message}
			}
		}
		return nil
	}
	p, found := b.FirstUnknown(func(first, n int) func(int) bool {
		s.Move(first, n)
		return func(lane int) bool {
			for face := range 2 * b.Dim {
				if w := s.Weights[face].At(lane); !(w.Lo > 0 && w.Hi < math.Inf(1)) {
					q := b.Point(first + lane)
					q[face/2] += 2*(face%2) - 1
					if b.Points.Has(q) {
						return true
					}
				}
			}
			return false
		}
	})
	if found {
		return b.FaultAt("equation.k", "is not proved positive and finite half a step from the unknown", p)
	}
	return nil
}
