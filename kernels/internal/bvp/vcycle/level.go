package vcycle

import (
	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/internal/arith/approx"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/partition"
)

// A level is one grid of the cycle, as far as this rank works on it.
type level struct {
	*weights
	rest     *field
	e, r, c  *array
	diagonal *array // below the finest level it replaces c, unless the level is plain
	omega    float32
	uniform  uniformity
	plain    bool

	// Layers that can hold unknowns; see plan.
	made, solved, work partition.Range
	fetch              *comm.Swap // brings the right side to where it is held
	spread             *comm.Swap // hands out the solution of a gathered level

	halvings [3]*halving // to the next level, by axis; nil where it is as fine
	next     *level
	direct   direct // in place of a next level
	defect   []float32
}

func newLevel(c comm.Comm, w *weights, p plan) (*level, error) {
	rank, inner := c.Rank(), w.inner(acrossLayers)
	wanted := partition.Map(p.solved, held)
	weighed := make([]partition.Range, len(wanted))
	for r := range weighed { // multiply works on the layers that a rank makes, gathered or not
		weighed[r] = wanted[r].Hull(p.made[r]).Grow(1)
	}
	if err := w.fetch(comm.NewSwap(c, p.made, weighed)); err != nil {
		return nil, err
	}
	clip := func(r partition.Range) partition.Range { return r.Intersect(inner) }
	l := &level{
		weights: w, omega: 1.15,
		made: clip(p.made[rank]), solved: clip(p.solved[rank]), work: clip(p.work[rank]),
		fetch:  comm.NewSwap(c, partition.Map(p.made, clip), wanted),
		defect: vector.Make[float32](w.layerSize()),
	}
	if !w.flat() {
		l.omega = 1.25
	}
	if p.gathered {
		l.spread = comm.NewSwap(c, partition.Map(p.solved, clip), p.needed)
	}
	stored := wanted[rank].Hull(p.made[rank]).Hull(p.needed[rank]).Grow(1).Intersect(partition.Range{Hi: w.shape[acrossLayers]})
	l.e, l.r, l.c = newArray(w.shape, stored), newArray(w.shape, stored), newArray(w.shape, stored)
	return l, nil
}

// within returns the layers that can hold unknowns, up to n from the given ones.
func (l *level) within(layers partition.Range, n int) partition.Range {
	return layers.Grow(n).Intersect(l.inner(acrossLayers))
}

func (l *level) exchange(swap *comm.Swap, a *array) error {
	return comm.SwapArray(swap, a.Data, a.first, a.layerSize)
}

// cycle computes e from r.
func (l *level) cycle() error {
	if err := l.exchange(l.fetch, l.r); err != nil {
		return err
	}
	if l.direct != nil {
		l.direct.solve(l)
	} else if err := l.descend(start); err != nil {
		return err
	}
	return l.finish()
}

// again improves the e of a plain level by one more cycle.
func (l *level) again() error {
	if l.spread == nil {
		if err := l.exchange(l.fetch, l.e); err != nil {
			return err
		}
	}
	if err := l.descend(smooth); err != nil {
		return err
	}
	return l.finish()
}

func (l *level) descend(first stage) error {
	l.down(first)
	err := l.next.cycle()
	if err == nil {
		l.up()
	}
	return err
}

func (l *level) finish() error {
	if l.spread == nil {
		return nil
	}
	return l.exchange(l.spread, l.e)
}

// down smooths once and restricts the defect. Each stage follows the one before
// by a layer, so that all share one pass over memory.
func (l *level) down(first stage) {
	reds, blacks, defects := l.within(l.solved, 2*postSweeps+1), l.within(l.solved, 2*postSweeps), l.within(l.work, 1)
	for k := reds.Lo; k < reds.Hi+2; k++ {
		if reds.Has(k) {
			l.sweep(first, red, k)
		}
		if blacks.Has(k - 1) {
			l.sweep(settle, black, k-1)
		}
		if defects.Has(k - 2) {
			l.sweep(defect, red, k-2)
			l.restrict(l.next.r, l.defect, k-2)
		}
	}
}

// up adds the coarse correction and smooths, again in one pass.
func (l *level) up() {
	corrected := l.within(l.solved, 2*postSweeps)
	for k := corrected.Lo; k < corrected.Hi+2*postSweeps; k++ {
		if corrected.Has(k) {
			l.correct(k)
		}
		for half := 1; half <= 2*postSweeps; half++ {
			if l.within(l.solved, 2*postSweeps-half).Has(k - half) {
				l.sweep(smooth, 1-half%2, k-half)
			}
		}
	}
}

// restrict takes the fine layers in order, and fills the coarse ones that this
// rank makes.
func (l *level) restrict(coarse *array, layer []float32, k int) {
	across, made := l.halvings[acrossLayers], l.next.made
	var dst []float32
	switch {
	case across != nil:
		dst = across.scratch[k%3]
	case made.Has(k):
		dst = coarse.layer(k)
	default:
		return
	}
	switch along, rows := l.halvings[alongRow], l.halvings[acrossRows]; {
	case along != nil && rows != nil:
		along.restrictWithin(rows.scratch[0], layer, k)
		rows.restrictWithin(dst, rows.scratch[0], k)
	case along != nil:
		along.restrictWithin(dst, layer, k)
	case rows != nil:
		rows.restrictWithin(dst, layer, k)
	default:
		copy(dst, layer)
	}
	if across != nil && made.Has(k/2) && (k%2 == 1 || k == l.shape[acrossLayers]-2) {
		across.restrictLayers(coarse.layer(k/2), k/2)
	}
}

// correct adds the coarse solution to layer k.
func (l *level) correct(k int) {
	var layer []float32
	if h := l.halvings[acrossLayers]; h != nil {
		layer = h.interpolateLayer(l.next.e, k)
	} else {
		layer = l.next.e.layer(k)
	}
	if h := l.halvings[acrossRows]; h != nil {
		layer = h.interpolateRows(layer, k)
	}
	if h, e := l.halvings[alongRow], l.e.layer(k); h != nil {
		h.addAlongRows(e, layer, k)
	} else {
		approx.Axpy(e, 1, layer, e)
	}
}

// linearise prepares this level and those below for the c in the layers that the
// rank makes, which is nowhere larger in size than largest. It reports whether
// the coarsest system, if this rank has it, is positive definite.
func (l *level) linearise(largest float32, keep bool) (definite bool, err error) {
	if err := l.exchange(l.fetch, l.c); err != nil {
		return false, err
	}
	if l.direct != nil {
		return l.direct.factor(l), nil
	}
	all, work, rows := l.within(l.solved, 2*postSweeps+1), l.within(l.work, 1), l.inner(acrossRows)
	if l.plain = largest < smallC*l.uniform.sum(); !l.plain && l.diagonal == nil {
		if l.rest, l.diagonal = l.sums(all), l.c; keep {
			l.diagonal = l.c.like()
		}
	}
	for k := all.Lo; k < all.Hi; k++ {
		if work.Has(k) {
			l.restrict(l.next.c, l.c.layer(k), k)
		}
		for j := rows.Lo; j < rows.Hi && !l.plain; j++ {
			approx.Diagonal(l.diagonal.from(j, k)[:l.c.row], l.c.from(j, k), l.rest.row(j, k))
		}
	}
	for _, h := range l.halvings {
		if h != nil {
			largest *= 2
		}
	}
	return l.next.linearise(largest, false)
}
