package relax

import (
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
)

// A rescue is the step for points where the mean value theorem does not apply:
// the source has a pole, a jump or the edge of its domain in X, or D holds zero.
// Whatever the source is like, a solution has
//
//	u ∈ m − (Σw·(m − X_q) + source(X))/Σw,
//
// where source(X) holds the values at those points of X where it is defined. If
// there are none, X is left alone. The step is weak, but it often moves X off
// the trouble, as it does with sqrt(u) on [0, 1].
type rescue struct {
	source       *slab.Formulas
	u            *vector.Span
	lanes        []int8
	m, skip      []float64
	values, sums vector.Span
	zeros        vector.Span
}

func (s *Solver) newRescue() *rescue {
	r := &rescue{
		source: s.Compile(s.Source), lanes: make([]int8, slab.Width),
		m: make([]float64, slab.Width), skip: make([]float64, slab.Width),
		values: vector.NewSpan(slab.Width), sums: vector.NewSpan(slab.Width), zeros: vector.NewSpan(slab.Width),
	}
	r.u = r.source.Input(grid.U)
	return r
}

// rescueLanes takes the step in those lanes of the stencil's chunk that are marked.
func (s *Solver) rescueLanes(marked []float64) {
	r, n := s.rescue, s.stencil.N
	x, m, values := s.x.Cut(s.stencil.First, n), r.m[:n], r.values.Cut(0, n)
	*r.u = x
	r.source.Run(s.stencil.First, n)
	values.Copy(r.source.Output(0))
	for i := range n {
		r.lanes[i] = -int8(marked[i])
		if marked[i] != 0 && !values.Defined(i) {
			if value := r.source.Enclose(0, i); !value.IsEmpty() {
				values.Set(i, value)
			}
		}
	}
	vector.Middle(m, x)
	s.stencil.Apply(values, one, values, m, &s.around)
	s.stencil.Diagonal(r.sums, r.zeros)
	disjoint, changed, _, _ := vector.Newton0(x, r.lanes, r.skip, m, values, one, r.sums, one, zero)
	s.Tally.Changed = s.Tally.Changed || changed
	if disjoint {
		s.confirmPoints(r.skip, middle)
	}
}
