package exact

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/pincer/pincer/kernels/expr/syntax"
)

// An expression is Σ coefficient·atom, by the atoms' texts, with no coefficient 0. The empty text stands
// for 1. Formulas with the same expression are equal wherever both are defined, which intervals
// cannot show of an irrational value or a range.
type expression map[string]*big.Rat

func atom(text string) expression { return expression{text: big.NewRat(1, 1)} }

func inverse(r *big.Rat) *big.Rat { return new(big.Rat).Inv(r) }

// numberOr returns x if it is known exactly, and otherwise the atom with that text.
func numberOr(x *Number, text string) expression {
	switch {
	case !AtMost(x, x):
		return atom(text)
	case x.rat != nil:
		return atom("").times(x.rat)
	case max(x.lo.MantExp(nil), -x.lo.MantExp(nil)) > mostBits:
		return atom(text)
	}
	r, _ := x.lo.Rat(nil)
	return atom("").times(r)
}

// number returns the value of an expression that has no atom but 1, or nil.
func (e expression) number() *Number {
	switch {
	case len(e) == 0:
		return Int(0)
	case len(e) == 1 && e[""] != nil:
		return Rat(e[""])
	}
	return nil
}

func (e expression) times(factor *big.Rat) expression {
	product := expression{}
	for text, c := range e {
		if factor.Sign() != 0 {
			product[text] = new(big.Rat).Mul(c, factor)
		}
	}
	return product
}

func (e expression) negated() expression { return e.times(big.NewRat(-1, 1)) }

func (e expression) plus(other expression) expression {
	sum := maps.Clone(e)
	for text, c := range other {
		if sum[text] != nil {
			c = new(big.Rat).Add(c, sum[text])
		}
		sum[text] = c
		if c.Sign() == 0 {
			delete(sum, text)
		}
	}
	return sum
}

func (e expression) String() string {
	var terms []string
	for _, text := range slices.Sorted(maps.Keys(e)) {
		terms = append(terms, e[text].String()+"·"+text)
	}
	return "(" + strings.Join(terms, " + ") + ")"
}

// expand returns the expression of a formula at a site, with a given one in place of U.
func (scope Scope) expand(t *syntax.Tree, s *Site, u expression) expression {
	switch {
	case t.Op == syntax.Name && scope.Names[t.Name].Uses&UsesU != 0:
		return maps.Clone(u)
	case len(t.Args) == 0:
		return numberOr(scope.Compile(t).At(s), string(t.Op)+" "+t.Name)
	}
	args := make([]expression, len(t.Args))
	for i, arg := range t.Args {
		args[i] = scope.expand(arg, s, u)
	}
	return combine(t.Op, args)
}

// combine applies an operation. What is neither linear nor a rational becomes an atom.
func combine(op syntax.Op, args []expression) expression {
	a, b := args[0], args[len(args)-1]
	x, y := a.number(), b.number()
	var value *Number
	switch {
	case op == syntax.Neg:
		return a.negated()
	case op == syntax.Add:
		return a.plus(b)
	case op == syntax.Sub:
		return a.plus(b.negated())
	case op == syntax.Mul && x != nil:
		return b.times(x.rat)
	case op == syntax.Mul && y != nil:
		return a.times(y.rat)
	case op == syntax.Div && y != nil && len(b) > 0:
		return a.times(inverse(y.rat))
	case op == syntax.Div && len(a) == 0, op == syntax.Pow && y != nil && y.rat.Cmp(big.NewRat(1, 1)) == 0:
		return a
	case op == syntax.If && x != nil && len(a) > 0:
		return args[1]
	case op == syntax.If && x != nil:
		return args[2]
	case op == syntax.Less || op == syntax.AtMost:
		value = compare(op == syntax.Less, Constant(x), Constant(y))(&Site{})
	case unary[op] != nil && x != nil:
		value = unary[op](x)
	case binary[op] != nil && x != nil && y != nil:
		value = binary[op](x, y)
	}
	return numberOr(value, fmt.Sprint(op, args))
}
