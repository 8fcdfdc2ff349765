package proof

import (
	"math"

	"github.com/pincer/pincer/kernels/interval"
)

// leeway widens the bound on an error a little, so that an independent proof
// with other guesses fits inside.
const leeway = 1 + 0x1p-10

// encloseEach returns the bounds for every right-hand side, or nil if any has none. They
// are widened to hold the approximate solutions x.
func encloseEach(b, x [][]float64, enclose func(side int) ([]interval.Interval, error)) ([][]interval.Interval, error) {
	all := make([][]interval.Interval, len(b))
	for side := range all {
		bounds, err := enclose(side)
		if bounds == nil || err != nil {
			return nil, err
		}
		for i, value := range x[side] {
			bounds[i] = bounds[i].Hull(interval.Point(value))
		}
		all[side] = bounds
	}
	return all, nil
}

// around returns x + step ± radius, and whether that is finite.
func around(x float64, step interval.Interval, radius float64) (interval.Interval, bool) {
	bounds := interval.Interval{
		Lo: interval.AddDown(x, interval.AddDown(step.Lo, -radius)),
		Hi: interval.AddUp(x, interval.AddUp(step.Hi, radius)),
	}
	return bounds, bounds.Lo >= -math.MaxFloat64 && bounds.Hi <= math.MaxFloat64
}

// maxRatio returns a factor δ with δ·gap ≥ z throughout. All gaps must be positive.
func maxRatio(z, gap []float64) (delta float64) {
	for i := range z {
		delta = max(delta, interval.DivUp(z[i], gap[i]))
	}
	return delta
}

// isPositive is false of +Inf and NaN too.
func isPositive(x float64) bool { return x > 0 && x <= math.MaxFloat64 }
