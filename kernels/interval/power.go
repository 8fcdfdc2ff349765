package interval

import "math"

// PowInt returns xⁿ, with x⁰ = 1, for |n| < 2³¹. For n < 0 it leaves out the
// member zero.
func (x Interval) PowInt(n int) Interval {
	switch {
	case x.IsEmpty() || n < 0 && x == Interval{}:
		return Empty()
	case n == 0:
		return Point(1)
	case n%2 == 0 || x.Lo >= 0:
		return x.Abs().powIntPositive(n)
	case x.Hi <= 0:
		return x.Abs().powIntPositive(n).Neg()
	}
	return Interval{x.Lo, 0}.PowInt(n).Hull(Interval{0, x.Hi}.PowInt(n))
}

// powIntPositive takes x ≥ 0, where the power is monotone.
func (x Interval) powIntPositive(n int) Interval {
	if n < 0 {
		x.Lo, x.Hi = x.Hi, x.Lo
	}
	if x.IsPoint() {
		return powOf(x.Lo, float64(n))
	}
	return Interval{powOf(x.Lo, float64(n)).Lo, powOf(x.Hi, float64(n)).Hi}
}

// Pow returns xʸ over the pairs with x > 0, or with x = 0 and y > 0.
func (x Interval) Pow(y Interval) Interval {
	x = x.Intersect(Interval{0, inf})
	switch {
	case x.IsEmpty() || y.IsEmpty() || x.Hi == 0 && y.Hi <= 0:
		return Empty()
	case x.Hi == 0:
		return Interval{}
	}
	// y·log x is linear in y and in log x, so its extremes are at corners.
	if x.IsPoint() {
		return powAcross(x.Lo, y)
	}
	return powAcross(x.Lo, y).Hull(powAcross(x.Hi, y))
}

// powAcross is the hull of powOf at both ends of y.
func powAcross(x float64, y Interval) Interval {
	if y.IsPoint() {
		return powOf(x, y.Lo)
	}
	return powOf(x, y.Lo).Hull(powOf(x, y.Hi))
}

// powOf encloses xʸ for x ≥ 0, or its limit where x is 0 or either is infinite.
//
// t = y·log x has the relative error of the logarithm, 2⁻⁶⁷, and matters only
// for |t| ≤ 746, so eᵗ is off by less than 746·2⁻⁶⁷ + 2⁻⁶⁸ < 2⁻⁵⁷.
func powOf(x, y float64) Interval {
	switch {
	case y == 0 || x == 1:
		return Point(1)
	case x == 0 || x == inf || !finite(y):
		if (x > 1) == (y > 0) {
			return Interval{math.MaxFloat64, inf}
		}
		return Interval{}
	case y == 0.5:
		return Point(x).Sqrt()
	}
	// Repeated multiplication is exact where the power is a double.
	direct := Entire()
	if y == math.Trunc(y) && math.Abs(y) <= 64 {
		direct = Point(x).repeat(int(y))
		if direct.IsPoint() || y >= -1 && y <= 2 {
			return direct
		}
	}
	l := logOf(x)
	if t := l.hi * y; math.Abs(t) > 2*expLimit {
		return expOf(exactly(t))
	}
	t := l.mul(exactly(y))
	if math.Abs(t.hi) < 0x1p-60 {
		return Interval{below(1), above(1)}
	}
	return expOf(t).Intersect(direct)
}

// repeat returns xⁿ for x > 0 and n ≠ 0 by squaring and multiplying.
func (x Interval) repeat(n int) Interval {
	switch {
	case n < 0:
		return Point(1).Div(x.repeat(-n))
	case n == 1:
		return x
	case n%2 == 0:
		return x.repeat(n / 2).Sqr()
	default:
		return x.repeat(n - 1).Mul(x)
	}
}
