package grid

import (
	"fmt"

	"github.com/pincer/pincer/kernels/expr"
)

// The variables of formulas. A Problem uses the first four and the fields; a
// System has the indices I, J and K in place of the coordinates.
const (
	X expr.Var = iota
	Y
	Z
	U
	I
	J
	K
	M          // the point of a box from which a step is taken
	firstField = 16
)

// The sets of variables that depend on the place.
var (
	Indices = expr.SetOf(I, J, K)
	Fields  = ^expr.Set(1<<firstField - 1)
)

// FieldVar returns the variable that stands for a field. It is followed by
// three more, for the field one step further along each axis.
func FieldVar(field int) expr.Var { return firstField + 4*expr.Var(field) }

// A Point is the indices [i, j, k] of a grid point, with 0 for absent axes.
type Point [3]int

// Text shows the first dim indices.
func (p Point) Text(dim int) string {
	text := fmt.Sprint("[", p[0])
	for _, index := range p[1:dim] {
		text += fmt.Sprint(", ", index)
	}
	return text + "]"
}

// A Geometry says what x measures. Its value is the power of x to which the area of a face grows.
type Geometry int

// The geometries. In the last two, x is a radius and must not be negative.
const (
	Cartesian Geometry = iota
	Cylindrical
	Spherical
)

// A Problem is ∇·(K∇u) − Velocity·∇u = F. K may use u.
type Problem struct {
	Axes     []Axis // one to three
	Geometry Geometry
	F, K     *expr.Node
	Velocity []*expr.Node // nil, or one for each axis
	Inside   *expr.Node   // a truth, or nil for the whole box
	Outside  Side         // the value of points that are not proved inside
	Ranged   bool         // some constant stands for a range of values
	// Fields give measured values at grid points. A rank asks for none more
	// than FieldReach layers from its slab.
	Fields []func(Point) float64
}

// Interior returns the number of interior points.
func (p *Problem) Interior() int {
	n := 1
	for _, a := range p.Axes {
		n *= a.Points
	}
	return n
}

// FieldReach is how many layers beyond its slab a rank needs of each field.
const FieldReach = 2

// An Axis has Points interior points between two constant ends.
type Axis struct {
	Points   int
	From, To *expr.Node
	Sides    [2]Side
}

// A Side has either the Value of u (a Dirichlet condition), or Inflow = k·∂u/∂n with
// n pointing outward (Neumann, or Robin if that formula uses u).
type Side struct {
	Value, Inflow *expr.Node
	Key           string // what to call it in a Fault
}

// A Fault is a mistake in a problem that shows only at some of its points.
type Fault struct {
	Key     string // such as "equation.k"
	Message string
}

func (f *Fault) Error() string { return f.Key + ": " + f.Message }
