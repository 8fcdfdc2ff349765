package exact

import (
	"math/big"
	"sync"
)

var (
	logOfTen      = sync.OnceValue(func() *Number { return Log(whole(10)) })
	twoOverRootPi = sync.OnceValue(func() *Number { return Div(whole(2), Sqrt(Pi())) })
)

// Log10 returns log x/log 10. That of a power of ten is a rational.
func Log10(x *Number) *Number {
	y := Div(Log(x), logOfTen())
	if y == nil || !mayBeWhole(y) {
		return y
	}
	n, _ := floor(y.Hi()).Int64()
	if power := powInt(Int(10), int(n)); AtMost(x, power) && AtMost(power, x) {
		return Int(int(n))
	}
	return y
}

// odd applies an odd function that rises, given its enclosure at a positive point.
func odd(x *Number, at func(*Number) *Number) *Number {
	return increasing(x, func(x *Number) *Number {
		switch x.Lo().Sign() {
		case 0:
			return x
		case -1:
			return Neg(at(Neg(x)))
		}
		return at(x)
	})
}

// Asinh returns log(x + √(1 + x²)). Below 1/2, where that would cancel, it is atanh(x/√(1 + x²)).
func Asinh(x *Number) *Number {
	return odd(x, func(x *Number) *Number {
		root := Sqrt(Add(whole(1), powInt(x, 2)))
		if root != nil && x.Lo().MantExp(nil) < 0 {
			return oddSeries(Div(x, root), 1)
		}
		return Log(Add(x, root))
	})
}

// erfSeriesEnd is where the continued fraction takes over. Up to there, 1 − erf x cancels at most 26 bits.
const erfSeriesEnd = 4

// Erf returns the error function of x.
//
//	erf x = erf′ x·(x + x·2x²/3 + x·(2x²)²/(3·5) + …)
//
// For x < 4, the ratios of the terms fall, and are below 1/2 from the 32nd on. While they are above 1/2, a
// term is at least 2⁻³² of each earlier one and so not negligible, as series requires.
func Erf(x *Number) *Number {
	return odd(x, func(x *Number) *Number {
		if !Less(x, whole(erfSeriesEnd)) {
			return Sub(whole(1), erfcByFraction(x))
		}
		ratio := func(n int) (int, int) { return 1, 2*n + 1 }
		return Mul(erfSlope(x), series(x, scaled(powInt(x, 2), 1), ratio))
	})
}

// Erfc returns 1 − erf x.
func Erfc(x *Number) *Number {
	return increasing(Neg(x), func(minusX *Number) *Number {
		x := Neg(minusX)
		if Less(x, whole(erfSeriesEnd)) {
			return Sub(whole(1), Erf(x))
		}
		return erfcByFraction(x)
	})
}

// erfSlope returns erf′ x = (2/√π)·e^(−x²).
func erfSlope(x *Number) *Number { return Mul(twoOverRootPi(), Exp(Neg(powInt(x, 2)))) }

// erfcByFraction returns erfc x at a point x ≥ erfSeriesEnd, by Laplace's continued fraction.
//
//	erfc x = erf′ x/d₁,  dₙ = 2x + 2n/dₙ₊₁
//
// With Iₙ = ∫₀^∞ sⁿ·e^(−s² − 2xs) ds, these are d₁ = 1/I₀ and dₙ₊₁ = n·Iₙ₋₁/Iₙ; integration by parts gives
// the recurrence. All dₙ are positive, so 0 < 1/dₙ < 1/(2x), and any depth gives an enclosure.
func erfcByFraction(x *Number) *Number {
	const ( // n steps leave a width near e^(−x·√(8n)), or n!/(2x²)ⁿ for a large x
		leastSteps = 40
		stepsAtOne = 3000
	)
	size, _ := x.Lo().Float64()
	twice := scaled(x, 1)
	inverse := Hull(thin(new(big.Float)), Div(whole(1), twice))
	for n := leastSteps + int(stepsAtOne/(size*size)); n > 0; n-- {
		inverse = Div(whole(1), Add(twice, Mul(whole(2*n), inverse)))
	}
	return Mul(erfSlope(x), inverse)
}
