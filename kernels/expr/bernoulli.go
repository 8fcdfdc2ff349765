package expr

import "github.com/pincer/pincer/kernels/interval"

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
		b := bernoulliAt(-t)
		return interval.Interval{Lo: interval.AddDown(b.Lo, -t), Hi: interval.AddUp(b.Hi, -t)}
	case t < tiny: // B is convex, with B′(0) = −1/2
		return interval.Interval{Lo: interval.AddDown(1, -t), Hi: 1}
	case t > large:
		return interval.Interval{Hi: bernoulliAt(large).Hi}
	}
	// eᵗ − 1 = 2·sinh(t/2)·e^(t/2), without cancellation
	half := interval.Point(t / 2)
	return half.Div(half.Sinh().Mul(half.Exp()))
}
