package interval

import "math"

// Sinh returns the hyperbolic sine of x.
func (x Interval) Sinh() Interval { return x.increasing(sinhOf) }

// Cosh returns the hyperbolic cosine of x.
func (x Interval) Cosh() Interval { return x.Abs().increasing(coshOf) }

// Tanh returns the hyperbolic tangent of x.
func (x Interval) Tanh() Interval { return x.increasing(tanhOf) }

// hyperbolic returns sinh x = s·2ᵏ and cosh x = c·2ᵏ for tiny ≤ x ≤ expLimit,
// each to a relative 2⁻⁶⁶.
//
// Both are (eˣ ∓ e⁻ˣ)/2. The difference magnifies the error of eˣ by coth x,
// which is below 2 from 3/4 on; before that the series of sinh serves. Past
// k = 100, e⁻ˣ is taken as 2⁻²⁰⁰ of eˣ, which is as negligible as its true size.
func hyperbolic(x float64) (s, c pair, k int) {
	m, k := expParts(exactly(x))
	inverse := one.div(m).scale(math.Ldexp(1, -2*min(k, 100)))
	s, c = m.sub(inverse), m.add(inverse)
	if x < 0.75 {
		r := exactly(x)
		s = r.mul(sinSeries.sum(r.mul(r))).scale(math.Ldexp(1, 1-k))
	}
	return s, c, k - 1
}

func sinhOf(x float64) Interval {
	switch {
	case x < 0:
		return sinhOf(-x).Neg()
	case x < tiny:
		return nearIdentity(x, true)
	case x > expLimit:
		return Interval{math.MaxFloat64, inf}
	}
	s, _, k := hyperbolic(x)
	return s.encloseScaled(k)
}

// coshOf takes x ≥ 0.
func coshOf(x float64) Interval {
	switch {
	case x == 0:
		return Point(1)
	case x < tiny: // 1 + x²/2 + …
		return Interval{1, above(1)}
	case x > expLimit:
		return Interval{math.MaxFloat64, inf}
	}
	_, c, k := hyperbolic(x)
	return c.encloseScaled(k).Intersect(Interval{1, inf})
}

func tanhOf(x float64) Interval {
	switch {
	case x < 0:
		return tanhOf(-x).Neg()
	case x < tiny:
		return nearIdentity(x, false)
	case x > 20: // 1 − tanh x < 2e⁻⁴⁰ < 2⁻⁵⁶
		return Interval{below(1), 1}
	}
	s, c, _ := hyperbolic(x)
	return s.div(c).enclose().Intersect(Interval{0, 1})
}
