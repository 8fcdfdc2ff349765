package vcycle

import (
	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/internal/arith/approx"
	"github.com/pincer/pincer/partition"
)

// A level is one grid of the cycle, as far as this rank works on it.
type level struct {
	*weights
	e, r, c    *array
	weightSums *field // Σ w, once the diagonal is needed; see sumsOfRow
	rowOfSums  []float32
	diagonal   *array // c + Σ w; below the finest level it takes the place of c
	omega      float32
	// axisWeights are set if the weights are constant. If c is small too, the level uses sweepConstant.
	axisWeights    constantWeights
	sweepsConstant bool
	byRows         bool // it uses sweepRows

	// Layers that can hold unknowns; see plan.
	rhsOwned, solved, restricted partition.Range
	fetch                        *comm.Swap // brings the right side to where it is held
	fetchGuess                   *comm.Swap // likewise e, for a further cycle
	spread                       *comm.Swap // hands out the solution of a gathered level

	halvings [3]*halving // to the next level, by axis; nil where it is as fine
	next     *level
	direct   direct    // in place of a next level
	residual []float32 // of one layer
}

func newLevel(c comm.Comm, w *weights, p plan) (*level, error) {
	rank, inner := c.Rank(), w.inner(AcrossLayers)
	wanted := partition.Map(p.solved, guessFetched)
	weighed := make([]partition.Range, len(wanted))
	for r := range weighed { // apply works on the layers whose right side a rank owns, gathered or not
		weighed[r] = wanted[r].Hull(p.rhsOwned[r]).Grow(1)
	}
	if err := w.fetch(comm.NewSwap(c, p.rhsOwned, weighed)); err != nil {
		return nil, err
	}
	clip := func(r partition.Range) partition.Range { return r.Intersect(inner) }
	l := &level{
		weights: w, omega: omega2D,
		rhsOwned: clip(p.rhsOwned[rank]), solved: clip(p.solved[rank]), restricted: clip(p.restricted[rank]),
		fetch:      comm.NewSwap(c, partition.Map(p.rhsOwned, clip), partition.Map(p.solved, rhsFetched)),
		fetchGuess: comm.NewSwap(c, partition.Map(p.rhsOwned, clip), wanted),
		residual:   w.pool.zeros(w.layerSize()),
	}
	switch {
	case !w.symmetric(): // along a fast flow, over-relaxation diverges
		l.omega = 1
	case !w.flat():
		l.omega = omega3D
	}
	if p.gathered {
		l.spread = comm.NewSwap(c, partition.Map(p.solved, clip), p.needed)
	}
	stored := wanted[rank].Hull(p.rhsOwned[rank]).Hull(p.needed[rank]).Grow(1)
	stored = stored.Intersect(partition.Range{Hi: w.shape[AcrossLayers]})
	l.e = newArray(w.shape, stored, w.pool)
	l.r, l.c = l.e.like(), l.e.like()
	return l, nil
}

// within returns the layers that can hold unknowns, up to n from the given ones.
func (l *level) within(layers partition.Range, n int) partition.Range {
	return layers.Grow(n).Intersect(l.inner(AcrossLayers))
}

func (l *level) exchange(swap *comm.Swap, a *array) error {
	return comm.SwapArray(swap, a.Data, a.first, a.layerSize)
}

// setReaction prepares this level and those below for the c in the layers
// rhsOwned, which is nowhere larger in size than largest. It reports whether
// the coarsest system, if this rank has it, is positive definite.
func (l *level) setReaction(largest float32, keepC bool) (definite bool, err error) {
	if err := l.exchange(l.fetch, l.c); err != nil {
		return false, err
	}
	if l.direct != nil {
		return l.direct.factor(l), nil
	}
	all, restricted, rows := l.within(l.solved, 2*postSweeps+1), l.within(l.restricted, 1), l.inner(acrossRows)
	l.sweepsConstant = largest < smallC*l.axisWeights.sum()
	if !l.sweepsConstant && l.diagonal == nil {
		if l.symmetric() {
			l.weightSums = l.sums(all)
		}
		l.diagonal = l.c
		if keepC {
			l.diagonal = l.c.like()
		}
	}
	for k := all.Lo; k < all.Hi; k++ {
		if restricted.Has(k) {
			l.restrict(l.next.c, l.c.layer(k), k)
		}
		for j := rows.Lo; j < rows.Hi && !l.sweepsConstant; j++ {
			if l.byRows {
				l.factorRow(site{j, k})
				continue
			}
			approx.Diagonal(l.diagonal.from(j, k)[:l.c.row], l.c.from(j, k), l.sumsOfRow(site{j, k}))
		}
	}
	for _, h := range l.halvings { // each halving lumps c from about two points into one
		if h != nil {
			largest *= 2
		}
	}
	return l.next.setReaction(largest, false)
}

// sumsOfRow returns Σ w. A system that is not symmetric has twice the weights, and does not keep their sums too.
func (l *level) sumsOfRow(at site) []float32 {
	if l.weightSums != nil {
		return l.weightSums.of(at)
	}
	if l.rowOfSums == nil {
		l.rowOfSums = l.unknown.newRow()
	}
	terms := l.terms(at)
	l.sumRow(l.rowOfSums, &terms)
	return l.rowOfSums
}
