package reprove

import (
	"cmp"
	"math"
	"slices"

	"github.com/pincer/pincer/kernels/internal/pde/reprove/chebyshev"
)

// The effort spent on a box. These decide only what can be proved, and how fast.
const (
	coarsestCutoff = 0x1p-28
	finestCutoff   = 0x1p-56
	cutoffStep     = 0x1p-14
	thinnest       = 0x1p-48 // part of a cell or a range; the ends of a window stay exact
	cutsPerCell    = 4096
	goodGain       = 0.75 // a cut is worth choosing if it leaves less than this part of the flaw
)

// A cut is the two halves of a box.
type cut struct {
	halves [2]box
	part   float64 // of the cell or the range, that the box had in the cut's direction
}

// cuts returns the ways to halve a box, across an axis or also across a range, with the widest first.
func (b box) cuts(ranges bool) (cuts []cut) {
	for axis := range b.segments {
		w := b.windows[axis]
		c := cut{[2]box{b, b}, w.hi - w.lo}
		c.halves[0].windows[axis].hi = (w.lo + w.hi) / 2
		c.halves[1].windows[axis].lo = (w.lo + w.hi) / 2
		cuts = append(cuts, c)
	}
	for i := 0; i < len(b.ranges) && ranges; i++ {
		whole := b.formula.ranges[i]
		centre, _ := b.ranges[i].Ball()
		c := cut{[2]box{b, b}, (b.ranges[i].Hi - b.ranges[i].Lo) / (whole.Hi - whole.Lo)}
		c.halves[0].ranges, c.halves[1].ranges = slices.Clone(b.ranges), slices.Clone(b.ranges)
		c.halves[0].ranges[i].Hi = centre
		c.halves[1].ranges[i].Lo = centre
		cuts = append(cuts, c)
	}
	cuts = slices.DeleteFunc(cuts, func(c cut) bool { return !(c.part > thinnest) })
	slices.SortStableFunc(cuts, func(c, d cut) int { return cmp.Compare(d.part, c.part) })
	return cuts
}

// refined returns enclosed boxes that cover b, the worst first, or nil at the limit. It raises the order of the arithmetic
// first. After that it takes the cut that lessens a flaw most, or the widest if none does much.
func (b box) refined(ar *chebyshev.Arithmetic, ranges bool, flaw func(box) float64) (parts []box) {
	if b.cutoff > finestCutoff {
		b.cutoff *= cutoffStep
		return []box{b.enclosed(ar)}
	}
	least := goodGain * 2 * flaw(b)
	for _, c := range b.cuts(ranges) {
		halves := []box{c.halves[0].enclosed(ar), c.halves[1].enclosed(ar)}
		if total := flaw(halves[0]) + flaw(halves[1]); parts == nil || total < least {
			parts, least = halves, min(least, total)
		}
		if least == 0 {
			break
		}
	}
	slices.SortFunc(parts, func(p, q box) int { return cmp.Compare(flaw(q), flaw(p)) })
	return parts
}

// shortfall is a flaw: by how much a box's values may be below its formula's floor.
func shortfall(b box) float64 {
	if !b.values.IsFinite() {
		return math.Inf(1)
	}
	return max(b.formula.floor-b.values.Lo, 0)
}

// The floors for a formula that must be positive, and for one that must only be defined and bounded.
const (
	positive = math.SmallestNonzeroFloat64
	bounded  = -math.MaxFloat64
)

// atLeast returns nil if it proves that a formula is defined, bounded and at least its floor on all of a piece, for all
// values of its parameters. Otherwise the failure has the denial and a place.
func (p *piece) atLeast(f *formula, denial string) *Failure {
	cells := count(p.shape())
	if f.node.Uses == 0 {
		cells = 1
	}
	return inParallel(cells, func(ar *chebyshev.Arithmetic, cell int) *Failure {
		open := []box{p.cell(cell, f, coarsestCutoff).enclosed(ar)}
		for cuts := 0; len(open) > 0; {
			b := open[0]
			open = open[1:]
			if shortfall(b) == 0 {
				continue
			}
			var parts []box
			if cuts < cutsPerCell && !(b.values.Hi < f.floor) {
				parts = b.refined(ar, true, shortfall)
			}
			if parts == nil {
				return &Failure{Message: denial + " near " + b.place()}
			}
			open = append(parts, open...)
			cuts++
		}
		return nil
	})
}
