package chebyshev

import (
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/internal/arith/exact"
)

var (
	unary = map[expr.Op]func(*exact.Number) *exact.Number{
		expr.OpNeg: exact.Neg, expr.OpAbs: exact.Abs, expr.OpSqrt: exact.Sqrt, expr.OpExp: exact.Exp, expr.OpLog: exact.Log,
		expr.OpSin: exact.Sin, expr.OpCos: exact.Cos, expr.OpTan: exact.Tan, expr.OpAtan: exact.Atan,
		expr.OpSinh: exact.Sinh, expr.OpCosh: exact.Cosh, expr.OpTanh: exact.Tanh, expr.OpAsinh: exact.Asinh,
		expr.OpErf: exact.Erf, expr.OpErfc: exact.Erfc,
	}
	binary = map[expr.Op]func(a, b *exact.Number) *exact.Number{
		expr.OpAdd: exact.Add, expr.OpSub: exact.Sub, expr.OpMul: exact.Mul, expr.OpDiv: exact.Div, expr.OpPow: exact.Pow,
		expr.OpMin: exact.Min, expr.OpMax: exact.Max,
	}
)

// applyExactly is undefined for an operation that no typed formula has. One of a single argument ignores b.
func applyExactly(op expr.Op, a, b *exact.Number) *exact.Number {
	switch {
	case unary[op] != nil:
		return unary[op](a)
	case binary[op] != nil:
		return binary[op](a, b)
	}
	return nil
}

// ExactConstant returns a constant as a rational if it is known to be one, and otherwise as its interval.
func ExactConstant(n *expr.Node) *exact.Number {
	switch {
	case !n.IsConst():
		return nil
	case n.Exact != nil:
		return exact.Rat(n.Exact)
	}
	return Span{n.Value.Lo, n.Value.Hi}.Number()
}

// A Site gives the variables values or intervals, on which formulas are evaluated in the arithmetic of package exact.
type Site func(expr.Var) *exact.Number

// Value encloses that of a formula.
func (s Site) Value(n *expr.Node) *exact.Number { return s.value(n, map[*expr.Node]*exact.Number{}) }

func (s Site) value(n *expr.Node, done map[*expr.Node]*exact.Number) *exact.Number {
	x, ok := done[n]
	if !ok {
		x = s.compute(n, func(arg int) *exact.Number { return s.value(n.Args[arg], done) })
		done[n] = x
	}
	return x
}

func (s Site) compute(n *expr.Node, arg func(int) *exact.Number) *exact.Number {
	switch n.Op {
	case expr.OpConst:
		return ExactConstant(n)
	case expr.OpVar:
		return s(n.Var)
	case expr.OpPowInt:
		return exact.Pow(arg(0), exact.Int(n.Power))
	case expr.OpLess:
		return lessExactly(arg(0), arg(1))
	case expr.OpDecided:
		if !exact.AtMost(arg(0), arg(0)) {
			return nil
		}
		return arg(0)
	case expr.OpChoose:
		switch truth := arg(0); {
		case truth == nil:
			return nil
		case exact.Less(exact.Int(0), truth):
			return arg(1)
		case exact.Less(truth, exact.Int(1)):
			return arg(2)
		}
		return exact.Hull(arg(1), arg(2))
	}
	return applyExactly(n.Op, arg(0), arg(len(n.Args)-1))
}

func lessExactly(a, b *exact.Number) *exact.Number {
	switch {
	case a == nil || b == nil:
		return nil
	case exact.Less(a, b):
		return exact.Int(1)
	case exact.AtMost(b, a):
		return exact.Int(0)
	}
	return Span{0, 1}.Number()
}
