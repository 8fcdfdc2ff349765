package interval

import "math"

// expLimit is an argument beyond which eˣ is outside the range of doubles.
const expLimit = 746

// Exp returns eˣ.
func (x Interval) Exp() Interval {
	return x.increasing(func(x float64) Interval { return expOf(exactly(x)) })
}

func expOf(x pair) Interval {
	switch {
	case x.hi == 0:
		return Point(1)
	case x.hi > expLimit:
		return Interval{math.MaxFloat64, inf}
	case x.hi < -expLimit:
		return Interval{0, math.SmallestNonzeroFloat64}
	}
	m, k := expParts(x)
	return m.encloseScaled(k)
}

// expParts returns eˣ as m·2ᵏ, for |x| ≤ expLimit, to a relative 2⁻⁶⁸.
//
// r = x − k·ln 2 has |r| < 0.35 and an absolute error below 2⁻⁸⁸, which is the
// relative error that it causes in eʳ. The series' error is scaled by
// |eʳ − 1|/eʳ < 1/2.
func expParts(x pair) (m pair, k int) {
	n := math.Round(x.hi / ln2.hi)
	r := x.sub(ln2.mul(exactly(n)))
	return one.add(r.mul(expSeries.sum(r))), int(n)
}

// Log returns the natural logarithm of the positive part of x.
func (x Interval) Log() Interval {
	if x.Hi <= 0 {
		return Empty()
	}
	return x.increasing(func(x float64) Interval {
		switch {
		case x <= 0:
			return Point(-inf)
		case x == inf:
			return Point(inf)
		}
		return logOf(x).enclose()
	})
}

// logOf returns the logarithm of a positive double to a relative 2⁻⁶⁷.
//
// With x = m·2ᵏ and 0.7071 ≤ m < 1.4142, log m = 2·atanh(s) for
// s = (m − 1)/(m + 1), where both sums are exact and s² < 0.03. Adding k·ln 2
// cannot leave less than 0.999·|log m|, so the series' error does not grow.
func logOf(x float64) pair {
	m, k := math.Frexp(x)
	if m < 0.7071 {
		m, k = 2*m, k-1
	}
	s := exactly(m - 1).div(twoSum(m, 1))
	return ln2.mul(exactly(float64(k))).add(s.scale(2).mul(atanSeries.sum(s.mul(s))))
}
