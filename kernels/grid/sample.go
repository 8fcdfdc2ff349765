package grid

import (
	"fmt"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/interval"
)

// A Sample evaluates a formula of the place at single points, as sharply as can
// be: what intervals leave open there is decided in rational arithmetic.
type Sample struct {
	system          *System
	formula, strict *expr.Node
	at              Point
}

// Sample prepares a formula in indices and fields.
func (s *System) Sample(n *expr.Node) *Sample {
	return &Sample{system: s, formula: n, strict: expr.Strict(n, Indices|Fields)}
}

// Value encloses the formula at p, and reports whether it is proved defined there.
func (s *Sample) Value(p Point) (interval.Interval, bool) {
	s.at = p
	if value, defined := expr.Enclose(s.strict, s); defined || value.IsEmpty() {
		return value, defined
	}
	exact := expr.Rewrite(s.formula, func(n *expr.Node) *expr.Node {
		if n.Op != expr.OpVar {
			return nil
		}
		value, _ := s.At(n.Var)
		return expr.Constant(value)
	})
	return expr.Enclose(exact, nil)
}

// At implements expr.Box for the point being sampled.
func (s *Sample) At(v expr.Var) (interval.Interval, bool) {
	return interval.Point(s.system.Variable(v, s.at)), true
}

// Variable returns the value at p of an index or a field.
func (s *System) Variable(v expr.Var, p Point) float64 {
	if v < firstField {
		return float64(p[v-I])
	}
	field, shift := int(v-firstField)/4, int(v-firstField)%4
	if shift > 0 {
		p[shift-1]++
	}
	return s.Problem.Fields[field](p)
}

// A dirichletValue is that of a side, ready to be sampled.
type dirichletValue struct {
	*Sample
	key string
}

func (s *System) prepare(side Side) dirichletValue {
	if side.Value == nil {
		return dirichletValue{}
	}
	return dirichletValue{s.Sample(s.Indexed(side.Value)), side.Key}
}

// Given returns the Dirichlet value at a grid point that is no unknown. If it is on more
// than one side, the earliest axis counts. One goroutine at a time may call it.
func (s *System) Given(p Point, inside bool) (interval.Interval, error) {
	from := s.outside
	for axis := s.Dim - 1; axis >= 0 && inside; axis-- {
		if !s.Unknowns[axis].Has(p[axis]) {
			from = s.sides[axis][min(p[axis], 1)]
		}
	}
	value, defined := from.Value(p)
	if !defined || !value.IsBounded() {
		return value, s.FaultAt(from.key, "is not defined, or not finite,", p)
	}
	return value, nil
}

// GivenAlong encloses the value of the earliest Dirichlet side that a point is on and that runs along an
// axis, and reports whether that is proved defined. It is empty if there is none, or it is proved undefined.
func (s *System) GivenAlong(p Point, along int) (value interval.Interval, defined bool) {
	for axis := range s.Dim {
		if axis != along && !s.Unknowns[axis].Has(p[axis]) {
			return s.sides[axis][min(p[axis], 1)].Value(p)
		}
	}
	return interval.Empty(), false
}

// FaultAt returns the fault that something is wrong with a key at a point.
func (s *System) FaultAt(key, what string, p Point) *Fault {
	return &Fault{key, fmt.Sprintf("%s at %s; change the formula or the grid", what, s.Describe(p))}
}

// Describe names a point by its indices and its coordinates.
func (s *System) Describe(p Point) string {
	text := "point " + p.Text(s.Dim) + " ("
	for axis := range s.Dim {
		x, _ := s.Sample(s.coordinates[X+expr.Var(axis)]).Value(p)
		text += fmt.Sprintf("%c = %.6g, ", "xyz"[axis], x.Mid())
	}
	return text[:len(text)-2] + ")"
}
