package grid

import "github.com/pincer/pincer/kernels/expr"

// radius returns x/h at an index along x, which may lie between two points.
func (s *System) radius(i *expr.Node) *expr.Node {
	return expr.Add(expr.Div(s.Problem.Axes[0].From, s.Steps[0]), i)
}

// area returns A = 1, x or x² at an index along x, in units of the step.
func (s *System) area(i *expr.Node) *expr.Node {
	if s.Problem.Geometry == Cartesian {
		return expr.Int(1)
	}
	return expr.PowInt(s.radius(i), int(s.Problem.Geometry))
}

// meanArea returns the mean of A over a point's cell, which reaches half a step each way but not out of the domain.
func (s *System) meanArea() *expr.Node {
	if s.Problem.Geometry == Cartesian {
		return expr.Int(1)
	}
	inner := s.radius(expr.Choose(s.onSide(0, 0), index(0), expr.Sub(index(0), half)))
	outer := s.radius(expr.Choose(s.onSide(0, 1), index(0), expr.Add(index(0), half)))
	if s.Problem.Geometry == Cylindrical {
		return expr.Mul(half, expr.Add(inner, outer))
	}
	// (outer³ − inner³)/3(outer − inner)
	return expr.Div(expr.Add(expr.PowInt(inner, 2), expr.Mul(outer, expr.Add(inner, outer))), expr.Int(3))
}

// faceArea returns that of the face of a point's cell across an axis. For x, the face is at the index i.
func (s *System) faceArea(axis int, i *expr.Node) *expr.Node {
	if axis == 0 {
		return expr.Mul(s.cellVolume(axis), s.area(i))
	}
	return expr.Mul(s.cellVolume(axis), s.meanArea())
}

// halfway returns a formula half a step further along an axis, where a field has the mean of its
// values at the two points.
func (s *System) halfway(n *expr.Node, axis int) *expr.Node {
	moved := map[expr.Var]*expr.Node{I + expr.Var(axis): expr.Add(index(axis), half)}
	for field := range s.Problem.Fields {
		v := FieldVar(field)
		moved[v] = expr.Mul(half, expr.Add(expr.Variable(v), expr.Variable(v+1+expr.Var(axis))))
	}
	return expr.Substitute(n, moved)
}

// faces returns the links along an axis, for the conductivity unit·k. By Scharfetter and Gummel's scheme,
//
//	w = area·k·B(±t)/h²,   t = b·h/k,   B(t) = t/(eᵗ − 1),
//
// with + for the point after. So ∂w/∂k = area·(B(t) − t·B′(t))/h² = area·B(t)·B(−t)/h², both ways.
func (s *System) faces(k, unit *expr.Node, axis int) (before, after Face) {
	shape := s.faceArea(axis, expr.Add(index(0), half))
	if axis > 0 {
		shape = expr.Mul(expr.PowInt(expr.Div(s.Steps[0], s.Steps[axis]), 2), shape)
	}
	k = s.halfway(k, axis)
	quasilinear, slope := k.Has(U), expr.Mul(shape, expr.Derivative(k, U))
	if quasilinear { // then a weight is defined only where k is positive, and continuous in u
		k = expr.Strict(k, expr.SetOf(U))
		k = expr.Choose(expr.Less(expr.Int(0), k), k, expr.Div(expr.Int(1), expr.Int(0)))
	}
	diffusive := expr.Mul(shape, k)
	after = Face{Weight: s.withinGrid(diffusive, axis), K: k}
	before = after
	if s.Problem.Velocity != nil && !s.Problem.Velocity[axis].Is(0) {
		b := s.halfway(s.Indexed(s.Problem.Velocity[axis]), axis)
		t := expr.Div(expr.Mul(expr.Div(s.Steps[axis], unit), b), k)
		downstream, upstream := expr.Apply(expr.OpBernoulli, t), expr.Apply(expr.OpBernoulli, expr.Neg(t))
		after.Weight = s.withinGrid(expr.Mul(diffusive, downstream), axis)
		before.Weight = s.withinGrid(expr.Mul(diffusive, upstream), axis)
		slope = expr.Mul(slope, expr.Mul(downstream, upstream))
	}
	if quasilinear {
		after.Slope = s.withinGrid(slope, axis)
		before.Slope = after.Slope
	}
	return before, after
}

// withinGrid makes a face's formula 0 where the face is beyond a Neumann or Robin side.
func (s *System) withinGrid(n *expr.Node, axis int) *expr.Node {
	sides := s.Problem.Axes[axis].Sides
	if sides[0].Value == nil {
		n = expr.Choose(expr.Less(index(axis), expr.Int(0)), expr.Int(0), n)
	}
	if sides[1].Value == nil {
		n = expr.Choose(s.onSide(axis, 1), expr.Int(0), n)
	}
	return n
}
