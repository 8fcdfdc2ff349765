package interval

import "math"

// Erf returns the error function, (2/√π)·∫₀ˣ e^(−t²) dt.
func (x Interval) Erf() Interval { return x.increasing(erfOf) }

// Erfc returns 1 − erf x, to the same relative accuracy however small that is.
func (x Interval) Erfc() Interval {
	return x.Neg().increasing(func(minusX float64) Interval { return erfcOf(-minusX) })
}

var twoOverRootPi = pair{0x1.20dd750429b6dp+0, 0x1.1ae3a914fed80p-56} // to 2⁻¹⁰⁶

// The ranges of the argument. The last two rest on erfc x < e^(−x²)/(x·√π).
const (
	erfSeriesEnd  = 2    // below it the series serves, and erf x < 2⁸·erfc x
	erfSaturation = 6    // from it on, erfc x < 2⁻⁵⁵
	erfcUnderflow = 27.3 // from it on, erfc x < 2⁻¹⁰⁷⁴; below it, x² < expLimit
)

func erfOf(x float64) Interval {
	switch {
	case x == 0:
		return Interval{}
	case x < 0:
		return erfOf(-x).Neg()
	case x < tiny: // erf x = (2/√π)·x·(1 − θ), with 0 < θ < x²/3 < 2⁻⁶¹
		m, k := math.Frexp(x)
		return twoOverRootPi.mul(exactly(m)).encloseScaled(k)
	case x < erfSeriesEnd:
		return erfBySeries(x).enclose()
	case x < erfSaturation:
		return Point(1).Sub(erfcByFraction(x))
	}
	return Interval{below(1), 1}
}

func erfcOf(x float64) Interval {
	switch {
	case x < tiny: // nothing cancels
		return Point(1).Sub(erfOf(x))
	case x < erfSeriesEnd: // the difference magnifies the error to less than 2⁸·2⁻⁶⁷
		return one.sub(erfBySeries(x)).enclose()
	case x < erfcUnderflow:
		return erfcByFraction(x)
	}
	return Interval{0, math.SmallestNonzeroFloat64}
}

// erfSlope returns erf′ x = (2/√π)·e^(−x²) as m·2ᵏ, for tiny ≤ x < erfcUnderflow. The square is exact as a
// pair, so the relative error is that of expParts, 2⁻⁶⁸, and 2⁻⁹⁹ more.
func erfSlope(x float64) (m pair, k int) {
	m, k = expParts(exactly(-x).mul(exactly(x)))
	return twoOverRootPi.mul(m), k
}

// erfBySeries returns erf x for tiny ≤ x < erfSeriesEnd, to a relative 2⁻⁶⁷.
//
//	erf x = erf′ x·x·(t₀ + t₁ + …),  t₀ = 1,  tₙ = tₙ₋₁·2x²/(2n + 1),
//
// since y = erf/erf′ solves y′ = 1 + 2xy with y(0) = 0. The ratios tₙ/tₙ₋₁ fall, and at most seven reach 1/2,
// which leaves a term above 2⁻⁸. So a term below 2⁻⁷² is past those, and exceeds the sum of all that follow it.
// One comes by n = 40. All terms are positive, so the 120 operations on pairs add less than 2⁻⁹².
func erfBySeries(x float64) pair {
	const negligible = 0x1p-72
	twiceSquare := exactly(2 * x).mul(exactly(x))
	sum, term := one, one
	for n := 1.0; term.hi >= negligible; n++ {
		term = term.mul(twiceSquare).div(exactly(2*n + 1))
		sum = sum.add(term)
	}
	m, k := erfSlope(x)
	return m.mul(exactly(x)).mul(sum).scale(math.Ldexp(1, k))
}

// erfcByFraction encloses erfc x for erfSeriesEnd ≤ x < erfcUnderflow, by Laplace's continued fraction.
//
// Let Iₙ = ∫₀^∞ sⁿ·e^(−s² − 2xs) ds, so that erfc x = erf′ x·I₀. Integration by parts gives 2I₁ + 2x·I₀ = 1
// and 2Iₙ₊₁ + 2x·Iₙ = n·Iₙ₋₁. With the positive ratios rₙ = Iₙ/Iₙ₋₁, that is
//
//	erfc x = erf′ x/(2·(x + r₁)),  rₙ = (n/2)/(x + rₙ₊₁).
//
// The recurrence runs in intervals from r ∈ [0, ∞), so it holds r₁ whatever the depth. At each end of that
// interval, x + r₁ is exact as a pair and the quotient is off by less than 2⁻⁶⁷. As r₁ < x/8, the few units
// by which r₁ is uncertain are less than one of the result.
func erfcByFraction(x float64) Interval {
	r := Interval{0, inf}
	for n := fractionDepth(x); n > 0; n-- {
		r = Point(n / 2).Div(Point(x).Add(r))
	}
	m, k := erfSlope(x)
	at := func(r float64) Interval { return m.div(twoSum(x, r)).encloseScaled(k - 1) }
	return Interval{at(r.Hi).Lo, at(r.Lo).Hi}
}

// fractionDepth returns a number of steps that leaves only rounding in the width of r₁. After n steps, the
// truncation is near e^(−x·√(8n)) if n is well above x², and n!/(2x²)ⁿ if it is well below.
func fractionDepth(x float64) float64 {
	const (
		leastSteps = 12
		stepsAtOne = 240 // e^(−√(8·240)) < 2⁻⁶³
	)
	return leastSteps + math.Floor(stepsAtOne/(x*x))
}
