package slab

import (
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
	"github.com/pincer/pincer/kernels/interval"
)

// Where k depends on u, the term of F_p for a neighbour q is
//
//	φ = w(ū)·Δ,   with ū = (u_p + u_q)/2 and Δ = u_p − u_q,
//
// so that −∂φ/∂u_q = w − w′·Δ/2, which is called the coupling, and ∂φ/∂u_p = coupling + w′·Δ.
// The Jacobian thus has the form of a linear system's, with the couplings for weights:
//
//	(J·z)_p = Σ coupling·(z_p − z_q) + (Σ w′·Δ + source′)·z_p.
type quasilinear struct {
	linearised [6]*Formulas // w and w′
	jacobian   Jacobian

	mean, gap, term, other, sharp, zeros vector.Span
}

// A Jacobian holds the derivatives of the weights' part of F over a chunk of some box. They
// are undefined unless k is proved positive and Lipschitz there.
type Jacobian struct {
	Couplings [6]vector.Span
	Tilts     [6]vector.Span // w′·Δ
}

func newQuasilinear(b *Slab) *quasilinear {
	chunk := func() vector.Span { return vector.NewSpan(layout.ChunkSize) }
	q := &quasilinear{mean: chunk(), gap: chunk(), term: chunk(), other: chunk(), sharp: chunk(), zeros: chunk()}
	for face, link := range b.Faces[:2*b.Dim] {
		q.linearised[face] = b.Compile(link.Weight, link.Slope)
		q.jacobian.Couplings[face], q.jacobian.Tilts[face] = chunk(), chunk()
	}
	return q
}

var half = interval.Point(0.5)

// runAtMean evaluates the formulas of a face at ū, and returns the first.
func (s *Stencil) runAtMean(f *Formulas, face int, centre, neighbour vector.Span) vector.Span {
	mean := s.quasilinear.mean.Cut(0, s.N)
	vector.Add(mean, centre, neighbour)
	vector.Scale(mean, mean, half, interval.Interval{})
	*f.Input(grid.U) = mean
	return s.run(f, face)
}

// Freeze sets the Weights to hold all that they can be on a box. It does nothing unless they depend on u.
func (s *Stencil) Freeze(centre vector.Span, q *Around) {
	if s.quasilinear == nil {
		return
	}
	for face, f := range s.faces[:2*s.slab.Dim] {
		s.Weights[face] = s.runAtMean(f, face, centre, q[face])
	}
}

// Linearise is Freeze, and also returns the Jacobian on the box. That lasts until the next call, or Apply.
func (s *Stencil) Linearise(centre vector.Span, q *Around) *Jacobian {
	for face := range 2 * s.slab.Dim {
		s.lineariseFace(face, centre, q[face])
	}
	return &s.quasilinear.jacobian
}

func (s *Stencil) lineariseFace(face int, centre, neighbour vector.Span) {
	f, j := s.quasilinear.linearised[face], &s.quasilinear.jacobian
	gap, tilt := s.quasilinear.gap.Cut(0, s.N), j.Tilts[face].Cut(0, s.N)
	s.Weights[face] = s.runAtMean(f, face, centre, neighbour)
	vector.Sub(gap, centre, neighbour)
	vector.Mul(tilt, f.Output(1), gap)
	vector.AddScaled(j.Couplings[face].Cut(0, s.N), tilt.Facing(half.Neg()), half.Neg(), s.Weights[face])
}

// applyQuasilinear takes each φ at the two ends of the neighbour's interval wherever the coupling
// is proved positive. Taken over the whole interval it is too wide by w′·Δ times that, and no box would shrink.
func (s *Stencil) applyQuasilinear(dst vector.Span, scale interval.Interval, a, centre vector.Span, q *Around) {
	z := s.quasilinear
	term, other, sharp := z.term.Cut(0, s.N), z.other.Cut(0, s.N), z.sharp.Cut(0, s.N)
	vector.Scale(dst, a, scale, interval.Interval{})
	for face, f := range s.faces[:2*s.slab.Dim] {
		phi := func(into, neighbour vector.Span) {
			vector.ApplyFace(into, z.zeros, s.runAtMean(f, face, centre, neighbour), centre, neighbour)
		}
		phi(term, vector.Thin(q[face].Hi()))
		phi(other, vector.Thin(q[face].Lo()))
		vector.Hull(sharp, s.slab.UnknownMask[s.First:], term, other)

		s.lineariseFace(face, centre, q[face])
		vector.ApplyFace(term, z.zeros, s.Weights[face], centre, q[face])
		falls := other
		vector.Less(falls, z.zeros, z.jacobian.Couplings[face])
		vector.Choose(sharp, falls, sharp, term)
		vector.Meet(term, term, sharp)
		vector.Add(dst, dst, term)
	}
}

// AddOwnSlopes adds Σ ∂φ/∂u_p = Σ (w + w′·Δ/2), over a box, to dst.
func (s *Stencil) AddOwnSlopes(dst, centre vector.Span, q *Around) {
	dst = dst.Cut(0, s.N)
	j := s.Linearise(centre, q)
	for face := range 2 * s.slab.Dim {
		vector.AddScaled(dst, j.Tilts[face], half, dst)
	}
	s.Diagonal(dst, dst)
}
