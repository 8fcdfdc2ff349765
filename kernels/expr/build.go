package expr

import (
	"maps"
	"slices"

	"github.com/pincer/pincer/kernels/expr/syntax"
)

// A Scope gives the names that a formula may use their meaning.
type Scope map[string]*Node

// Parse reads a formula whose value is a number. Its error is a *syntax.Error.
func Parse(text string, scope Scope) (*Node, error) {
	tree, err := syntax.Parse(text, syntax.Scope{Names: slices.Sorted(maps.Keys(scope))}, syntax.Value)
	if err != nil {
		return nil, err
	}
	return Build(tree, scope), nil
}

var operations = map[syntax.Op]Op{
	syntax.Neg: OpNeg, syntax.Add: OpAdd, syntax.Sub: OpSub, syntax.Mul: OpMul, syntax.Div: OpDiv, syntax.Pow: OpPow,
	syntax.Less: OpLess, syntax.If: OpChoose, syntax.Sqrt: OpSqrt, syntax.Exp: OpExp, syntax.Log: OpLog,
	syntax.Sin: OpSin, syntax.Cos: OpCos, syntax.Tan: OpTan, syntax.Atan: OpAtan, syntax.Sinh: OpSinh, syntax.Cosh: OpCosh,
	syntax.Tanh: OpTanh, syntax.Abs: OpAbs, syntax.Min: OpMin, syntax.Max: OpMax,
	syntax.Asinh: OpAsinh, syntax.Erf: OpErf, syntax.Erfc: OpErfc,
}

// Build returns the formula of a tree that has no arrays, and only names of the scope.
func Build(t *syntax.Tree, scope Scope) *Node {
	args := make([]*Node, len(t.Args))
	for i, a := range t.Args {
		args[i] = Build(a, scope)
	}
	switch t.Op {
	case syntax.Number:
		return Rational(t.Number)
	case syntax.Name:
		return scope[t.Name]
	case syntax.Pi:
		return pi
	case syntax.AtMost:
		return Sub(Int(1), Less(args[1], args[0]))
	case syntax.And:
		return Choose(args[0], args[1], Int(0))
	case syntax.Or:
		return Choose(args[0], Int(1), args[1])
	case syntax.Log10:
		return log10(args[0])
	default:
		return Apply(operations[t.Op], args...)
	}
}
