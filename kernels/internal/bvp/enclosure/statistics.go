package enclosure

import (
	"bytes"
	"math/big"
	"unsafe"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/exactsum"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/reason"
	"github.com/pincer/pincer/kernels/interval"
)

// statistics follow the widths, the extremes and the plain mean of the unknowns.
type statistics struct {
	all              grid.Box
	width, dirichlet float64 // the greatest width, and the greatest magnitude of a Dirichlet value
	minimum, maximum peak
	count            int
	sumLo, sumHi     exactsum.Sum
}

func (t *statistics) addRow(first grid.Point, lo, hi []float64, unknown []bool) {
	offset := t.all.Offset(first)
	flags := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(unknown))), len(unknown))
	for i := 0; i < len(unknown); {
		if !unknown[i] {
			t.dirichlet = max(t.dirichlet, -lo[i], hi[i])
			i++
			continue
		}
		n := min(len(unknown)-i, runLength)
		if other := bytes.IndexByte(flags[i:i+n], 0); other >= 0 {
			n = other
		}
		t.addUnknowns(offset+i, lo[i:i+n], hi[i:i+n])
		i += n
	}
}

// runLength is the most unknowns that are taken at once. Few such runs hold a new extreme, and only those are searched.
const runLength = 256

func (t *statistics) addUnknowns(offset int, lo, hi []float64) {
	width, greatestLo, greatestHi, negatedLo, negatedHi := vector.Extremes(vector.Ends(lo, hi))
	t.width = max(t.width, width)
	if t.minimum.isRaisedBy(negatedHi, negatedLo) {
		for i := range lo {
			t.minimum.add(offset+i, -hi[i], -lo[i])
		}
	}
	if t.maximum.isRaisedBy(greatestLo, greatestHi) {
		for i := range lo {
			t.maximum.add(offset+i, lo[i], hi[i])
		}
	}
	t.count += len(lo)
	t.sumLo.Add(lo...)
	t.sumHi.Add(hi...)
}

func (t *statistics) finish(c comm.Comm, s *Summary) error {
	greatest := []float64{t.width, t.dirichlet}
	if err := comm.AllReduce(c, greatest, comm.Max); err != nil {
		return err
	}
	var count exactsum.Sum
	count.Add(float64(t.count))
	if err := exactsum.AllReduce(c, &count, &t.sumLo, &t.sumHi); err != nil {
		return err
	}
	t.count = int(count.Float())
	if t.count == 0 {
		return &grid.Fault{Key: "grid.inside", Message: reason.NoUnknowns}
	}
	negated, minimumAt, err := t.minimum.finish(c, t.all)
	if err != nil {
		return err
	}
	maximum, maximumAt, err := t.maximum.finish(c, t.all)
	s.Unknowns = t.count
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
	return interval.FromRat(new(big.Rat).Quo(sum.Rat(), big.NewRat(int64(t.count), 1)))
}
