package expr

import "github.com/pincer/pincer/kernels/interval"

// Derivative returns ∂n/∂v.
//
// Suppose that n is defined at one point of an interval of v and that the
// derivative is proved to be defined on all of the interval. Then n is defined
// and Lipschitz there, and the derivative's enclosure holds all its difference
// quotients. This holds by induction over the rules below, each of which is
// undefined wherever its operation could be undefined, steep or discontinuous.
// At a kink of abs, min, max or a seamless choice the enclosure is the hull of both sides.
func Derivative(n *Node, v Var) *Node {
	return differentiator{v: v, base: func(n *Node) *Node { return n }}.of(n)
}

// Slope returns a formula that holds (n(v) − n(m))/(v − m), under the terms of
// Derivative and for m inside the interval of v. Its enclosure is about half as
// wide as the derivative's.
func Slope(n *Node, v, m Var) *Node {
	plain := differentiator{v: v, base: func(n *Node) *Node { return n }}
	atM := substituter(map[Var]*Node{v: Variable(m)})
	return differentiator{v: v, base: atM, slope: true, derivative: memoized(plain.rule)}.of(n)
}

type differentiator struct {
	v          Var
	base       func(*Node) *Node // a part's value where the quotient is taken from
	slope      bool
	derivative func(*Node) *Node // if slope is set
}

func (d differentiator) of(n *Node) *Node { return orZero(memoized(d.rule)(n)) }

// In the rules, nil is the derivative of a part without v.

func orZero(a *Node) *Node {
	if a == nil {
		return Int(0)
	}
	return a
}

func times(a, b *Node) *Node {
	if b == nil {
		return Int(0)
	}
	return Mul(a, b)
}

func (d differentiator) rule(n *Node, prime func(*Node) *Node) *Node {
	if !n.Has(d.v) {
		return nil
	}
	if n.Op == OpVar {
		return Int(1)
	}
	a, b := n.Args[0], n.Args[len(n.Args)-1]
	switch n.Op {
	case OpNeg:
		return Neg(orZero(prime(a)))
	case OpAdd, OpSub:
		return n.With(orZero(prime(a)), orZero(prime(b)))
	case OpMul:
		return Add(times(b, prime(a)), times(d.base(a), prime(b)))
	case OpDiv:
		return d.quotient(n, prime)
	case OpAbs:
		return Choose(Less(a, Int(0)), Neg(orZero(prime(a))), orZero(prime(a)))
	case OpMin:
		return Choose(Less(a, b), orZero(prime(a)), orZero(prime(b)))
	case OpMax:
		return Choose(Less(b, a), orZero(prime(a)), orZero(prime(b)))
	case OpChoose:
		if a.Has(d.v) && !isSeamless(n, SetOf(d.v)) {
			a = Apply(OpDecided, a)
		}
		return Choose(a, d.branch(n, n.Args[1], prime), d.branch(n, b, prime))
	case OpPow:
		if b.Has(d.v) {
			return prime(Apply(OpExp, Mul(b, Apply(OpLog, a))))
		}
	}
	return times(d.outer(n), prime(a))
}

// branch returns the derivative of one branch of a choice. A quotient across a seam is a mean of the two
// branches' derivatives, but not of their slopes from m. And it needs both branches to be defined.
func (d differentiator) branch(choice, branch *Node, prime func(*Node) *Node) *Node {
	if !isSeamless(choice, SetOf(d.v)) {
		return orZero(prime(branch))
	}
	if d.slope {
		prime = d.derivative
	}
	return Add(orZero(prime(branch)), Mul(Int(0), branch))
}

func (d differentiator) quotient(n *Node, prime func(*Node) *Node) *Node {
	a, b := n.Args[0], n.Args[1]
	da, db := prime(a), prime(b)
	switch {
	case db == nil:
		return Div(orZero(da), b)
	case isLinear(a, d.v) && isLinear(b, d.v):
		// In a′b − ab′ the terms in v cancel. Intervals would not notice, and
		// saturating rates such as u/(K + u) would seem to fall.
		atZero := substituter(map[Var]*Node{d.v: Int(0)})
		top := Sub(times(atZero(b), da), times(atZero(a), db))
		if d.slope {
			return Div(Div(top, b), d.base(b))
		}
		return Div(top, PowInt(b, 2))
	default:
		return Div(Sub(orZero(da), times(d.base(n), db)), b)
	}
}

// isLinear reports whether n is plainly c·v + d.
func isLinear(n *Node, v Var) bool {
	if !n.Has(v) || n.Op == OpVar {
		return true
	}
	a, b := n.Args[0], n.Args[len(n.Args)-1]
	switch n.Op {
	case OpNeg:
		return isLinear(a, v)
	case OpAdd, OpSub:
		return isLinear(a, v) && isLinear(b, v)
	case OpMul:
		return !a.Has(v) && isLinear(b, v) || !b.Has(v) && isLinear(a, v)
	default:
		return n.Op == OpDiv && !b.Has(v) && isLinear(a, v)
	}
}

// outer returns the factor that the function g at the top of n gives to the
// chain rule: g′(a) or, for slopes, that met with g′(a₀) + g″(a)·(a − a₀)/2.
func (d differentiator) outer(n *Node) *Node {
	a, first := n.Args[0], functionPrime(n)
	if !d.slope {
		return first
	}
	if n.Op == OpPowInt && n.Power == 2 {
		return Add(a, d.base(a))
	}
	args := append([]*Node{Variable(d.v)}, n.Args[1:]...)
	second := Substitute(Derivative(functionPrime(n.With(args...)), d.v), map[Var]*Node{d.v: a})
	return Apply(OpMeet, first, Add(d.base(first), Mul(second, Div(Sub(a, d.base(a)), Int(2)))))
}

// functionPrime returns g′(a) for n = g(a).
func functionPrime(n *Node) *Node {
	a, one := n.Args[0], Int(1)
	switch n.Op {
	case OpPowInt:
		if n.Power == 0 {
			return Int(0)
		}
		return Mul(Int(n.Power), PowInt(a, n.Power-1))
	case OpPow:
		b := n.Args[1]
		return Mul(b, Apply(OpPow, a, Sub(b, one)))
	case OpSqrt:
		return Div(Number(0.5), n)
	case OpLog:
		// Alone, 1/a would be defined below zero.
		return Choose(Less(Int(0), a), Div(one, a), Div(one, Int(0)))
	case OpSin:
		return Apply(OpCos, a)
	case OpCos:
		return Neg(Apply(OpSin, a))
	case OpTan:
		return Add(one, PowInt(n, 2))
	case OpAtan:
		return Div(one, Add(one, PowInt(a, 2)))
	case OpSinh:
		return Apply(OpCosh, a)
	case OpCosh:
		return Apply(OpSinh, a)
	case OpTanh:
		return Sub(one, PowInt(n, 2))
	case OpAsinh:
		return Div(one, Apply(OpSqrt, Add(one, PowInt(a, 2))))
	case OpErf:
		return erfPrime(a)
	case OpErfc:
		return Neg(erfPrime(a))
	case OpExp:
		return n
	case OpBernoulli: // it is convex, and its slope goes from −1 to 0
		return Constant(interval.Interval{Lo: -1})
	default:
		panic("expr: a truth has no derivative")
	}
}

// erfPrime returns (2/√π)·e^(−a²).
func erfPrime(a *Node) *Node {
	scale := Div(Int(2), Apply(OpSqrt, pi))
	return Mul(scale, Apply(OpExp, Neg(PowInt(a, 2))))
}
