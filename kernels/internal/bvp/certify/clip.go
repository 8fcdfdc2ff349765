package certify

import (
	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
)

// A Fit is where an enclosure lies relative to a start box.
type Fit int

// The fits, best first.
const (
	Within   Fit = iota
	Overlaps     // the solution may be on either side of the start box's edge
	Outside      // at some point the two have nothing in common
)

// Clip cuts the enclosure down to the start box if it can prove that the
// solution is in there. Otherwise it names a point where it cannot.
//
// A solution often comes nearer to the start box's edge than the enclosure is
// wide, as where it dies away to 0. Raising L to the start box's lower end at
// some points keeps F(L) ≤ 0 at the others, if the Jacobians are M-matrices.
// Then only the raised points need the test again, and likewise for U.
func (e *Enclosure) Clip(ends [2]*expr.Node) (fit Fit, place string, err error) {
	p, start := e.prover, e.prover.StartBox(ends)
	var x, s vector.Span
	find := func(bad func(lane int) bool) (string, error) {
		at, found := p.FirstUnknown(func(first, n int) func(int) bool {
			x, s = e.Box(first, n), start(first, n)
			if !vector.Escapes(p.UnknownMask[first:first+n], x, s) {
				return nil
			}
			return bad
		})
		return p.FirstPlace(p.c, at, found)
	}
	place, err = find(func(lane int) bool { return !x.At(lane).Within(s.At(lane)) })
	if place == "" || err != nil {
		return Within, "", err
	}
	apart, err := find(func(lane int) bool { return x.At(lane).Intersect(s.At(lane)).IsEmpty() })
	if apart != "" || err != nil {
		return Outside, apart, err
	}
	cut, err := p.Store(func(first, n int) vector.Span {
		both := p.scratch.spare.Cut(0, n)
		vector.Meet(both, e.Box(first, n), start(first, n))
		return both
	})
	if err != nil {
		return Overlaps, place, err
	}
	signs := p.Stencil.NewSignTest()
	var passed Box
	if e.unique && !e.hasAdverse { // then its Jacobians are M-matrices
		passed = e.Box
	}
	holds := signs.Holds(cut, slab.Lower, passed) && signs.Holds(cut, slab.Upper, passed)
	if fails, err := comm.Any(p.c, !holds); fails || err != nil {
		return Overlaps, place, err
	}
	e.clipped = cut
	_, _, err = e.measure()
	return Within, "", err
}

// Store returns a box at the unknowns, with its halos, and the Dirichlet values elsewhere.
func (p *Prover) Store(box Box) (vector.Span, error) {
	stored := vector.NewSpan(p.Len())
	for first, n := range p.Chunks() {
		x := stored.Cut(first, n)
		x.Copy(box(first, n))
		for lane, unknown := range p.UnknownMask[first : first+n] {
			if unknown == 0 {
				x.Lo()[lane], x.Hi()[lane] = 0, 0
			}
		}
	}
	if err := p.ExchangeHalos(stored.Lo(), stored.Hi()); err != nil {
		return stored, err
	}
	return stored, slab.Agree(p.c, p.EachDirichlet(stored.Set))
}
