package grid

import (
	"math/big"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/partition"
)

// A Box is a range of indices along each axis.
type Box [3]partition.Range

// Has reports whether p lies in the box.
func (b Box) Has(p Point) bool { return b[0].Has(p[0]) && b[1].Has(p[1]) && b[2].Has(p[2]) }

// Len returns the number of points.
func (b Box) Len() int { return b[0].Len() * b[1].Len() * b[2].Len() }

// Offset returns where a point is in a C array of the box.
func (b Box) Offset(p Point) int {
	return ((p[2]-b[2].Lo)*b[1].Len()+p[1]-b[1].Lo)*b[0].Len() + p[0] - b[0].Lo
}

// Rows visits the first point of each row along x, in the order of C arrays.
func (b Box) Rows(visit func(Point) bool) {
	for k := b[2].Lo; k < b[2].Hi && b[0].Len() > 0; k++ {
		for j := b[1].Lo; j < b[1].Hi; j++ {
			if !visit(Point{b[0].Lo, j, k}) {
				return
			}
		}
	}
}

// A System is the finite system of a problem.
type System struct {
	Problem *Problem
	Dim     int
	// Points is the whole grid, and Unknowns the part that is on no Dirichlet
	// side. Those of them that are not proved Inside are Dirichlet points too.
	Points, Unknowns Box
	Inside           *expr.Node
	Source           *expr.Node
	// Weights link each point to the next along an axis. They are 0 where that
	// would leave the grid through a Neumann or Robin side.
	Weights [3]*expr.Node
	// Faces are the links to the point before and the point after, along each axis.
	Faces [6]Face
	// Steps are the distances between points.
	Steps [3]*expr.Node
	Facts Facts

	coordinates map[expr.Var]*expr.Node
	sides       [3][2]dirichletValue
	outside     dirichletValue
}

// A Face is a point's link to one neighbour. Its formulas are in the indices of the earlier
// of the two points, and in them U is the mean of their values.
type Face struct {
	Weight *expr.Node
	Slope  *expr.Node // ∂Weight/∂U, or nil unless the system is Quasilinear
	K      *expr.Node // the conductivity there, up to a positive factor
}

// Facts are what holds of a system's weights beyond their being positive. Code that
// relies on one checks it, and otherwise takes a general path or refuses.
type Facts struct {
	Symmetric   bool // w_pq = w_qp, so a point's weight to the one before is that point's to the next
	Constant    bool // each axis has one weight, both ways; then every side is a Dirichlet side
	Unit        bool // every weight is exactly 1
	Quasilinear bool // the weights depend on u
}

const noAxis = -1

var half = expr.Rational(big.NewRat(1, 2))

// Discretise returns the system of a problem.
//
// Each equation is multiplied by the volume of its point's cell,
// which makes the weights symmetric, and by hx²/k if k is constant, or else by
// hx², which makes the usual ones exactly 1.
func Discretise(p *Problem) *System {
	s := &System{Problem: p, Dim: len(p.Axes), coordinates: map[expr.Var]*expr.Node{}}
	for axis := range s.Points {
		s.Points[axis], s.Unknowns[axis] = partition.Range{Hi: 1}, partition.Range{Hi: 1}
	}
	for axis, a := range p.Axes {
		s.Points[axis].Hi = a.Points + 2
		s.Unknowns[axis] = s.Points[axis]
		if a.Sides[0].Value != nil {
			s.Unknowns[axis].Lo++
		}
		if a.Sides[1].Value != nil {
			s.Unknowns[axis].Hi--
		}
		s.Steps[axis] = expr.Div(expr.Sub(a.To, a.From), expr.Int(a.Points+1))
		s.coordinates[X+expr.Var(axis)] = a.coordinate(index(axis))
	}
	s.Inside, s.outside = s.Indexed(p.Inside), s.prepare(p.Outside)

	scale, k := expr.PowInt(s.Steps[0], 2), s.Indexed(p.K)
	unit := expr.Int(1)
	if k.IsConst() {
		unit, k = k, expr.Int(1)
	}
	scale = expr.Div(scale, unit)
	source := expr.Mul(expr.Mul(s.cellVolume(noAxis), s.meanArea()), s.Indexed(p.F))
	for axis, a := range p.Axes {
		s.Faces[2*axis], s.Faces[2*axis+1] = s.faces(k, unit, axis)
		s.Weights[axis] = s.Faces[2*axis+1].Weight
		for end, side := range a.Sides {
			s.sides[axis][end] = s.prepare(side)
			if side.Inflow != nil && !side.Inflow.Is(0) {
				area := s.faceArea(axis, index(0))
				inflow := expr.Mul(expr.Div(area, s.Steps[axis]), s.Indexed(side.Inflow))
				source = expr.Sub(source, expr.Choose(s.onSide(axis, end), inflow, expr.Int(0)))
			}
		}
	}
	s.Source = expr.Mul(scale, source)
	s.Facts = Facts{Symmetric: true, Constant: true, Unit: true, Quasilinear: k.Has(U)}
	for axis, w := range s.Weights[:s.Dim] {
		symmetric := w == s.Faces[2*axis].Weight
		s.Facts.Symmetric = s.Facts.Symmetric && symmetric
		s.Facts.Constant = s.Facts.Constant && symmetric && w.IsConst()
		s.Facts.Unit = s.Facts.Unit && symmetric && w.Is(1)
	}
	return s
}

func index(axis int) *expr.Node { return expr.Variable(I + expr.Var(axis)) }

// coordinate is (a·(n − i) + b·i)/n. With the denominators of a and b cleared,
// the numerator is usually exact, and the one division is as tight as can be.
func (a Axis) coordinate(i *expr.Node) *expr.Node {
	n, common := expr.Int(a.Points+1), expr.Int(1)
	if a.From.Exact != nil && a.To.Exact != nil {
		if d := new(big.Int).Mul(a.From.Exact.Denom(), a.To.Exact.Denom()); d.IsInt64() {
			common = expr.Rational(new(big.Rat).SetInt(d))
		}
	}
	numerator := expr.Add(expr.Mul(expr.Mul(common, a.From), expr.Sub(n, i)), expr.Mul(expr.Mul(common, a.To), i))
	// Adding 0·i keeps the divisor from being turned into a rounded factor.
	return expr.Div(numerator, expr.Add(expr.Mul(common, n), expr.Mul(expr.Int(0), i)))
}

// Indexed returns a formula of the problem in terms of indices; nil stays nil.
func (s *System) Indexed(n *expr.Node) *expr.Node {
	if n == nil {
		return nil
	}
	return expr.Substitute(n, s.coordinates)
}

// onSide is the truth that an index is at or beyond one end of its axis.
func (s *System) onSide(axis, end int) *expr.Node {
	if end == 0 {
		return expr.Less(index(axis), expr.Int(1))
	}
	return expr.Less(expr.Int(s.Problem.Axes[axis].Points), index(axis))
}

// cellVolume is the volume of a point's cell as a fraction of a whole cell: it is halved by
// each Neumann or Robin side that the point is on. One axis may be left out, for a face's area.
func (s *System) cellVolume(without int) *expr.Node {
	volume := expr.Int(1)
	for axis, a := range s.Problem.Axes {
		along := expr.Int(1)
		for end, side := range a.Sides {
			if side.Value == nil && axis != without {
				along = expr.Choose(s.onSide(axis, end), half, along)
			}
		}
		volume = expr.Mul(volume, along)
	}
	return volume
}

// Uniform reports whether each axis has the same weight everywhere.
func (s *System) Uniform() bool { return s.Facts.Constant }

// Layers returns the indices of unknowns along the last axis, which slabs cut.
func (s *System) Layers() partition.Range { return s.Unknowns[s.Dim-1] }

// Cut returns the part of a box that lies in the layers.
func (s *System) Cut(b Box, layers partition.Range) Box {
	b[s.Dim-1] = b[s.Dim-1].Intersect(layers)
	return b
}

// WithSides returns the layers of a slab and the sides of the grid next to it.
func (s *System) WithSides(own partition.Range) partition.Range {
	all, layers := s.Points[s.Dim-1], own
	if own.Len() > 0 && own.Lo == s.Layers().Lo {
		layers.Lo = all.Lo
	}
	if own.Len() > 0 && own.Hi == s.Layers().Hi {
		layers.Hi = all.Hi
	}
	return layers
}
