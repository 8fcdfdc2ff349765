package expr

import (
	"math/big"

	"github.com/pincer/pincer/kernels/interval"
)

// An Op is what a node computes.
type Op uint8

// The operations. A truth is 0 or 1, and is enclosed by [0, 1] where it cannot
// be decided.
const (
	OpConst Op = iota
	OpVar
	OpNeg
	OpAdd
	OpSub
	OpMul
	OpDiv
	OpPowInt
	OpPow
	OpSqrt
	OpExp
	OpLog
	OpSin
	OpCos
	OpTan
	OpAtan
	OpSinh
	OpCosh
	OpTanh
	OpAbs
	OpMin
	OpMax
	OpLess      // the truth of a < b
	OpDecided   // a truth, but undefined where it cannot be decided
	OpChoose    // b where the truth a holds, else c
	OpMeet      // one number, of which b may give a second enclosure
	OpBernoulli // a/(eᵃ − 1), and 1 at 0
	OpAsinh
	OpErf
	OpErfc
)

// A Var names a variable; callers number them from 0.
type Var int

// A Set is a set of variables. Those from 63 on count as one.
type Set uint64

const lastVar = 63

// SetOf returns the set of the given variables.
func SetOf(vars ...Var) (s Set) {
	for _, v := range vars {
		s |= 1 << min(v, lastVar)
	}
	return s
}

// A Node is a formula. Its fields must not be changed.
type Node struct {
	Op    Op
	Args  []*Node
	Uses  Set
	Var   Var               // of OpVar
	Power int               // of OpPowInt
	Value interval.Interval // of OpConst
	Exact *big.Rat          // of OpConst, if it is known to be this rational

	// origin is the operation that gave a constant which is not rational, and steps counts all that went into it.
	origin *Node
	steps  int
}

// Variable returns the formula v.
func Variable(v Var) *Node { return &Node{Op: OpVar, Var: v, Uses: SetOf(v)} }

// Rational returns the constant r.
func Rational(r *big.Rat) *Node { return &Node{Op: OpConst, Value: interval.FromRat(r), Exact: r} }

// pi is one node, so that it is the Same in all formulas.
var pi = Constant(interval.Pi())

// Int returns the constant n.
func Int(n int) *Node { return Rational(big.NewRat(int64(n), 1)) }

// Number returns the constant x, which is finite.
func Number(x float64) *Node { return Constant(interval.Point(x)) }

// Constant returns a constant of which it is only known that it lies in x.
func Constant(x interval.Interval) *Node {
	n := &Node{Op: OpConst, Value: x}
	if x.IsPoint() {
		n.Exact = new(big.Rat).SetFloat64(x.Lo)
	}
	return n
}

// IsConst reports whether n is a constant that is proved to be defined.
func (n *Node) IsConst() bool { return n.Op == OpConst }

// Is reports whether n is the constant x.
func (n *Node) Is(x float64) bool { return n.IsConst() && n.Value == interval.Point(x) }

// Has reports whether n uses any of the variables.
func (n *Node) Has(vars ...Var) bool { return n.Uses&SetOf(vars...) != 0 }

// Apply returns the operation, other than OpPowInt, applied to the arguments.
func Apply(op Op, args ...*Node) *Node { return build(Node{Op: op, Args: args}) }

// Neg returns −a.
func Neg(a *Node) *Node { return Apply(OpNeg, a) }

// Add returns a + b.
func Add(a, b *Node) *Node { return Apply(OpAdd, a, b) }

// Sub returns a − b.
func Sub(a, b *Node) *Node { return Apply(OpSub, a, b) }

// Mul returns a·b.
func Mul(a, b *Node) *Node { return Apply(OpMul, a, b) }

// Div returns a/b.
func Div(a, b *Node) *Node { return Apply(OpDiv, a, b) }

// PowInt returns aⁿ.
func PowInt(a *Node, n int) *Node { return build(Node{Op: OpPowInt, Args: []*Node{a}, Power: n}) }

// Less returns the truth of a < b.
func Less(a, b *Node) *Node { return Apply(OpLess, a, b) }

// Choose returns yes where the truth holds and no elsewhere.
func Choose(truth, yes, no *Node) *Node { return Apply(OpChoose, truth, yes, no) }

// With returns the operation of n applied to other arguments.
func (n *Node) With(args ...*Node) *Node { return build(Node{Op: n.Op, Args: args, Power: n.Power}) }

func build(n Node) *Node {
	if simpler := n.simplified(); simpler != nil {
		return simpler
	}
	constant := true
	for _, a := range n.Args {
		n.Uses |= a.Uses
		constant = constant && a.IsConst()
	}
	if !constant {
		return &n
	}
	if r := n.rational(); r != nil {
		return Rational(r)
	}
	if value, defined := Enclose(&n, nil); defined {
		return folded(&n, value)
	}
	return &n
}

// A constant remembers its origin up to so many steps, so that comparing two is quick.
const mostSteps = 64

// folded returns the constant that an operation on constants gives.
func folded(operation *Node, value interval.Interval) *Node {
	c, steps := Constant(value), 1
	for _, a := range operation.Args {
		steps += a.steps
	}
	if steps <= mostSteps {
		c.origin, c.steps = operation, steps
	}
	return c
}

// simplified returns a shorter formula with the same values and domain, or nil.
func (n *Node) simplified() *Node {
	a, b := n.Args[0], n.Args[min(1, len(n.Args)-1)]
	switch op := n.Op; {
	case op == OpAdd && a.Is(0), op == OpMul && a.Is(1), op == OpChoose && a.Is(1):
		return b
	case (op == OpAdd || op == OpSub) && b.Is(0), (op == OpMul || op == OpDiv) && b.Is(1), op == OpPowInt && n.Power == 1:
		return a
	case op == OpChoose && a.Is(0):
		return n.Args[2]
	case op == OpNeg && a.Op == OpNeg:
		return a.Args[0]
	case op == OpMul && a.Op == OpVar && b.Op == OpVar && a.Var == b.Var:
		return PowInt(a, 2)
	case op == OpPow && b.IsConst() && b.Value.IsPoint() && b.Value.Mag() < 1<<30 && b.Exact.IsInt():
		return PowInt(a, int(b.Value.Lo))
	case op == OpPow && b.Is(0.5):
		return Apply(OpSqrt, a)
	case op == OpPow && b.Op == OpChoose && isSmall(a): // so that a whole exponent is seen to be one
		return Choose(b.Args[0], Apply(OpPow, a, b.Args[1]), Apply(OpPow, a, b.Args[2]))
	}
	return nil
}

// isSmall reports whether n, written out in full, is short enough to be repeated.
func isSmall(n *Node) bool {
	const mostNodes = 64
	parts := []*Node{n}
	for i := 0; i < len(parts) && len(parts) <= mostNodes; i++ {
		parts = append(parts, parts[i].Args...)
	}
	return len(parts) <= mostNodes
}
