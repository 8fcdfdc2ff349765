package exact

import (
	"math/big"
	"sync"
)

// increasing applies a function that rises, given its enclosure at a point.
func increasing(x *Number, at func(*Number) *Number) *Number {
	switch {
	case x == nil:
		return nil
	case x.Lo().Cmp(x.Hi()) == 0:
		return at(thin(x.Lo()))
	}
	return Hull(at(thin(x.Lo())), at(thin(x.Hi())))
}

func whole(n int) *Number { return thin(big.NewFloat(float64(n))) }

func scaled(x *Number, exponent int) *Number {
	return Mul(x, thin(new(big.Float).SetMantExp(one, exponent)))
}

// within returns the interval from −|x| to |x|.
func within(x *Number) *Number { return Hull(x, Neg(x)) }

// negligible reports whether a term is too small to change a sum.
func negligible(term, sum *Number) bool {
	size := greater(new(big.Float).Neg(term.Lo()), term.Hi())
	return size.Sign() == 0 || size.MantExp(nil) < max(sum.Lo().MantExp(nil), sum.Hi().MantExp(nil))-Precision
}

// series sums first·(1 + r₁ + r₁·r₂ + …) with rₙ = z·ratio(n). From the term on
// that is negligible, each |rₙ| must be at most 1/2: the rest is then at most
// twice that term.
func series(first, z *Number, ratio func(n int) (above, below int)) *Number {
	sum := first
	for n, term := 1, first; ; n++ {
		above, below := ratio(n)
		term = Mul(term, z)
		if above != 1 {
			term = Mul(term, whole(above))
		}
		if term = Div(term, whole(below)); term == nil {
			return nil
		}
		if n > 3 && negligible(term, sum) {
			return Add(sum, within(scaled(term, 1)))
		}
		sum = Add(sum, term)
	}
}

// oddSeries is z + sign·z³/3 + z⁵/5 + …, for |z| ≤ 1/2: atanh z or atan z.
func oddSeries(z *Number, sign int) *Number {
	return series(z, Mul(whole(sign), powInt(z, 2)), func(n int) (int, int) { return 2*n - 1, 2*n + 1 })
}

// Exp returns eˣ.
func Exp(x *Number) *Number {
	return increasing(x, func(x *Number) *Number {
		const farthest = 24 // a power of two
		halvings := max(x.lo.MantExp(nil)+10, 0)
		switch {
		case x.lo.Sign() == 0:
			return whole(1)
		case halvings > farthest+10 && x.lo.Sign() > 0:
			return nil
		case halvings > farthest+10:
			return Between(new(big.Float), new(big.Float).SetMantExp(one, -1<<farthest))
		}
		y := series(whole(1), scaled(x, -halvings), func(n int) (int, int) { return 1, n })
		for range halvings {
			y = Mul(y, y)
		}
		return y
	})
}

var (
	log2 = sync.OnceValue(func() *Number { return scaled(oddSeries(Div(whole(1), whole(3)), 1), 1) })
	// Pi returns π.
	Pi = sync.OnceValue(func() *Number { return scaled(Atan(whole(1)), 2) })
)

// Log returns the logarithm of x = m·2ᵉ, as 2·atanh((m − 1)/(m + 1)) + e·log 2.
func Log(x *Number) *Number {
	if !Less(Int(0), x) {
		return nil
	}
	return increasing(x, func(x *Number) *Number {
		e := Mul(x, thin(big.NewFloat(1.5))).lo.MantExp(nil) - 1
		m := scaled(x, -e)
		return Add(scaled(oddSeries(Div(Sub(m, whole(1)), Add(m, whole(1))), 1), 1), Mul(whole(e), log2()))
	})
}

// Sqrt returns the square root of x.
func Sqrt(x *Number) *Number {
	if !AtMost(Int(0), x) {
		return nil
	}
	if x.rat != nil {
		root := new(big.Rat).SetFrac(new(big.Int).Sqrt(x.rat.Num()), new(big.Int).Sqrt(x.rat.Denom()))
		if new(big.Rat).Mul(root, root).Cmp(x.rat) == 0 {
			return Rat(root)
		}
	}
	// Whatever r is, the root lies between r and x/r.
	return increasing(x, func(x *Number) *Number {
		if x.lo.Sign() == 0 {
			return x
		}
		r := thin(new(big.Float).SetPrec(Precision).Sqrt(x.lo))
		return Hull(r, Div(x, r))
	})
}

// Atan halves the angle three times, which brings its tangent below 0.2.
func Atan(x *Number) *Number {
	return increasing(x, func(x *Number) *Number {
		for range 3 {
			x = Div(x, Add(whole(1), Sqrt(Add(whole(1), powInt(x, 2)))))
		}
		if x == nil {
			return nil
		}
		return scaled(oddSeries(x, -1), 3)
	})
}

// floor returns the whole number at or below x.
func floor(x *big.Float) *big.Float {
	n, accuracy := x.Int(nil)
	if accuracy == big.Above {
		n.Sub(n, big.NewInt(1))
	}
	return new(big.Float).SetInt(n)
}

func mayBeWhole(x *Number) bool { return floor(x.Hi()).Cmp(x.Lo()) >= 0 }

// wave returns sin x for power = 1 and cos x for power = 0, which is the first
// power in the series.
func wave(x *Number, power int) *Number {
	all, turn := within(whole(1)), scaled(Pi(), 1)
	if x == nil || max(x.Lo().MantExp(nil), x.Hi().MantExp(nil)) > Precision/2 {
		return Add(Mul(x, whole(0)), all)
	}
	at := func(end *big.Float) *Number {
		r := Sub(thin(end), Mul(turn, thin(floor(Add(Div(thin(end), turn), thin(big.NewFloat(0.5))).lo))))
		ratio := func(n int) (int, int) { return 1, (2*n + power - 1) * (2*n + power) }
		return series(powInt(r, power), Neg(powInt(r, 2)), ratio)
	}
	y := at(x.Lo())
	if x.Lo().Cmp(x.Hi()) != 0 {
		y = Hull(y, at(x.Hi()))
		// In turns from a crest, the crests are whole and the troughs halfway.
		turns := Sub(Div(x, turn), scaled(whole(power), -2))
		if mayBeWhole(turns) {
			y = Hull(y, whole(1))
		}
		if mayBeWhole(Sub(turns, scaled(whole(1), -1))) {
			y = Hull(y, whole(-1))
		}
	}
	return Max(Min(y, whole(1)), whole(-1))
}

// Sin returns the sine of x.
func Sin(x *Number) *Number { return wave(x, 1) }

// Cos returns the cosine of x.
func Cos(x *Number) *Number { return wave(x, 0) }

// Tan returns the tangent of x.
func Tan(x *Number) *Number {
	if Div(whole(1), Cos(x)) == nil {
		return nil
	}
	return increasing(x, func(x *Number) *Number { return Div(Sin(x), Cos(x)) })
}

// Sinh returns the hyperbolic sine of x.
func Sinh(x *Number) *Number {
	return increasing(x, func(x *Number) *Number {
		if x.lo.MantExp(nil) < 0 {
			return series(x, powInt(x, 2), func(n int) (int, int) { return 1, 2 * n * (2*n + 1) })
		}
		e := Exp(x)
		return scaled(Sub(e, Div(whole(1), e)), -1)
	})
}

// Cosh returns the hyperbolic cosine of x.
func Cosh(x *Number) *Number { return Sqrt(Add(whole(1), powInt(Sinh(x), 2))) }

// Tanh returns the hyperbolic tangent of x.
func Tanh(x *Number) *Number {
	return increasing(x, func(x *Number) *Number {
		if x.lo.MantExp(nil) < 0 {
			return Div(Sinh(x), Cosh(x))
		}
		e := Exp(scaled(Neg(Abs(x)), 1))
		return Mul(whole(x.lo.Sign()), Div(Sub(whole(1), e), Add(whole(1), e)))
	})
}

func powInt(x *Number, n int) *Number {
	switch {
	case x == nil || n == 1:
		return x
	case n < 0:
		return Div(Int(1), powInt(x, -n))
	case n == 0:
		return Int(1)
	case n%2 == 0:
		if x.Lo().Sign() < 0 {
			x = Abs(x)
		}
		return powInt(Mul(x, x), n/2)
	case x.Lo().Sign() < 0 && x.Hi().Sign() > 0:
		return Hull(powInt(thin(x.Lo()), n), powInt(thin(x.Hi()), n))
	}
	return Mul(x, powInt(x, n-1))
}

// Pow returns xʸ. A whole y allows any x, and a positive one allows 0.
func Pow(x, y *Number) *Number {
	if x == nil || y == nil {
		return nil
	}
	const mostWhole = 1 << 30
	isPoint := y.Lo().Cmp(y.Hi()) == 0
	if n, _ := y.Lo().Int64(); isPoint && y.Lo().IsInt() && -mostWhole < n && n < mostWhole {
		return powInt(x, int(n))
	}
	switch {
	case !isPoint && x.Lo().Sign() > 0 && (y.Lo().IsInt() || y.Hi().IsInt()):
		// xʸ is monotone in y, and at a whole end it is exact.
		return Hull(Pow(x, thin(y.Lo())), Pow(x, thin(y.Hi())))
	case y.rat != nil && y.rat.Cmp(big.NewRat(1, 2)) == 0:
		return Sqrt(x)
	case x.Lo().Sign() != 0 || y.Lo().Sign() <= 0:
		return Exp(Mul(y, Log(x)))
	case x.Hi().Sign() == 0:
		return Int(0)
	}
	return Hull(Int(0), Pow(thin(x.Hi()), y))
}
