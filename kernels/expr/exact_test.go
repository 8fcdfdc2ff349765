package expr

import (
	"math/big"

	"github.com/pincer/pincer/kernels/expr/syntax"
	"github.com/pincer/pincer/test/oracle"
)

const (
	// keptBits is what is kept of an irrational value. It is well below the oracle's precision, so a value that
	// an interval of doubles holds is still within that interval after rounding.
	keptBits = 300
	// mostBits bounds the fractions that are computed.
	mostBits = 20_000
	// ordinaryExponent bounds the binary exponents of values among which rounding to keptBits does not show.
	ordinaryExponent = 40
)

// An exactEvaluator computes a formula in fractions, and its irrational functions by the oracle.
type exactEvaluator struct {
	u       *big.Rat
	rounded bool // some value was irrational
	extreme bool // some value was far from 1 in size
	gaveUp  bool // some value was too large to compute
}

// at returns the formula's value, or nil if it is undefined or the evaluator has given up.
func (e *exactEvaluator) at(t *syntax.Tree, u float64) *big.Rat {
	e.u = oracle.Rat(u)
	return e.value(t)
}

func (e *exactEvaluator) value(t *syntax.Tree) *big.Rat {
	x := e.apply(t)
	if x == nil {
		return nil
	}
	if x.Num().BitLen()+x.Denom().BitLen() > mostBits {
		return e.giveUp()
	}
	if exponent := x.Num().BitLen() - x.Denom().BitLen(); max(exponent, -exponent) > ordinaryExponent {
		e.extreme = true
	}
	return x
}

func (e *exactEvaluator) giveUp() *big.Rat {
	e.gaveUp = true
	return nil
}

func (e *exactEvaluator) apply(t *syntax.Tree) *big.Rat {
	switch t.Op {
	case syntax.Number:
		return t.Number
	case syntax.Name:
		return e.u
	case syntax.Pi:
		return e.round(oracle.Pi())
	}
	a := e.value(t.Args[0])
	switch {
	case a == nil:
		return nil
	case t.Op == syntax.If:
		return e.value(t.Args[2-a.Sign()])
	case t.Op == syntax.And && a.Sign() == 0, t.Op == syntax.Or && a.Sign() != 0:
		return a
	case len(t.Args) == 1:
		return e.unary(t.Op, a)
	}
	b := e.value(t.Args[1])
	if b == nil {
		return nil
	}
	return e.binary(t.Op, a, b)
}

func (e *exactEvaluator) binary(op syntax.Op, a, b *big.Rat) *big.Rat {
	switch op {
	case syntax.Add:
		return new(big.Rat).Add(a, b)
	case syntax.Sub:
		return new(big.Rat).Sub(a, b)
	case syntax.Mul:
		return new(big.Rat).Mul(a, b)
	case syntax.Div:
		if b.Sign() == 0 {
			return nil
		}
		return new(big.Rat).Quo(a, b)
	case syntax.Pow:
		return e.power(a, b)
	case syntax.Less, syntax.AtMost:
		if order := a.Cmp(b); order < 0 || order == 0 && op == syntax.AtMost {
			return big.NewRat(1, 1)
		}
		return new(big.Rat)
	case syntax.Min, syntax.Max:
		if (a.Cmp(b) < 0) == (op == syntax.Min) {
			return a
		}
	}
	return b // also of "and" and "or", where a has not decided them
}

func (e *exactEvaluator) power(a, b *big.Rat) *big.Rat {
	switch {
	case a.Sign() == 0 && b.Sign() < 0, a.Sign() < 0 && !b.IsInt():
		return nil
	case a.Sign() == 0 && b.Sign() > 0:
		return a
	case b.Cmp(big.NewRat(1, 2)) == 0:
		return e.unary(syntax.Sqrt, a)
	case !b.IsInt():
		return e.function(oracle.Exp, oracle.Mul(long(b), oracle.Log(long(a))))
	}
	n := new(big.Int).Abs(b.Num())
	if n.Cmp(big.NewInt(int64(mostBits/(a.Num().BitLen()+a.Denom().BitLen())))) > 0 {
		return e.giveUp()
	}
	power := new(big.Rat).SetFrac(new(big.Int).Exp(a.Num(), n, nil), new(big.Int).Exp(a.Denom(), n, nil))
	if b.Sign() < 0 {
		power.Inv(power)
	}
	return power
}

var totalFunctions = map[syntax.Op]func(*big.Float) *big.Float{
	syntax.Exp: oracle.Exp, syntax.Sin: oracle.Sin, syntax.Cos: oracle.Cos, syntax.Tan: oracle.Tan,
	syntax.Atan: oracle.Atan, syntax.Sinh: oracle.Sinh, syntax.Cosh: oracle.Cosh, syntax.Tanh: oracle.Tanh,
	syntax.Asinh: oracle.Asinh, syntax.Erf: oracle.Erf, syntax.Erfc: oracle.Erfc,
}

func (e *exactEvaluator) unary(op syntax.Op, a *big.Rat) *big.Rat {
	switch {
	case op == syntax.Neg:
		return new(big.Rat).Neg(a)
	case op == syntax.Abs:
		return new(big.Rat).Abs(a)
	case op == syntax.Sqrt && a.Sign() < 0, (op == syntax.Log || op == syntax.Log10) && a.Sign() <= 0:
		return nil
	case op == syntax.Log10:
		return e.round(oracle.Log10(long(a)))
	case op == syntax.Log:
		return e.round(oracle.Log(long(a)))
	case op == syntax.Sqrt:
		root := new(big.Rat).SetFrac(new(big.Int).Sqrt(a.Num()), new(big.Int).Sqrt(a.Denom()))
		if new(big.Rat).Mul(root, root).Cmp(a) == 0 {
			return root
		}
		return e.round(oracle.Sqrt(long(a)))
	}
	return e.function(totalFunctions[op], long(a))
}

func (e *exactEvaluator) function(f func(*big.Float) *big.Float, x *big.Float) *big.Rat {
	const largestExponent = 12 // of an argument; e^4096 is far beyond the doubles
	if x.MantExp(nil) > largestExponent {
		return e.giveUp()
	}
	return e.round(f(x))
}

func (e *exactEvaluator) round(x *big.Float) *big.Rat {
	e.rounded = true
	fraction, _ := new(big.Float).SetPrec(keptBits).Set(x).Rat(nil)
	return fraction
}

func long(x *big.Rat) *big.Float { return new(big.Float).SetPrec(oracle.Precision).SetRat(x) }
