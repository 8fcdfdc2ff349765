package oracle

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
)

// A Formula is a random formula in u and x, as text and as a function. Where
// it is undefined, or too large to judge, the function returns nil.
type Formula struct {
	Text string
	At   func(u, x *big.Float) *big.Float
}

func moderate(a *big.Float) bool { return a.MantExp(nil) < 14 }

// guarded returns f restricted to a domain.
func guarded(f func(*big.Float) *big.Float, domain func(*big.Float) bool) func(*big.Float) *big.Float {
	return func(a *big.Float) *big.Float {
		if !domain(a) {
			return nil
		}
		return f(a)
	}
}

var unaryForms = []struct {
	text string
	at   func(*big.Float) *big.Float
}{
	{"-(%s)", Neg}, {"abs(%s)", Abs}, {"atan(%s)", Atan},
	{"sin(%s)", guarded(Sin, moderate)}, {"cos(%s)", guarded(Cos, moderate)}, {"tan(%s)", guarded(Tan, moderate)},
	{"exp(%s)", guarded(Exp, moderate)}, {"sinh(%s)", guarded(Sinh, moderate)},
	{"cosh(%s)", guarded(Cosh, moderate)}, {"tanh(%s)", guarded(Tanh, moderate)},
	{"sqrt(%s)", guarded(Sqrt, func(a *big.Float) bool { return a.Sign() >= 0 })},
	{"log(%s)", guarded(Log, func(a *big.Float) bool { return a.Sign() > 0 })},
}

// RandomFormula draws a formula of at most the given depth.
func RandomFormula(r *rand.Rand, depth int) Formula {
	if depth == 0 || r.IntN(8) == 0 {
		return randomLeaf(r)
	}
	a, b := RandomFormula(r, depth-1), RandomFormula(r, depth-1)
	switch r.IntN(12) {
	case 0, 1, 2, 3:
		form := unaryForms[r.IntN(len(unaryForms))]
		return combine(fmt.Sprintf(form.text, a.Text), a, a, func(a, _ *big.Float) *big.Float { return form.at(a) })
	case 4:
		n := r.IntN(11) - 3
		return combine(fmt.Sprintf("(%s)^%d", a.Text, n), a, a, func(a, _ *big.Float) *big.Float {
			return guarded(func(a *big.Float) *big.Float { return PowInt(a, n) },
				func(a *big.Float) bool { return n >= 0 || a.Sign() != 0 })(a)
		})
	case 5:
		return randomChoice(r, a, b, depth)
	default:
		form := binaryForms[r.IntN(len(binaryForms))]
		return combine(fmt.Sprintf(form.text, a.Text, b.Text), a, b, form.at)
	}
}

var binaryForms = []struct {
	text string
	at   func(a, b *big.Float) *big.Float
}{
	{"(%s + %s)", Add}, {"(%s - %s)", Sub}, {"(%s * %s)", Mul},
	{"(%s / %s)", func(a, b *big.Float) *big.Float {
		if b.Sign() == 0 {
			return nil
		}
		return Div(a, b)
	}},
	{"(%s)^(%s)", func(a, b *big.Float) *big.Float {
		switch n, _ := b.Int64(); {
		case !moderate(b):
			return nil
		case b.IsInt() && (n >= 0 || a.Sign() != 0):
			return PowInt(a, int(n))
		case a.Sign() == 0 && b.Sign() > 0:
			return a
		case a.Sign() <= 0:
			return nil
		}
		return Pow(a, b)
	}},
	{"min(%s, %s)", func(a, b *big.Float) *big.Float { return map[bool]*big.Float{true: a, false: b}[a.Cmp(b) < 0] }},
	{"max(%s, %s)", func(a, b *big.Float) *big.Float { return map[bool]*big.Float{true: a, false: b}[a.Cmp(b) > 0] }},
}

func randomLeaf(r *rand.Rand) Formula {
	switch r.IntN(8) {
	case 0, 1:
		text := fmt.Sprintf("%d.%d", r.IntN(3), r.IntN(10))
		return Formula{text, func(_, _ *big.Float) *big.Float { return Decimal(text) }}
	case 2:
		return Formula{"x", func(_, x *big.Float) *big.Float { return x }}
	default:
		return Formula{"u", func(u, _ *big.Float) *big.Float { return u }}
	}
}

func randomChoice(r *rand.Rand, yes, no Formula, depth int) Formula {
	test, edge := RandomFormula(r, depth-1), fmt.Sprintf("%.7f", r.Float64())
	return Formula{fmt.Sprintf("if(%s < %s, %s, %s)", test.Text, edge, yes.Text, no.Text), func(u, x *big.Float) *big.Float {
		switch t := test.At(u, x); {
		case t == nil:
			return nil
		case t.Cmp(Decimal(edge)) < 0:
			return yes.At(u, x)
		}
		return no.At(u, x)
	}}
}

func combine(text string, a, b Formula, f func(a, b *big.Float) *big.Float) Formula {
	return Formula{text, func(u, x *big.Float) *big.Float {
		left := a.At(u, x)
		right := left
		if b.Text != a.Text {
			right = b.At(u, x)
		}
		if left == nil || right == nil {
			return nil
		}
		if y := f(left, right); y != nil && y.MantExp(nil) < 2000 && y.MantExp(nil) > -2000 {
			return y
		}
		return nil
	}}
}

// Near is Between with room for the oracle's own rounding, which matters where
// an end of the interval is exact.
func Near(lo float64, a *big.Float, hi float64) bool {
	room := Mul(Add(Abs(a), Of(1)), Of(0x1p-250))
	return Between(lo, Add(a, room), math.Inf(1)) && Between(math.Inf(-1), Sub(a, room), hi)
}
