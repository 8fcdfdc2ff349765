package grid

import (
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/interval"
)

// A Balance has the terms of a cell's balance, in the problem's own units and with the geometry's full measure:
//
//	Volume·f = Σ Links + Σ Inflows.
//
// At an unknown that is the system's equation. Unlike the system's formulas, these also hold
// on Dirichlet sides, where they leave out what passes through those. U is the value at the point.
type Balance struct {
	Volume *expr.Node
	// Links are area·k·B(d·b·h/k)·(M − U)/h, with d = −1 for the point before and +1 for the point after
	// along each axis. M is the value there. They are in the indices of the earlier of the two points.
	Links [6]*expr.Node
	// Inflows are area·k·∂u/∂n on each Neumann or Robin side, and nil on the others.
	Inflows [6]*expr.Node
}

// Balance returns the terms of the balance of any point's cell.
func (s *System) Balance() Balance {
	b := Balance{Volume: expr.Mul(s.extent(noAxis), s.meanArea())}
	u, neighbour := expr.Variable(U), expr.Variable(M)
	atMean := map[expr.Var]*expr.Node{U: expr.Mul(half, expr.Add(u, neighbour))}
	for axis, a := range s.Problem.Axes {
		area := func(i *expr.Node) *expr.Node {
			if axis == 0 {
				return expr.Mul(s.extent(axis), s.area(i))
			}
			return expr.Mul(s.extent(axis), s.meanArea())
		}
		k := expr.Substitute(s.halfway(s.Indexed(s.Problem.K), axis), atMean)
		diffusive := expr.Mul(expr.Div(area(expr.Add(index(0), half)), s.Steps[axis]), k)
		for end, side := range a.Sides {
			conductance := diffusive
			if s.Problem.Velocity != nil && !s.Problem.Velocity[axis].Is(0) {
				velocity := s.halfway(s.Indexed(s.Problem.Velocity[axis]), axis)
				signedStep := expr.Mul(expr.Int(2*end-1), s.Steps[axis])
				t := expr.Div(expr.Mul(signedStep, velocity), k)
				conductance = expr.Mul(diffusive, expr.Apply(expr.OpBernoulli, t))
			}
			b.Links[2*axis+end] = expr.Mul(conductance, expr.Sub(neighbour, u))
			if side.Inflow != nil {
				b.Inflows[2*axis+end] = expr.Mul(area(index(0)), s.Indexed(side.Inflow))
			}
		}
	}
	return b
}

// extent returns the product of a cell's lengths, which are halved on every side, times the factor
// 1, 2π·hx or 4π·hx² that turns area and meanArea into the full measure. One axis may be left out.
func (s *System) extent(without int) *expr.Node {
	scale, fraction := expr.Int(1), expr.Int(1)
	if power := int(s.Problem.Geometry); power > 0 {
		angle := expr.Mul(expr.Int(2*power), expr.Constant(interval.Pi()))
		scale = expr.Mul(angle, expr.PowInt(s.Steps[0], power))
	}
	for axis := range s.Dim {
		if axis != without {
			along := expr.Choose(s.onSide(axis, 0), half, expr.Choose(s.onSide(axis, 1), half, expr.Int(1)))
			scale = expr.Mul(scale, s.Steps[axis])
			fraction = expr.Mul(fraction, along)
		}
	}
	return expr.Mul(scale, fraction)
}
