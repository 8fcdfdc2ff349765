package exact

import (
	"math/big"
	"slices"

	"github.com/pincer/pincer/kernels/expr/syntax"
)

// derivatives has those of the functions, in their argument a.
var derivatives = map[syntax.Op]string{
	syntax.Neg: "-1", syntax.Abs: "if(a < 0, -1, 1)", syntax.Sqrt: "0.5/sqrt(a)", syntax.Exp: "exp(a)", syntax.Log: "1/a",
	syntax.Sin: "cos(a)", syntax.Cos: "-sin(a)", syntax.Tan: "1 + tan(a)^2", syntax.Atan: "1/(1 + a^2)",
	syntax.Sinh: "cosh(a)", syntax.Cosh: "sinh(a)", syntax.Tanh: "1 - tanh(a)^2",
	"log10": "1/(a*log(10))", "asinh": "1/sqrt(1 + a^2)", "erf": "2*exp(-a^2)/sqrt(pi)", "erfc": "-2*exp(-a^2)/sqrt(pi)",
}

// rules has the derivatives of the operations on a and b, whose own are da and db.
var rules = map[syntax.Op]string{
	syntax.Add: "da + db", syntax.Sub: "da - db", syntax.Mul: "da*b + a*db", syntax.Div: "(da - a/b*db)/b",
	syntax.Pow: "a^b*(db*log(a) + b*da/a)", syntax.Min: "if(a < b, da, db)", syntax.Max: "if(b < a, da, db)",
}

// Derivative returns that of a formula with respect to a name. On an interval where the formula is
// continuous and this one is defined, its values hold every difference quotient, across kinks too.
func Derivative(t *syntax.Tree, name string) *syntax.Tree {
	switch {
	case !mentions(t, name):
		return &syntax.Tree{Op: syntax.Number, Number: new(big.Rat)}
	case t.Op == syntax.Name:
		return &syntax.Tree{Op: syntax.Number, Number: big.NewRat(1, 1)}
	case t.Op == syntax.If:
		branches := []*syntax.Tree{t.Args[0], Derivative(t.Args[1], name), Derivative(t.Args[2], name)}
		return &syntax.Tree{Op: syntax.If, Args: branches}
	}
	parts := map[string]*syntax.Tree{}
	for i, arg := range t.Args {
		parts["ab"[i:i+1]] = arg
		parts["d"+"ab"[i:i+1]] = Derivative(arg, name)
	}
	rule := "1/0" // undefined
	switch {
	case t.Op == syntax.Pow && !mentions(t.Args[1], name):
		rule = "b*a^(b - 1)*da"
	case rules[t.Op] != "":
		rule = rules[t.Op]
	case derivatives[t.Op] != "":
		rule = "(" + derivatives[t.Op] + ")*da"
	}
	pattern, err := syntax.Parse(rule, syntax.Scope{Names: []string{"a", "b", "da", "db"}}, syntax.Value)
	if err != nil {
		panic(err)
	}
	return substitute(pattern, parts)
}

func mentions(t *syntax.Tree, name string) bool {
	inArgument := func(arg *syntax.Tree) bool { return mentions(arg, name) }
	return t.Op == syntax.Name && t.Name == name || slices.ContainsFunc(t.Args, inArgument)
}

// substitute returns a pattern with parts in place of all its names.
func substitute(pattern *syntax.Tree, parts map[string]*syntax.Tree) *syntax.Tree {
	if pattern.Op == syntax.Name {
		return parts[pattern.Name]
	}
	t := &syntax.Tree{Op: pattern.Op, Number: pattern.Number}
	for _, arg := range pattern.Args {
		t.Args = append(t.Args, substitute(arg, parts))
	}
	return t
}
