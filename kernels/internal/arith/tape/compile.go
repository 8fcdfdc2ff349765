package tape

import (
	"math"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/interval"
)

// A value is a result that later steps can use. Until allocate has run, only
// constants have memory behind them.
type value = *vector.Span

type compiler struct {
	*Tape
	width  int
	nodes  map[*expr.Node]value
	shared map[signature]value
}

// A signature identifies a step by what it computes.
type signature struct {
	name         string
	op           expr.Op
	args         [3]value
	scale, shift interval.Interval
}

// Compile returns a tape for runs of up to width lanes.
func Compile(width int, formulas ...*expr.Node) *Tape {
	c := compiler{
		Tape: &Tape{inputs: map[expr.Var]value{}}, width: width,
		nodes: map[*expr.Node]value{}, shared: map[signature]value{},
	}
	for _, f := range formulas {
		c.outputs = append(c.outputs, c.value(f))
	}
	c.allocate()
	return c.Tape
}

// emit adds the step, unless an earlier one computes the same.
func (c *compiler) emit(name string, s step, args ...value) value {
	copy(s.args[:], args)
	key := signature{name, s.op, s.args, s.scale, s.shift}
	if c.shared[key] == nil {
		s.dst = new(vector.Span)
		c.steps = append(c.steps, s)
		c.shared[key] = s.dst
	}
	return c.shared[key]
}

func (c *compiler) constant(x interval.Interval) value {
	key := signature{name: "constant", scale: x}
	if c.shared[key] == nil {
		filled := vector.NewSpan(c.width)
		filled.Fill(x)
		c.shared[key] = &filled
	}
	return c.shared[key]
}

func (c *compiler) value(n *expr.Node) value {
	if c.nodes[n] == nil {
		c.nodes[n] = c.translate(n)
	}
	return c.nodes[n]
}

var direct = map[expr.Op]step{
	expr.OpSqrt: {unary: vector.Sqrt}, expr.OpAbs: {unary: vector.Abs}, expr.OpDecided: {unary: vector.Decided},
	expr.OpExp: {unary: vector.Exp, thin: vector.ExpThin}, expr.OpCosh: {unary: vector.Cosh},
	expr.OpSinh: {unary: vector.Sinh, thin: vector.SinhThin}, expr.OpTanh: {unary: vector.Tanh, thin: vector.TanhThin},
	expr.OpLog: {unary: func(dst, a vector.Span) { vector.Log(dst, a, math.SmallestNonzeroFloat64) }},
	expr.OpAdd: {kind: binaryStep, binary: vector.Add}, expr.OpSub: {kind: binaryStep, binary: vector.Sub},
	expr.OpMul: {kind: binaryStep, binary: vector.Mul}, expr.OpDiv: {kind: binaryStep, binary: vector.Div},
	expr.OpMin: {kind: binaryStep, binary: vector.Min}, expr.OpMax: {kind: binaryStep, binary: vector.Max},
	expr.OpLess: {kind: binaryStep, binary: vector.Less}, expr.OpMeet: {kind: binaryStep, binary: vector.Meet},
	expr.OpBernoulli: {unary: vector.Bernoulli},
	expr.OpChoose:    {kind: chooseStep},
	expr.OpSin:       circular(expr.OpSin, vector.Sin, vector.SinThin),
	expr.OpCos:       circular(expr.OpCos, vector.Cos, vector.CosThin),
	expr.OpTan:       {kind: laneStep}, expr.OpAtan: {kind: laneStep},
	expr.OpAsinh: {kind: laneStep}, expr.OpErf: {kind: laneStep}, expr.OpErfc: {kind: laneStep},
}

func (c *compiler) apply(op expr.Op, args ...value) value {
	s := direct[op]
	s.op = op
	return c.emit("", s, args...)
}

func (c *compiler) scaled(a value, scale, shift interval.Interval) value {
	return c.emit("scale", step{kind: scaleStep, scale: scale, shift: shift}, a)
}

func (c *compiler) translate(n *expr.Node) value {
	if form := expr.Peel(n, false); form.Core != n {
		return c.scaled(c.value(form.Core), form.Scale.Value, form.Shift.Value)
	}
	switch n.Op {
	case expr.OpConst:
		return c.constant(n.Value)
	case expr.OpVar:
		return c.Input(n.Var)
	case expr.OpPowInt:
		return c.wholePower(c.value(n.Args[0]), n.Power)
	case expr.OpPow:
		return c.realPower(c.value(n.Args[0]), n.Args[1])
	case expr.OpAdd:
		return c.sum(n.Args[0], n.Args[1])
	case expr.OpSub:
		if expr.Peel(n.Args[1], false).Core != n.Args[1] {
			return c.sum(n.Args[0], expr.Neg(n.Args[1]))
		}
	}
	args := make([]value, len(n.Args))
	for i, a := range n.Args {
		args[i] = c.value(a)
	}
	return c.apply(n.Op, args...)
}

// sum folds a square or a constant factor of either term into the addition.
func (c *compiler) sum(a, b *expr.Node) value {
	for range 2 {
		if b.Op == expr.OpPowInt && b.Power == 2 {
			return c.emit("sqrAdd", step{kind: binaryStep, binary: vector.SqrAdd}, c.value(b.Args[0]), c.value(a))
		}
		if form := expr.Peel(b, false); form.Core != b && form.Shift.Is(0) {
			return c.emit("addScaled", step{kind: addScaledStep, scale: form.Scale.Value}, c.value(form.Core), c.value(a))
		}
		a, b = b, a
	}
	return c.apply(expr.OpAdd, c.value(a), c.value(b))
}

func (c *compiler) wholePower(a value, n int) value {
	zero, one := c.constant(interval.Point(0)), c.constant(interval.Point(1))
	switch {
	case n < 0:
		return c.wholePower(c.apply(expr.OpDiv, one, a), -n)
	case n == 0: // 1, where a is defined
		return c.apply(expr.OpChoose, c.apply(expr.OpLess, a, a), one, one)
	case n <= 3:
		return c.oneSidedPower(a, n)
	case n%2 == 0:
		return c.oneSidedPower(c.oneSidedPower(a, 2), n/2)
	}
	// Both parts increase with a, so their sum has the range of the power.
	return c.apply(expr.OpAdd, c.oneSidedPower(c.apply(expr.OpMax, a, zero), n),
		c.oneSidedPower(c.apply(expr.OpMin, a, zero), n))
}

// oneSidedPower is aⁿ for n > 0; past n = 3 it is wide if a has both signs.
func (c *compiler) oneSidedPower(a value, n int) value {
	switch {
	case n == 1:
		return a
	case n == 3:
		return c.emit("cube", step{unary: vector.Cube}, a)
	case n%2 == 0:
		return c.emit("sqr", step{unary: vector.Sqr}, c.oneSidedPower(a, n/2))
	default:
		return c.apply(expr.OpMul, c.oneSidedPower(a, n-1), a)
	}
}

// realPower is exp(y·log a). With a constant y > 0 the base may reach zero.
func (c *compiler) realPower(a value, y *expr.Node) value {
	if y.IsConst() && vector.Scales(y.Value) && y.Value.Lo > 0 {
		log := c.emit("logFromZero", step{unary: func(dst, a vector.Span) { vector.Log(dst, a, 0) }}, a)
		return c.apply(expr.OpExp, c.scaled(log, y.Value, interval.Interval{}))
	}
	return c.apply(expr.OpExp, c.apply(expr.OpMul, c.value(y), c.apply(expr.OpLog, a)))
}

// allocate gives each step's result memory, reusing that of results which are
// no longer needed so that the working set stays small.
func (c *compiler) allocate() {
	lastUse := map[value]int{}
	for i, s := range c.steps {
		lastUse[s.dst] = i
		for _, a := range s.args {
			if _, computed := lastUse[a]; computed {
				lastUse[a] = i
			}
		}
	}
	for _, output := range c.outputs {
		delete(lastUse, output)
	}
	var spare []vector.Span
	for i, s := range c.steps {
		for _, a := range s.args {
			if last, ok := lastUse[a]; ok && last == i {
				spare = append(spare, *a)
				delete(lastUse, a)
			}
		}
		if len(spare) == 0 {
			spare = append(spare, vector.NewSpan(c.width))
		}
		*s.dst, spare = spare[len(spare)-1], spare[:len(spare)-1]
	}
}
