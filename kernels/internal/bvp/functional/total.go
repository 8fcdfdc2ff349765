package functional

import (
	"math"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/internal/arith/exactsum"
	"github.com/pincer/pincer/kernels/interval"
)

// A total is an exact sum of intervals.
type total struct {
	lo, hi    exactsum.Sum
	unbounded bool // on this rank
}

func (t *total) add(x interval.Interval) {
	t.lo.Add(x.Lo)
	t.hi.Add(x.Hi)
}

// spoil adds a term that is not proved defined and finite.
func (t *total) spoil() {
	t.lo.Add(math.Inf(-1))
	t.unbounded = true
}

// allSum encloses each total over all ranks. One that is spoilt on any is the whole line.
func allSum(c comm.Comm, totals ...*total) ([]interval.Interval, error) {
	var sums []*exactsum.Sum
	for _, t := range totals {
		sums = append(sums, &t.lo, &t.hi)
	}
	if err := exactsum.AllReduce(c, sums...); err != nil {
		return nil, err
	}
	values := make([]interval.Interval, len(totals))
	for i, t := range totals {
		values[i] = interval.Entire()
		if lo, hi := t.lo.Rat(), t.hi.Rat(); lo != nil && hi != nil {
			values[i] = interval.Interval{Lo: interval.FromRat(lo).Lo, Hi: interval.FromRat(hi).Hi}
		}
	}
	return values, nil
}
