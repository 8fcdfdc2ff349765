package oracle

import (
	"math"
	"math/big"
	"sync"
)

// Precision is the number of bits carried.
const Precision = 400

func fresh() *big.Float { return new(big.Float).SetPrec(Precision) }

// Of returns x exactly.
func Of(x float64) *big.Float { return fresh().SetFloat64(x) }

// Decimal returns the number that the text spells.
func Decimal(text string) *big.Float {
	x, ok := fresh().SetString(text)
	if !ok {
		panic("oracle: not a number: " + text)
	}
	return x
}

// Add returns a + b.
func Add(a, b *big.Float) *big.Float { return fresh().Add(a, b) }

// Sub returns a − b.
func Sub(a, b *big.Float) *big.Float { return fresh().Sub(a, b) }

// Mul returns a·b.
func Mul(a, b *big.Float) *big.Float { return fresh().Mul(a, b) }

// Div returns a/b.
func Div(a, b *big.Float) *big.Float { return fresh().Quo(a, b) }

// Neg returns −a.
func Neg(a *big.Float) *big.Float { return fresh().Neg(a) }

// Abs returns |a|.
func Abs(a *big.Float) *big.Float { return fresh().Abs(a) }

// Sqrt returns the square root of a ≥ 0.
func Sqrt(a *big.Float) *big.Float { return fresh().Sqrt(a) }

// Float returns the double nearest to a.
func Float(a *big.Float) float64 {
	x, _ := a.Float64()
	return x
}

// Between reports whether lo ≤ a ≤ hi. It is false if either end is NaN.
func Between(lo float64, a *big.Float, hi float64) bool {
	return !math.IsNaN(lo) && !math.IsNaN(hi) && Of(lo).Cmp(a) <= 0 && a.Cmp(Of(hi)) <= 0
}

// taylor sums sign^k · x^(first + k·step) / (first + k·step)! for |x| < 8.
func taylor(x *big.Float, first, step int, sign float64) *big.Float {
	term := Of(1)
	if first == 1 {
		term.Set(x)
	}
	sum := fresh().Set(term)
	for n := first; term.Sign() != 0 && (n < 20 || term.MantExp(nil) > sum.MantExp(nil)-Precision); {
		for range step {
			n++
			term.Quo(term.Mul(term, x), big.NewFloat(float64(n)))
		}
		sum.Add(sum, term.Mul(term, big.NewFloat(sign)))
	}
	return sum
}

// Exp returns eˣ, for |x| < 2²⁸.
func Exp(x *big.Float) *big.Float {
	halvings := max(0, x.MantExp(nil)+8)
	y := taylor(fresh().SetMantExp(x, -halvings), 0, 1, 1)
	for range halvings {
		y.Mul(y, y)
	}
	return y
}

// Log returns the logarithm of x > 0, by Halley's iteration on Exp.
func Log(x *big.Float) *big.Float {
	m := fresh()
	k := x.MantExp(m)
	y := Of(math.Log(Float(m)) + float64(k)*math.Ln2)
	if x.Cmp(Of(1)) == 0 {
		return Of(0)
	}
	for range 3 {
		e := Exp(y)
		y = Add(y, Div(Mul(Of(2), Sub(x, e)), Add(x, e)))
	}
	return y
}

// Pow returns xʸ for x > 0.
func Pow(x, y *big.Float) *big.Float { return Exp(Mul(y, Log(x))) }

// PowInt returns xⁿ.
func PowInt(x *big.Float, n int) *big.Float {
	if n < 0 {
		return Div(Of(1), PowInt(x, -n))
	}
	y := Of(1)
	for range n {
		y.Mul(y, x)
	}
	return y
}

// longPi is π by the Gauss–Legendre iteration, long enough to reduce any double.
var longPi = sync.OnceValue(func() *big.Float {
	long := func(x float64) *big.Float { return new(big.Float).SetPrec(2000).SetFloat64(x) }
	a, b, t := long(1), long(0).Sqrt(long(0.5)), long(0.25)
	for k := range 12 {
		mean := long(0).Quo(long(0).Add(a, b), long(2))
		gap := long(0).Sub(a, mean)
		t.Sub(t, gap.SetMantExp(gap.Mul(gap, gap), k))
		a, b = mean, long(0).Sqrt(long(0).Mul(a, b))
	}
	return a.Quo(a.Mul(a, a), t)
})

// Pi returns π.
func Pi() *big.Float { return fresh().Set(longPi()) }

// turnRest returns x less its whole turns.
func turnRest(x *big.Float) *big.Float {
	turn := new(big.Float).Add(longPi(), longPi())
	whole, _ := new(big.Float).Quo(x, turn).Int(nil)
	return fresh().Sub(x, turn.Mul(turn, new(big.Float).SetInt(whole)))
}

// Sin returns the sine of x.
func Sin(x *big.Float) *big.Float { return taylor(turnRest(x), 1, 2, -1) }

// Cos returns the cosine of x.
func Cos(x *big.Float) *big.Float { return taylor(turnRest(x), 0, 2, -1) }

// Tan returns the tangent of x.
func Tan(x *big.Float) *big.Float { return Div(Sin(x), Cos(x)) }

// Atan returns the arctangent of x, by Newton's iteration on sin y = x·cos y.
func Atan(x *big.Float) *big.Float {
	y := Of(math.Atan(Float(x)))
	for range 3 {
		s, c := Sin(y), Cos(y)
		y = Sub(y, Div(Sub(s, Mul(x, c)), Add(c, Mul(x, s))))
	}
	return y
}

// Sinh returns the hyperbolic sine of x.
func Sinh(x *big.Float) *big.Float {
	if x.MantExp(nil) < 1 {
		return taylor(x, 1, 2, 1)
	}
	return Div(Sub(Exp(x), Exp(Neg(x))), Of(2))
}

// Cosh returns the hyperbolic cosine of x.
func Cosh(x *big.Float) *big.Float { return Div(Add(Exp(x), Exp(Neg(x))), Of(2)) }

// Tanh returns the hyperbolic tangent of x.
func Tanh(x *big.Float) *big.Float { return Div(Sinh(x), Cosh(x)) }
