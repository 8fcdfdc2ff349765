package oracle

import (
	"math"
	"math/big"
)

// Log10 returns the decimal logarithm of x > 0.
func Log10(x *big.Float) *big.Float { return Div(Log(x), Log(Of(10))) }

// Asinh returns the inverse hyperbolic sine of an x within the doubles, by Newton's iteration on sinh y = x.
func Asinh(x *big.Float) *big.Float {
	y := Of(math.Asinh(Float(x)))
	for range 4 {
		y = Sub(y, Div(Sub(Sinh(y), x), Cosh(y)))
	}
	return y
}

const (
	// asymptoticFrom is where the least term of erfc's asymptotic series, about e^(−x²), is below 2⁻⁵⁷⁷.
	asymptoticFrom = 20
	// maclaurinPrecision leaves Precision bits of erfc after 577 have cancelled in the sum, and 583 in 1 − erf.
	maclaurinPrecision = 1700
)

// Erf returns the error function of x.
func Erf(x *big.Float) *big.Float {
	if Abs(x).Cmp(Of(asymptoticFrom)) >= 0 {
		return Of(float64(x.Sign())) // to more than Precision bits
	}
	return fresh().Set(maclaurinErf(x))
}

// Erfc returns 1 − erf x, for x < 2¹⁴.
func Erfc(x *big.Float) *big.Float {
	switch {
	case x.Cmp(Of(-asymptoticFrom)) <= 0:
		return Of(2)
	case x.Cmp(Of(asymptoticFrom)) < 0:
		return Sub(Of(1), maclaurinErf(x))
	}
	// erfc x ~ e^(−x²)/(x·√π)·Σ (2n − 1)!!/(−2x²)ⁿ
	square := Mul(x, x)
	sum, term := Of(1), Of(1)
	for n := 1.0; term.MantExp(nil) > -Precision; n++ {
		term = Div(Mul(term, Of(0.5-n)), square)
		sum = Add(sum, term)
	}
	return Div(Mul(sum, Exp(Neg(square))), Mul(x, Sqrt(Pi())))
}

// maclaurinErf returns (2/√π)·Σ x·(−x²)ⁿ/(n!·(2n + 1)).
func maclaurinErf(x *big.Float) *big.Float {
	long := func() *big.Float { return new(big.Float).SetPrec(maclaurinPrecision) }
	factor := long().Mul(x, Neg(x))
	sum, term := long().Set(x), long().Set(x)
	for n := 1.0; term.Sign() != 0 && term.MantExp(nil) > sum.MantExp(nil)-maclaurinPrecision; n++ {
		term.Mul(term, factor)
		term.Quo(term, big.NewFloat(n))
		sum.Add(sum, long().Quo(term, big.NewFloat(2*n+1)))
	}
	return long().Quo(long().Add(sum, sum), long().Sqrt(longPi()))
}
