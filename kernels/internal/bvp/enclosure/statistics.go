package enclosure

import (
	"math/big"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/exactsum"
	"github.com/pincer/pincer/kernels/internal/bvp/reason"
	"github.com/pincer/pincer/kernels/interval"
)

// statistics follow the widths, the extremes and the plain mean of the unknowns.
type statistics struct {
	all                 grid.Box
	width, dirichlet    float64 // the greatest width, and the greatest magnitude of a Dirichlet value
	minimum, maximum    peak
	count, sumLo, sumHi exactsum.Sum
}

// nearlyOne is below 1 by more than the rounding errors of a difference and a product.
const nearlyOne = 1 - 0x1p-50

// addRow overwrites lo and hi.
func (t *statistics) addRow(first grid.Point, lo, hi []float64, unknown []bool) {
	n, offset, width := 0, t.all.Offset(first), t.width
	for i, counts := range unknown {
		l, h := lo[i], hi[i]
		if !counts {
			t.dirichlet = max(t.dirichlet, -l, h)
			continue
		}
		if h-l >= width*nearlyOne { // only then can rounding up make it the widest
			width = max(width, interval.AddUp(h, -l))
		}
		if t.minimum.isRaisedBy(-h, -l) {
			t.minimum.add(offset+i, -h, -l)
		}
		if t.maximum.isRaisedBy(l, h) {
			t.maximum.add(offset+i, l, h)
		}
		lo[n], hi[n] = l, h
		n++
	}
	t.width = width
	t.count.Add(float64(n))
	t.sumLo.Add(lo[:n]...)
	t.sumHi.Add(hi[:n]...)
}

func (t *statistics) finish(c comm.Comm, s *Summary) error {
	greatest := []float64{t.width, t.dirichlet}
	if err := comm.AllReduce(c, greatest, comm.Max); err != nil {
		return err
	}
	if err := exactsum.AllReduce(c, &t.count, &t.sumLo, &t.sumHi); err != nil {
		return err
	}
	if t.count.Float() == 0 {
		return &grid.Fault{Key: "grid.inside", Message: reason.NoUnknowns}
	}
	negated, minimumAt, err := t.minimum.finish(c, t.all)
	if err != nil {
		return err
	}
	maximum, maximumAt, err := t.maximum.finish(c, t.all)
	s.Unknowns = int(t.count.Float())
	s.Mean = interval.Interval{Lo: t.mean(&t.sumLo).Lo, Hi: t.mean(&t.sumHi).Hi}
	s.MinimumAt, s.MaximumAt = minimumAt, maximumAt
	// Adding 0, or taking from it, turns −0 into 0.
	s.Width = greatest[0] + 0
	s.Minimum = interval.Interval{Lo: 0 - negated.Hi, Hi: 0 - negated.Lo}
	s.Maximum = interval.Interval{Lo: maximum.Lo + 0, Hi: maximum.Hi + 0}
	s.Size = max(greatest[1], s.Minimum.Mag(), s.Maximum.Mag())
	return err
}

func (t *statistics) mean(sum *exactsum.Sum) interval.Interval {
	if sum.Rat() == nil {
		return interval.Entire()
	}
	return interval.FromRat(new(big.Rat).Quo(sum.Rat(), t.count.Rat()))
}
