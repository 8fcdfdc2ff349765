package slab

import (
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/interval"
)

// A Stencil applies the weights' part of the system to one chunk after another.
type Stencil struct {
	slab *Slab
	// constantDiagonal is the sum of the weights, if the system's are constant.
	constantDiagonal interval.Interval
	faces            [6]*Formulas
	fromBefore       *Formulas
	quasilinear      *quasilinear // nil unless the system is
	// Weights are those to the point before and the point after, along each axis.
	// Move sets them, or Freeze if the system is quasilinear.
	Weights  [6]vector.Span
	First, N int
	Offsets  [6]int
}

// Around is an array's values at the neighbours of a chunk.
type Around = [6]vector.Span

// NewStencil returns the stencil of a slab.
func (b *Slab) NewStencil() *Stencil {
	s := &Stencil{slab: b}
	for face, link := range b.Faces[:2*b.Dim] {
		s.faces[face] = b.Compile(link.Weight)
		s.Weights[face] = s.faces[face].Output(0)
		s.constantDiagonal = s.constantDiagonal.Add(link.Weight.Value)
	}
	if b.Facts.Quasilinear {
		s.quasilinear = newQuasilinear(b)
	}
	return s
}

// Move goes to a chunk.
func (s *Stencil) Move(first, n int) {
	if first == s.First && n == s.N {
		return
	}
	s.First, s.N, s.Offsets = first, n, s.slab.Neighbours(first)
	if s.slab.Facts.Constant || s.quasilinear != nil {
		return
	}
	for face, f := range s.faces[:2*s.slab.Dim] {
		s.Weights[face] = s.run(f, face)
	}
}

// run evaluates the formulas of a face, which are in the indices of its earlier point, and returns the first.
func (s *Stencil) run(f *Formulas, face int) vector.Span {
	first := s.First
	if face%2 == 0 {
		first += s.Offsets[face]
	}
	f.Run(first, s.N)
	return f.Output(0)
}

// FromBefore returns the weights that the points before along x have to those of the chunk.
func (s *Stencil) FromBefore() vector.Span {
	if s.slab.Facts.Symmetric {
		return s.Weights[0]
	}
	if s.fromBefore == nil {
		s.fromBefore = s.slab.Compile(s.slab.Faces[1].Weight)
	}
	return s.run(s.fromBefore, 0)
}

// Around finds the values of x at the neighbours of the chunk.
func (s *Stencil) Around(around *Around, x vector.Span) {
	for face, offset := range s.Offsets[:2*s.slab.Dim] {
		around[face] = x.Cut(s.First+offset, s.N)
	}
}

// Neighbour returns the point beyond a face of some lane of the chunk, and whether it is on the grid.
func (s *Stencil) Neighbour(lane, face int) (grid.Point, bool) {
	q := s.slab.Point(s.First + lane)
	q[face/2] += 2*(face%2) - 1
	return q, s.slab.Points.Has(q)
}

var one = interval.Point(1)

// Apply stores scale·a + Σ w·(centre − neighbour), for all values of the neighbours.
func (s *Stencil) Apply(dst vector.Span, scale interval.Interval, a vector.Span, centre []float64, q *Around) {
	if s.quasilinear != nil {
		s.applyQuasilinear(dst.Cut(0, s.N), scale, a.Facing(scale), vector.Thin(centre), q)
		return
	}
	s.ApplyFrozen(dst, scale, a, centre, q)
}

// ApplyFrozen is Apply with the Weights as they are, even if they depend on u.
func (s *Stencil) ApplyFrozen(dst vector.Span, scale interval.Interval, a vector.Span, centre []float64, q *Around) {
	dim, w := s.slab.Dim, &s.Weights
	dst, a = dst.Cut(0, s.N), a.Facing(scale)
	switch {
	case s.slab.Facts.Unit && dim == 2:
		vector.Apply4(dst, a, scale, one, centre, q[0], q[1], q[2], q[3])
	case s.slab.Facts.Unit && dim == 3:
		vector.Apply6(dst, a, scale, one, centre, q[0], q[1], q[2], q[3], q[4], q[5])
	case s.slab.Facts.Constant:
		for axis, weight := range s.slab.Weights[:dim] {
			vector.Apply2(dst, a, scale, weight.Value, centre, q[2*axis], q[2*axis+1])
			a, scale = dst, one
		}
	case dim == 1:
		vector.ApplyFaces2(dst, a, scale, centre, w[0], q[0], w[1], q[1])
	case dim == 2:
		vector.ApplyFaces4(dst, a, scale, centre, w[0], q[0], w[1], q[1], w[2], q[2], w[3], q[3])
	default:
		vector.ApplyFaces6(dst, a, scale, centre, w[0], q[0], w[1], q[1], w[2], q[2], w[3], q[3], w[4], q[4], w[5], q[5])
	}
}

// Diagonal stores a + Σ w, with the Weights as they are.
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
