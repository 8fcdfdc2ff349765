package slab

import (
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
)

// An End is the lower or the upper end of a box.
type End int

// The ends.
const (
	Lower End = iota
	Upper
)

func (e End) of(x vector.Span) []float64 {
	if e == Lower {
		return x.Lo()
	}
	return x.Hi()
}

// A SignTest is the test of Miranda's theorem, F(L) ≤ 0 ≤ F(U), for a box [L, U].
//
// It bounds F_p on the face u_p = U_p of the box from below, and on the opposite face from above. No weight
// is negative, so those extremes are at U and at L; with k(u), Stencil.Apply finds out where that is so.
// If both ends pass, and F is continuous between them, the box holds a solution.
type SignTest struct {
	stencil *Stencil
	source  *Formulas
	values  vector.Span
	around  Around
}

// NewSignTest returns a test that moves the given stencil.
func (s *Stencil) NewSignTest() *SignTest {
	return &SignTest{stencil: s, source: s.slab.Compile(s.slab.Source), values: vector.NewSpan(layout.ChunkSize)}
}

// Holds reports whether F is proved ≤ 0 at the lower end of x, or ≥ 0 at its upper
// end, at each of the slab's unknowns. x has the halos and the Dirichlet values too.
//
// If not nil, passed returns chunks of a box around x that is the outward rounding of one, [L, U], which
// is known to pass and on which all Jacobians are M-matrices. Points where x still has that box's end are
// not tested. The conclusion then holds for x ∩ [L, U]: F falls as a neighbour rises, so its ends pass
// there as L and U do, and the M-matrices put them in order.
func (t *SignTest) Holds(x vector.Span, end End, passed func(first, n int) vector.Span) bool {
	b := t.stencil.slab
	for first, n := range b.Chunks() {
		var known []float64
		if passed != nil {
			known = end.of(passed(first, n))
		}
		u := end.of(x.Cut(first, n))
		*t.source.Input(grid.U) = vector.Thin(u)
		t.source.Run(first, n)
		t.stencil.Move(first, n)
		t.stencil.Around(&t.around, x)
		t.stencil.Apply(t.values, one, t.source.Output(0), u, &t.around)
		for lane, unknown := range b.UnknownMask[first : first+n] {
			f := t.values.At(lane)
			holds := end == Lower && f.Hi <= 0 || end == Upper && f.Lo >= 0
			if unknown != 0 && !holds && (known == nil || known[lane] != u[lane]) {
				return false
			}
		}
	}
	return true
}
