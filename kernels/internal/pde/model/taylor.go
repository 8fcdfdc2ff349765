package model

import (
	"math/big"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
)

// An expansion builds the Taylor coefficients a_j = (∂ʲa/∂tʲ)/j! of formulas along one axis. They are
// formulas too, in the variables and in their jetVars. If a and a_j are proved defined on a box, then a has
// j continuous derivatives there: each rule is undefined where its operation may not be smooth.
type expansion struct {
	axis    int
	moving  expr.Set // the variables that change along the axis
	done    map[term]*expr.Node
	outer   map[term]*expr.Node
	degrees map[*expr.Node]int
}

// A term names a coefficient. Equal operations on the same arguments have one name, so that exp′ is exp.
type term struct {
	op       expr.Op
	args     [3]*expr.Node
	power, j int
}

func termOf(n *expr.Node, j int) term {
	t := term{op: n.Op, power: n.Power, j: j}
	copy(t.args[:], n.Args)
	return t
}

func newExpansion(axis int) *expansion {
	sources := expr.SetOf(firstParameter) - expr.SetOf(firstSource)
	return &expansion{
		axis: axis, moving: sources | expr.SetOf(grid.X+expr.Var(axis)),
		done: map[term]*expr.Node{}, outer: map[term]*expr.Node{}, degrees: map[*expr.Node]int{},
	}
}

func (e *expansion) moves(n *expr.Node) bool { return n.Uses&e.moving != 0 }

// degree returns that of n as a polynomial along the axis, or Nodes if it is none of a lower one.
func (e *expansion) degree(n *expr.Node) int {
	if !e.moves(n) {
		return 0
	}
	if degree, known := e.degrees[n]; known {
		return degree
	}
	degree := spline.Nodes
	switch op := n.Op; {
	case op == expr.OpVar && n.Var < firstSource:
		degree = 1
	case op == expr.OpVar:
		degree = spline.Degree
		if _, axis, order := Meaning(n.Var); axis == e.axis {
			degree -= order
		}
	case op == expr.OpNeg, op == expr.OpDiv && !e.moves(n.Args[1]):
		degree = e.degree(n.Args[0])
	case op == expr.OpAdd, op == expr.OpSub:
		degree = max(e.degree(n.Args[0]), e.degree(n.Args[1]))
	case op == expr.OpMul:
		degree = e.degree(n.Args[0]) + e.degree(n.Args[1])
	case op == expr.OpPowInt && n.Power > 0:
		degree = n.Power * e.degree(n.Args[0])
	}
	e.degrees[n] = min(degree, spline.Nodes)
	return e.degrees[n]
}

// coefficient returns n_j.
func (e *expansion) coefficient(n *expr.Node, j int) *expr.Node {
	switch {
	case j == 0:
		return n
	case e.degree(n) < min(j, spline.Nodes):
		return expr.Int(0)
	case n.Op == expr.OpVar:
		return expr.Variable(jetVar(n.Var, j))
	}
	name := termOf(n, j)
	if e.done[name] == nil {
		e.done[name] = e.rule(n, j)
	}
	return e.done[name]
}

func (e *expansion) rule(n *expr.Node, j int) *expr.Node {
	a, b := n.Args[0], n.Args[len(n.Args)-1]
	switch n.Op {
	case expr.OpNeg:
		return expr.Neg(e.coefficient(a, j))
	case expr.OpAdd, expr.OpSub:
		return n.With(e.coefficient(a, j), e.coefficient(b, j))
	case expr.OpMul: // (a·b)_j = Σ a_i·b_j₋ᵢ
		return e.convolution(a, b, 0, j, false)
	case expr.OpDiv: // from a = n·b
		return expr.Div(expr.Sub(e.coefficient(a, j), e.convolution(b, n, 1, j, false)), b)
	case expr.OpAbs:
		return e.choice(expr.Less(a, expr.Int(0)), expr.Neg(a), a, j)
	case expr.OpMin:
		return e.choice(expr.Less(b, a), b, a, j)
	case expr.OpMax:
		return e.choice(expr.Less(a, b), b, a, j)
	case expr.OpChoose:
		return e.choice(a, n.Args[1], b, j)
	case expr.OpPow:
		if e.moves(b) {
			return e.coefficient(expr.Apply(expr.OpExp, e.logarithm(n)), j)
		}
	}
	// n = g(a) has n′ = a′·g′(a), so n_j = Σ (i/j)·a_i·g′(a)_j₋ᵢ.
	return e.convolution(a, e.outerDerivative(n), 1, j, true)
}

// convolution returns Σ a_i·b_j₋ᵢ from i = first on, with each term times i/j if it is weighted.
func (e *expansion) convolution(a, b *expr.Node, first, j int, weighted bool) *expr.Node {
	sum := expr.Int(0)
	for i := first; i <= j; i++ {
		left, right := e.coefficient(a, i), e.coefficient(b, j-i)
		if left.Is(0) || right.Is(0) {
			continue
		}
		product := expr.Mul(left, right)
		if weighted {
			product = expr.Mul(expr.Rational(big.NewRat(int64(i), int64(j))), product)
		}
		sum = expr.Add(sum, product)
	}
	return sum
}

// choice is smooth only where its truth stays the same along the axis.
func (e *expansion) choice(truth, yes, no *expr.Node, j int) *expr.Node {
	if e.moves(truth) {
		truth = expr.Apply(expr.OpDecided, truth)
	}
	return expr.Choose(truth, e.coefficient(yes, j), e.coefficient(no, j))
}

// logarithm returns b·log a for the power aᵇ.
func (e *expansion) logarithm(power *expr.Node) *expr.Node {
	name := termOf(power, 0)
	if e.outer[name] == nil {
		e.outer[name] = expr.Mul(power.Args[1], expr.Apply(expr.OpLog, power.Args[0]))
	}
	return e.outer[name]
}

// outerDerivative returns g′(a) for n = g(a).
func (e *expansion) outerDerivative(n *expr.Node) *expr.Node {
	name := termOf(n, 0)
	if e.outer[name] == nil {
		g := n.With(append([]*expr.Node{expr.Variable(spareVar)}, n.Args[1:]...)...)
		e.outer[name] = expr.Substitute(expr.Derivative(g, spareVar), map[expr.Var]*expr.Node{spareVar: n.Args[0]})
	}
	return e.outer[name]
}
