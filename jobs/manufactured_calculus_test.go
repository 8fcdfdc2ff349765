package jobs

import (
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"sync"

	"github.com/pincer/pincer/test/oracle"
)

// This file has the calculus with which problems are manufactured. It shares nothing with package expr.

// A site has the values of x, y, z and the ranged parameter.
type site [4]*big.Float

const (
	rangedVariable = 3 // in a site
	// radially stands for an axis in a derivative, which is then (1/x)·∂/∂x.
	radially = 4
)

// A term is a formula, with its text, its value and its derivatives.
type term struct {
	text       string
	uses       uint // a bit for each entry of a site
	evaluate   func(site) *big.Float
	derivative func(axis int) *term
	// known has the values of a term in at most one variable, which makes a tensor grid of sites cheap.
	known map[*big.Float]*big.Float
}

func (a *term) at(s site) *big.Float {
	if bits.OnesCount(a.uses) > 1 {
		return a.evaluate(s)
	}
	var key *big.Float
	if a.uses != 0 {
		key = s[bits.TrailingZeros(a.uses)]
	}
	if a.known == nil {
		a.known = map[*big.Float]*big.Float{}
	}
	if a.known[key] == nil {
		a.known[key] = a.evaluate(s)
	}
	return a.known[key]
}

func (a *term) slope(axis int) *term {
	if a.uses&(1<<(axis%radially)) == 0 {
		return literal("0")
	}
	return a.derivative(axis)
}

func named(text string, value *big.Float) *term {
	return &term{text: text, evaluate: func(site) *big.Float { return value }}
}

// literal returns a decimal, a fraction or pi.
func literal(text string) *term {
	if text == "pi" {
		return named(text, oracle.Pi())
	}
	value := rational(text)
	if value.Sign() < 0 || text == value.String() {
		text = "(" + text + ")"
	}
	return named(text, oracle.Of(0).SetRat(value))
}

func rational(text string) *big.Rat {
	value, ok := new(big.Rat).SetString(text)
	if !ok {
		panic("not a number: " + text)
	}
	return value
}

// variableTerm returns an entry of a site.
func variableTerm(index int) *term {
	v := &term{text: "xyzp"[index : index+1], uses: 1 << index, evaluate: func(s site) *big.Float { return s[index] }}
	v.derivative = func(axis int) *term {
		if axis == radially {
			return literal("1").over(v)
		}
		return literal("1")
	}
	return v
}

func (a *term) join(format string, b *term, op func(a, b *big.Float) *big.Float, derivative func(int) *term) *term {
	return &term{
		text: fmt.Sprintf(format, a.text, b.text), uses: a.uses | b.uses, derivative: derivative,
		evaluate: func(s site) *big.Float { return op(a.at(s), b.at(s)) },
	}
}

func (a *term) plus(b *term) *term {
	switch {
	case a.text == "0":
		return b
	case b.text == "0":
		return a
	}
	return a.join("(%s + %s)", b, oracle.Add, func(axis int) *term { return a.slope(axis).plus(b.slope(axis)) })
}

func (a *term) minus(b *term) *term {
	if b.text == "0" {
		return a
	}
	return a.join("(%s - %s)", b, oracle.Sub, func(axis int) *term { return a.slope(axis).minus(b.slope(axis)) })
}

func (a *term) times(b *term) *term {
	switch {
	case a.text == "0" || b.text == "1":
		return a
	case b.text == "0" || a.text == "1":
		return b
	}
	return a.join("%s*%s", b, oracle.Mul, func(axis int) *term { return a.slope(axis).times(b).plus(a.times(b.slope(axis))) })
}

func (a *term) over(b *term) *term {
	if a.text == "0" || b.text == "1" {
		return a
	}
	return a.join("%s/(%s)", b, oracle.Div, func(axis int) *term {
		return a.slope(axis).over(b).minus(a.times(b.slope(axis)).over(b.power(2)))
	})
}

func (a *term) scaled(factor string) *term { return literal(factor).times(a) }

// apply returns g(a), given g and g′(a).
func (a *term) apply(format string, g func(*big.Float) *big.Float, outer func() *term) *term {
	return &term{
		text: fmt.Sprintf(format, a.text), uses: a.uses,
		evaluate:   func(s site) *big.Float { return g(a.at(s)) },
		derivative: func(axis int) *term { return outer().times(a.slope(axis)) },
	}
}

func (a *term) power(n int) *term {
	if n == 1 {
		return a
	}
	raise := func(x *big.Float) *big.Float { return oracle.PowInt(x, n) }
	return a.apply("(%s)^"+fmt.Sprint(n), raise, func() *term { return a.power(n - 1).scaled(fmt.Sprint(n)) })
}

func (a *term) exp() *term { return a.apply("exp(%s)", oracle.Exp, a.exp) }
func (a *term) sin() *term { return a.apply("sin(%s)", oracle.Sin, a.cos) }

func (a *term) cos() *term {
	return a.apply("cos(%s)", oracle.Cos, func() *term { return a.sin().scaled("-1") })
}

func (a *term) sqrt() *term {
	return a.apply("sqrt(%s)", oracle.Sqrt, func() *term { return literal("0.5").over(a.sqrt()) })
}

func (a *term) tanh() *term {
	return a.apply("tanh(%s)", oracle.Tanh, func() *term { return literal("1").minus(a.tanh().power(2)) })
}

// A quadratureNode is a place with its weight.
type quadratureNode struct{ x, weight *big.Float }

// gaussRules are two of Gauss and Legendre's on [−1, 1]. Their difference stands for the error of the second.
var gaussRules = sync.OnceValue(func() [2][]quadratureNode { return [2][]quadratureNode{gaussRule(14), gaussRule(19)} })

// gaussRule finds the roots of Pₙ by Newton's method. The weights are 2/((1 − x²)·Pₙ′(x)²).
func gaussRule(n int) (rule []quadratureNode) {
	of, mul, sub := oracle.Of, oracle.Mul, oracle.Sub
	for i := range n {
		x := of(math.Cos(math.Pi * (float64(i) + 0.75) / (float64(n) + 0.5)))
		var slope *big.Float
		for range 8 {
			before, p := of(1), x
			for k := 2.0; k <= float64(n); k++ {
				before, p = p, oracle.Div(sub(mul(of(2*k-1), mul(x, p)), mul(of(k-1), before)), of(k))
			}
			slope = oracle.Div(mul(of(float64(n)), sub(before, mul(x, p))), sub(of(1), mul(x, x)))
			x = sub(x, oracle.Div(p, slope))
		}
		rule = append(rule, quadratureNode{x, oracle.Div(of(2), mul(sub(of(1), mul(x, x)), mul(slope, slope)))})
	}
	return rule
}

// compositeRules returns both rules on an interval of an axis, which is halved until they agree on a term of size 1.
func compositeRules(a *term, axis int, from, to *big.Float) (rules [2][]quadratureNode) {
	const agreement = 1e-18
	half := oracle.Mul(oracle.Sub(to, from), oracle.Of(0.5))
	middle, difference := oracle.Add(from, half), oracle.Of(0)
	for i, rule := range gaussRules() {
		for _, node := range rule {
			var s site
			s[axis] = oracle.Add(middle, oracle.Mul(half, node.x))
			rules[i] = append(rules[i], quadratureNode{s[axis], oracle.Mul(half, node.weight)})
			difference = oracle.Add(difference, oracle.Mul(node.weight, a.at(s)))
		}
		difference = oracle.Neg(difference)
	}
	if math.Abs(oracle.Float(difference)) < agreement {
		return rules
	}
	left, right := compositeRules(a, axis, from, middle), compositeRules(a, axis, middle, to)
	return [2][]quadratureNode{append(left[0], right[0]...), append(left[1], right[1]...)}
}

// tensorSum returns the weighted sum of a term over the product of a rule for each axis.
func tensorSum(a *term, s site, rules [][]quadratureNode) *big.Float {
	if len(rules) == 0 {
		return a.at(s)
	}
	axis, sum := len(rules)-1, oracle.Of(0)
	for _, node := range rules[axis] {
		s[axis] = node.x
		sum.Add(sum, oracle.Mul(node.weight, tensorSum(a, s, rules[:axis])))
	}
	return sum
}
