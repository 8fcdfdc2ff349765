package interval

import "math"

// Asinh returns the inverse hyperbolic sine of x.
func (x Interval) Asinh() Interval { return x.increasing(asinhOf) }

func asinhOf(x float64) Interval {
	switch {
	case x < 0:
		return asinhOf(-x).Neg()
	case x < tiny:
		return nearIdentity(x, false)
	case x == inf:
		return Point(inf)
	}
	return asinhPair(x).enclose()
}

// asinhPair returns asinh x = log w, w = x + √(1 + x²), for a finite x ≥ tiny, to a relative 2⁻⁶⁵.
//
// The root of doubles is within 2⁻⁵² of √(1 + x²), and one step of Heron's squares that error. With four
// roundings of pairs, w is off by less than 2⁻⁹⁸, which is the absolute error that it causes in log w. Then
// log w = log w.hi + log(1 + q) with q = w.lo/w.hi, and the last term is within 2⁻¹⁰⁵ of the rounded q. Since
// asinh x > 2⁻³¹, these make a relative 2⁻⁶⁷ and a little, and logOf adds 2⁻⁶⁷.
func asinhPair(x float64) pair {
	const large = 0x1p32 // from here on, 0 < asinh x − log 2x < 1/(4x²) ≤ 2⁻⁶⁶, and asinh x > 22
	if x >= large {
		return logOf(x).add(ln2)
	}
	square := one.add(exactly(x).mul(exactly(x)))
	guess := exactly(math.Sqrt(square.hi))
	root := guess.add(square.div(guess)).scale(0.5)
	w := root.add(exactly(x))
	return logOf(w.hi).add(exactly(w.lo / w.hi))
}
