package expr

import (
	"math"

	"github.com/pincer/pincer/kernels/interval"
)

// bernoulli encloses B(t) = t/(eᵗ − 1), which falls from +∞ to 0 and has B(0) = 1.
func bernoulli(t interval.Interval) interval.Interval {
	return interval.Interval{Lo: bernoulliAt(t.Hi).Lo, Hi: bernoulliAt(t.Lo).Hi}
}

func bernoulliAt(t float64) interval.Interval {
	const (
		tiny  = 0x1p-53
		large = 700 // eᵗ is still a double
	)
	switch {
	case t < 0: // B(t) = B(−t) − t
		return bernoulliAt(-t).Add(interval.Interval{Lo: min(-t, math.MaxFloat64), Hi: -t})
	case t < tiny: // B is convex, with B′(0) = −1/2
		return interval.Point(1).Sub(interval.Interval{Hi: t})
	case t > large:
		return interval.Interval{Hi: bernoulliAt(large).Hi}
	}
	// eᵗ − 1 = 2·sinh(t/2)·e^(t/2), without cancellation
	half := interval.Point(t / 2)
	return half.Div(half.Sinh().Mul(half.Exp()))
}
