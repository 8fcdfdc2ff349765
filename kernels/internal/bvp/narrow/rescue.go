package narrow

import (
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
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

func (b *Box) newRescue() *rescue {
	r := &rescue{
		source: b.Compile(b.Source), lanes: make([]int8, layout.ChunkSize),
		m: make([]float64, layout.ChunkSize), skip: make([]float64, layout.ChunkSize),
		values: vector.NewSpan(layout.ChunkSize), sums: vector.NewSpan(layout.ChunkSize),
		zeros: vector.NewSpan(layout.ChunkSize),
	}
	r.u = r.source.Input(grid.U)
	return r
}

// rescueLanes takes the step in those lanes of the stencil's chunk that are marked.
func (b *Box) rescueLanes(marked []float64) {
	r, n := b.rescue, b.stencil.N
	x, m, values := b.X.Cut(b.stencil.First, n), r.m[:n], r.values.Cut(0, n)
	*r.u = x
	r.source.Run(b.stencil.First, n)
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
	b.stencil.Freeze(x, &b.around)
	b.stencil.ApplyFrozen(values, one, values, m, &b.around)
	b.stencil.Diagonal(r.sums, r.zeros)
	disjoint, changed, _, _ := vector.Newton0(x, r.lanes, r.skip, m, values, one, r.sums, one, zero)
	b.tally.Changed = b.tally.Changed || changed
	if disjoint {
		b.confirmPoints(r.skip, middle)
	}
}
