package quotient

import (
	"math"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/interval"
)

// An Enclosure is what is proved of a formula on an interval of its variable.
type Enclosure struct {
	Value interval.Interval // holds its values, wherever it is defined
	// Total says that it is defined and continuous on the whole interval. Connected says only that
	// the points at which it is defined form an interval, and that it is continuous on that.
	Total, Connected bool
	Slope            interval.Interval // holds its difference quotients, if it is Connected
}

// Constants encloses a part of a formula that does not use its variable, and reports whether that is defined.
type Constants func(*expr.Node) (interval.Interval, bool)

// A Formula is ready to be enclosed. One goroutine at a time may use it.
type Formula struct {
	whole  *expr.Node
	v      expr.Var
	primes map[*expr.Node]*expr.Node // g′(v), for each part g(a)

	// Where a root stands more than once, as in √u/(1 + √u), the rules would meet ∞ − ∞. So the formula is
	// also taken as outer(v, y) with y = root(v), whose quotients are in ∂outer/∂v + ∂outer/∂y·root′.
	// With y free, outer may jump where a choice does not. But the whole is continuous, and between such places
	// the chain rule holds; so of outer it is only needed that it is defined.
	root, outer *expr.Node
	y           expr.Var
}

// New prepares a formula in v. It must not use the spare variable.
func New(n *expr.Node, v, spare expr.Var) *Formula {
	f := &Formula{whole: expr.Strict(n, expr.SetOf(v)), v: v, y: spare, primes: map[*expr.Node]*expr.Node{}}
	f.outer = expr.Rewrite(f.whole, func(part *expr.Node) *expr.Node {
		isRoot := part.Op == expr.OpSqrt || part.Op == expr.OpPow
		if f.root == nil && isRoot && part.Has(v) {
			f.root = part
		}
		if isRoot && f.root != nil && expr.Same(part, f.root) {
			return expr.Variable(spare)
		}
		return nil
	})
	return f
}

// Over encloses the formula on an interval, which may be unbounded.
func (f *Formula) Over(x interval.Interval, constants Constants) Enclosure {
	one := interval.Point(1)
	by := func(n *expr.Node, v, y Enclosure) Enclosure {
		return (&walk{f, constants, v, y, map[*expr.Node]Enclosure{}}).enclose(n)
	}
	moving, fixed := total(x, one), total(x, interval.Interval{})
	found := by(f.whole, moving, Enclosure{})
	if f.root == nil || !found.Connected || found.Slope.Lo >= 0 {
		return found
	}
	root := by(f.root, moving, Enclosure{})
	byV := by(f.outer, moving, total(root.Value, interval.Interval{}))
	byY := by(f.outer, fixed, total(root.Value, one))
	if root.Connected && !root.Value.IsEmpty() && byV.Total && byY.Total {
		found.Slope = found.Slope.Intersect(byV.Slope.Add(byY.Slope.Mul(root.Slope)))
	}
	return found
}

func total(value, slope interval.Interval) Enclosure {
	return Enclosure{Value: value, Slope: slope, Total: true, Connected: true}
}

// A walk encloses each part of a formula once.
type walk struct {
	formula   *Formula
	constants Constants
	v, y      Enclosure
	known     map[*expr.Node]Enclosure
}

func (w *walk) enclose(n *expr.Node) Enclosure {
	e, done := w.known[n]
	if done {
		return e
	}
	e = w.compute(n)
	if e.Value.IsEmpty() || e.Slope.IsEmpty() { // there are no two values to take a quotient of
		e.Slope = interval.Interval{}
	}
	w.known[n] = e
	return e
}

func (w *walk) compute(n *expr.Node) Enclosure {
	switch {
	case !n.Has(w.formula.v, w.formula.y):
		value, defined := w.constants(n)
		return Enclosure{Value: value, Total: defined, Connected: true}
	case n.Op == expr.OpVar && n.Var == w.formula.v:
		return w.v
	case n.Op == expr.OpVar:
		return w.y
	case n.Op == expr.OpChoose:
		return w.choose(n)
	}
	a, b := w.enclose(n.Args[0]), w.enclose(n.Args[len(n.Args)-1])
	value, defined := n.Op.Enclose(a.Value, b.Value, n.Power)
	e := Enclosure{Value: value, Total: defined && a.Total && b.Total, Connected: a.Connected && b.Connected}
	if !defined && !value.IsEmpty() {
		e.Connected = e.Connected && hasOnePiece(n, a, b)
	}
	e.Slope = w.slope(n, a, b, value)
	return e
}

// choose relies on expr.Strict: a truth that may be either, and is defined, chooses between branches that meet.
func (w *walk) choose(n *expr.Node) Enclosure {
	truth := w.enclose(n.Args[0])
	if truth.Value.IsPoint() {
		e := w.enclose(n.Args[2-int(truth.Value.Lo)])
		e.Total = e.Total && truth.Total
		e.Connected = e.Connected && truth.Connected
		return e
	}
	yes, no := w.enclose(n.Args[1]), w.enclose(n.Args[2])
	e := Enclosure{Value: yes.Value.Hull(no.Value), Slope: yes.Slope.Hull(no.Slope)}
	e.Total = truth.Total && yes.Total && no.Total
	e.Connected = e.Total
	if holds, nearly := w.nearlyDecided(n.Args[0]); nearly && e.Total {
		e.Slope = no.Slope
		if holds {
			e.Slope = yes.Slope
		}
	}
	if !n.Args[0].Has(w.formula.v, w.formula.y) { // one of the branches holds throughout
		e.Connected = yes.Connected && no.Connected
	}
	return e
}

// nearlyDecided returns the value of a comparison in the variable, if it has that everywhere but where its two
// sides are equal. There the branches meet, so one of them is the whole choice.
func (w *walk) nearlyDecided(truth *expr.Node) (holds, nearly bool) {
	switch {
	case !truth.Has(w.formula.v):
		return false, false
	case truth.Op == expr.OpSub && truth.Args[0].Is(1):
		holds, nearly = w.nearlyDecided(truth.Args[1])
		return !holds, nearly
	case truth.Op != expr.OpLess:
		return false, false
	}
	return true, w.enclose(truth.Args[0]).Value.Hi <= w.enclose(truth.Args[1]).Value.Lo
}

// hasOnePiece reports whether an operation, which may be undefined for some values of its
// arguments, is defined on an interval. That is so if it needs a monotone argument to have one sign.
func hasOnePiece(n *expr.Node, a, b Enclosure) bool {
	monotone := func(e Enclosure) bool { return e.Slope.Lo >= 0 || e.Slope.Hi <= 0 }
	oneSided := func(e Enclosure) bool { return monotone(e) && (e.Value.Lo >= 0 || e.Value.Hi <= 0) }
	switch n.Op {
	case expr.OpSqrt, expr.OpLog:
		return monotone(a)
	case expr.OpPow:
		isFraction := n.Args[1].IsConst() && b.Value.Hi < math.Ceil(b.Value.Lo)
		return monotone(a) && isFraction
	case expr.OpDiv:
		return oneSided(b)
	case expr.OpPowInt:
		return oneSided(a)
	}
	return false
}

// slope returns the quotients of an operation, given its arguments' enclosures and its value.
func (w *walk) slope(n *expr.Node, a, b Enclosure, value interval.Interval) interval.Interval {
	switch n.Op {
	case expr.OpNeg:
		return a.Slope.Neg()
	case expr.OpAdd:
		return a.Slope.Add(b.Slope)
	case expr.OpSub:
		return a.Slope.Sub(b.Slope)
	case expr.OpMul:
		return a.Slope.Mul(b.Value).Add(a.Value.Mul(b.Slope))
	case expr.OpDiv:
		return a.Slope.Sub(value.Mul(b.Slope)).Div(b.Value)
	case expr.OpAbs:
		return pick(a.Value.Hi <= 0, a.Slope.Neg(), a.Value.Lo >= 0, a.Slope)
	case expr.OpMin:
		return pick(a.Value.Hi <= b.Value.Lo, a.Slope, b.Value.Hi <= a.Value.Lo, b.Slope)
	case expr.OpMax:
		return pick(a.Value.Lo >= b.Value.Hi, a.Slope, b.Value.Lo >= a.Value.Hi, b.Slope)
	case expr.OpLess, expr.OpDecided, expr.OpMeet:
		return interval.Entire()
	case expr.OpPow:
		if n.Args[1].Has(w.formula.v, w.formula.y) { // aᵇ = e^(b·log a)
			if !(a.Value.Lo > 0) {
				return interval.Entire()
			}
			return value.Mul(b.Slope.Mul(a.Value.Log()).Add(b.Value.Mul(a.Slope).Div(a.Value)))
		}
		// Where it is connected, the base is not negative. This form of b·aᵇ⁻¹ holds for any exponent.
		return b.Value.Mul(nonNegative(a.Value).Pow(b.Value.Sub(interval.Point(1)))).Mul(a.Slope)
	case expr.OpSqrt, expr.OpLog:
		a.Value = nonNegative(a.Value)
	}
	prime, _ := expr.Enclose(w.formula.prime(n), at(a.Value))
	return prime.Mul(a.Slope)
}

func nonNegative(x interval.Interval) interval.Interval {
	return x.Intersect(interval.Interval{Hi: math.Inf(1)})
}

// pick returns the one of two slopes that holds throughout, or else their hull.
func pick(isFirst bool, first interval.Interval, isSecond bool, second interval.Interval) interval.Interval {
	switch {
	case isFirst:
		return first
	case isSecond:
		return second
	}
	return first.Hull(second)
}

// prime returns g′(v) for a part g(a).
func (f *Formula) prime(n *expr.Node) *expr.Node {
	if f.primes[n] == nil {
		f.primes[n] = expr.Derivative(n.With(expr.Variable(f.v)), f.v)
	}
	return f.primes[n]
}

// at is an expr.Box with one variable.
type at interval.Interval

func (x at) At(expr.Var) (interval.Interval, bool) { return interval.Interval(x), true }
