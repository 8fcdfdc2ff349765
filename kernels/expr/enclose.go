package expr

import (
	"math"

	"github.com/pincer/pincer/kernels/interval"
)

// A Box gives each variable an interval.
type Box interface {
	// At returns the interval of v, and whether v is known to be defined.
	At(v Var) (value interval.Interval, defined bool)
}

// Enclose returns an interval that holds every value that n takes in the box,
// and whether n is proved to be defined on all of the box. An empty interval
// proves that it is defined nowhere.
//
// It visits a shared part once for each use, so it is for formulas as they
// were typed and not for derivatives.
func Enclose(n *Node, box Box) (value interval.Interval, defined bool) {
	switch n.Op {
	case OpConst:
		return n.Value, true
	case OpVar:
		return box.At(n.Var)
	case OpChoose:
		return encloseChoice(n, box)
	}
	a, aDefined := Enclose(n.Args[0], box)
	b, bDefined := a, true
	if len(n.Args) > 1 {
		b, bDefined = Enclose(n.Args[1], box)
	}
	if n.Op == OpMeet {
		return a, aDefined
	}
	value, defined = n.Op.Enclose(a, b, n.Power)
	return value, defined && aDefined && bDefined
}

func encloseChoice(n *Node, box Box) (interval.Interval, bool) {
	truth, defined := Enclose(n.Args[0], box)
	value := interval.Empty()
	for i, possible := range [2]bool{truth.Hi > 0, truth.Lo < 1} {
		if possible {
			branch, branchDefined := Enclose(n.Args[1+i], box)
			value, defined = value.Hull(branch), defined && branchDefined
		}
	}
	return value, defined
}

var (
	totalUnary = [...]func(interval.Interval) interval.Interval{
		OpNeg: interval.Interval.Neg, OpAbs: interval.Interval.Abs, OpExp: interval.Interval.Exp,
		OpSin: interval.Interval.Sin, OpCos: interval.Interval.Cos, OpAtan: interval.Interval.Atan,
		OpSinh: interval.Interval.Sinh, OpCosh: interval.Interval.Cosh, OpTanh: interval.Interval.Tanh,
		OpAsinh: interval.Interval.Asinh, OpErf: interval.Interval.Erf, OpErfc: interval.Interval.Erfc,
		OpBernoulli: bernoulli,
	}
	totalBinary = [...]func(a, b interval.Interval) interval.Interval{
		OpAdd: interval.Interval.Add, OpSub: interval.Interval.Sub, OpMul: interval.Interval.Mul,
		OpMin: interval.Interval.Min, OpMax: interval.Interval.Max,
	}
)

// Enclose applies an operation of one or two arguments, and reports whether it
// is defined on all of them. Those of one argument ignore b.
func (op Op) Enclose(a, b interval.Interval, power int) (value interval.Interval, defined bool) {
	if a.IsEmpty() || b.IsEmpty() {
		return interval.Empty(), false
	}
	switch op {
	case OpAdd, OpSub, OpMul, OpMin, OpMax:
		return totalBinary[op](a, b), true
	case OpDiv:
		return a.Div(b), !b.Contains(0)
	case OpPowInt:
		return a.PowInt(power), power >= 0 || !a.Contains(0)
	case OpPow:
		if a.Lo < 0 && !between(b) || a.Contains(0) && b.Contains(0) {
			// A whole exponent would give the power a meaning. It is not proved
			// to have one, but neither may its values be left out.
			return interval.Entire(), false
		}
		return a.Pow(b), a.Lo > 0 || a.Lo == 0 && b.Lo > 0
	case OpSqrt:
		return a.Sqrt(), a.Lo >= 0
	case OpLog:
		return a.Log(), a.Lo > 0
	case OpTan:
		value = a.Tan()
		return value, value.IsBounded()
	case OpLess:
		return interval.Interval{Lo: truthOf(a.Hi < b.Lo), Hi: truthOf(a.Lo < b.Hi)}, true
	case OpDecided:
		return a, a.IsPoint()
	default:
		return totalUnary[op](a), true
	}
}

// between reports whether x lies strictly between two whole numbers.
func between(x interval.Interval) bool { return x.Hi < math.Ceil(x.Lo) }

func truthOf(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}
