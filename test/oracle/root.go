package oracle

import (
	"math"
	"math/big"
)

// A root is u^(above/below), continued as an odd function. A nil one is u itself.
type root struct {
	text         string // in U
	above, below int
}

var roots = []root{
	{"sqrt(U)", 1, 2}, {"U^0.5", 1, 2}, {"U^0.3", 3, 10}, {"U^(1/3)", 1, 3}, {"U^0.2", 1, 5}, {"U^0.75", 3, 4},
}

func (r *root) of(u *big.Float) *big.Float {
	if r == nil {
		return u
	}
	return oddPower(u, r.above, r.below)
}

func (r *root) undo(s *big.Float) *big.Float {
	if r == nil {
		return s
	}
	return oddPower(s, r.below, r.above)
}

// oddPower returns sign(x)·|x|^(m/n), by Newton's iteration y += y·(|x|ᵐ/yⁿ − 1)/n.
func oddPower(x *big.Float, m, n int) *big.Float {
	y := PowInt(Abs(x), m)
	if n > 1 && x.Sign() != 0 {
		target, mantissa := y, fresh()
		exponent := target.MantExp(mantissa)
		y = Of(math.Pow(math.Ldexp(Float(mantissa), exponent%n), 1/float64(n)))
		y.SetMantExp(y, exponent/n)
		for range 3 { // each doubles the 50 bits
			y = Add(y, Div(Mul(y, Sub(Div(target, PowInt(y, n)), Of(1))), Of(float64(n))))
		}
	}
	return Mul(y, Of(float64(x.Sign())))
}
