package chebyshev

import (
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/internal/arith/exact"
)

// Evaluate returns the model of a formula, given those of its variables. A truth is 0, 1 or the span between them.
func (ar *Arithmetic) Evaluate(n *expr.Node, variable func(expr.Var) *Model) *Model {
	e := evaluation{ar, variable, siteOf(variable), map[*expr.Node]*Model{}, map[*expr.Node]*exact.Number{}}
	return e.of(n)
}

// Plainly encloses a formula on its variables' values, in the intervals of package exact.
func Plainly(n *expr.Node, variable func(expr.Var) *Model) Span {
	return SpanOf(siteOf(variable).Value(n))
}

func siteOf(variable func(expr.Var) *Model) Site {
	return func(v expr.Var) *exact.Number { return variable(v).Values().Number() }
}

type evaluation struct {
	*Arithmetic
	variable    func(expr.Var) *Model
	plain       Site
	done        map[*expr.Node]*Model
	donePlainly map[*expr.Node]*exact.Number
}

func (e evaluation) of(n *expr.Node) *Model {
	m, ok := e.done[n]
	if !ok {
		m = e.compute(n)
		if m == nil { // perhaps only a part has overflowed, as in 1/(1 + exp(1000·x))
			m = Constant(SpanOf(e.plain.value(n, e.donePlainly)))
		}
		e.done[n] = m
	}
	return m
}

func (e evaluation) compute(n *expr.Node) *Model {
	switch n.Op {
	case expr.OpConst:
		return e.constant(n)
	case expr.OpVar:
		return e.variable(n.Var)
	case expr.OpChoose:
		return e.choice(n)
	}
	a, b := e.of(n.Args[0]), e.of(n.Args[len(n.Args)-1])
	if a == nil || b == nil {
		return nil
	}
	switch n.Op {
	case expr.OpNeg:
		return Neg(a)
	case expr.OpAdd:
		return Add(a, b)
	case expr.OpSub:
		return Sub(a, b)
	case expr.OpMul:
		return e.Mul(a, b)
	case expr.OpDiv:
		return e.Mul(a, e.inverse(b)).narrowed(a.values.Div(b.values))
	case expr.OpPowInt:
		if n.Power < 0 {
			return e.power(e.inverse(a), -n.Power)
		}
		return e.power(a, n.Power)
	case expr.OpPow:
		return e.realPower(a, b)
	case expr.OpAbs:
		return Max(a, Neg(a)).narrowed(a.values.abs())
	case expr.OpMin:
		return Min(a, b)
	case expr.OpMax:
		return Max(a, b)
	case expr.OpLess:
		return less(a, b)
	case expr.OpDecided:
		if a.values.Lo != a.values.Hi {
			return nil
		}
		return a
	}
	return e.compose(n.Op, a, Span{})
}

func (ar *Arithmetic) constant(n *expr.Node) *Model {
	if ar.constants == nil {
		ar.constants = map[*expr.Node]*Model{}
	}
	if ar.constants[n] == nil {
		ar.constants[n] = Constant(SpanOf(ExactConstant(n)))
	}
	return ar.constants[n]
}

func (e evaluation) inverse(a *Model) *Model { return e.compose(expr.OpDiv, a, Span{}) }

// realPower returns a^b, which is exp(b·log a) for a > 0.
func (e evaluation) realPower(a, b *Model) *Model {
	if b.isConstant() || a.values.Lo <= 0 {
		return e.compose(expr.OpPow, a, b.values)
	}
	return e.compose(expr.OpExp, e.Mul(b, e.compose(expr.OpLog, a, Span{})), Span{})
}

func less(a, b *Model) *Model {
	switch gap := Sub(a, b).Signed().Values(); {
	case gap.Hi < 0:
		return Constant(whole(1))
	case gap.Lo >= 0:
		return Constant(whole(0))
	}
	return Constant(Span{0, 1})
}

func (e evaluation) choice(n *expr.Node) *Model {
	switch truth := e.of(n.Args[0]); {
	case truth == nil:
		return nil
	case truth.values.Lo > 0:
		return e.of(n.Args[1])
	case truth.values.Hi < 1:
		return e.of(n.Args[2])
	}
	return Between(e.of(n.Args[1]), e.of(n.Args[2]))
}
