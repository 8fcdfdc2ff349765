package handmade

import (
	"cmp"
	"context"
	"strings"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/pde/model"
	"github.com/pincer/pincer/kernels/internal/pde/patch"
	"github.com/pincer/pincer/kernels/interval"
)

// A Sketch is a problem as text, with "; " between the items of a list. Formulas may use p, which ranges from 1 to 1.25.
type Sketch struct {
	Domain     string // "from, to" for each axis; the unit interval if it is empty
	Geometry   grid.Geometry
	F, K       string // 0 and 1 if they are empty
	Velocity   string
	Sides      string // from xmin on: a value, or "flux " and an inflow. The last serves for the rest, and outside the shape
	Inside     string
	Integrands string
}

// The unit boxes, for a Sketch's Domain.
const (
	Square = "0, 1; 0, 1"
	Cube   = "0, 1; 0, 1; 0, 1"
)

var scope = expr.Scope{
	"x": expr.Variable(grid.X), "y": expr.Variable(grid.Y), "z": expr.Variable(grid.Z), "u": expr.Variable(grid.U),
	"p": expr.Constant(interval.Interval{Lo: 1, Hi: 1.25}),
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Formula parses one, which must be well formed.
func Formula(text string) *expr.Node { return must(expr.Parse(text, scope)) }

// Formulas parses a list, or gives nil for an empty text.
func Formulas(list string) (all []*expr.Node) {
	for text := range strings.SplitSeq(list, "; ") {
		if text != "" {
			all = append(all, Formula(text))
		}
	}
	return all
}

// Value returns that of a formula at a point, to about the last place.
func Value(n *expr.Node, point []float64) float64 {
	var box model.Box
	for axis, x := range point {
		box[axis] = interval.Point(x)
	}
	value, _ := expr.Enclose(n, box)
	return value.Mid()
}

func side(text string) grid.Side {
	if inflow, ok := strings.CutPrefix(text, "flux "); ok {
		return grid.Side{Inflow: Formula(inflow), Key: "boundary"}
	}
	return grid.Side{Value: Formula(text), Key: "boundary"}
}

// Problem returns the sketch's, with so many interior points along each axis.
func (s Sketch) Problem(points int) *grid.Problem {
	p := &grid.Problem{Geometry: s.Geometry, Velocity: Formulas(s.Velocity)}
	p.F, p.K = Formula(cmp.Or(s.F, "0")), Formula(cmp.Or(s.K, "1"))
	sides := strings.Split(s.Sides, "; ")
	for axis, ends := range strings.Split(cmp.Or(s.Domain, "0, 1"), "; ") {
		from, to, _ := strings.Cut(ends, ", ")
		a := grid.Axis{Points: points, From: Formula(from), To: Formula(to)}
		for end := range a.Sides {
			a.Sides[end] = side(sides[min(2*axis+end, len(sides)-1)])
		}
		p.Axes = append(p.Axes, a)
	}
	if s.Inside != "" {
		p.Inside, p.Outside = Formula("if("+s.Inside+", 1, 0)"), side(sides[len(sides)-1])
	}
	return p
}

// Layout returns that of the sketch's problem.
func (s Sketch) Layout() *patch.Layout { return must(patch.Cut(s.Problem(1), Formulas(s.Integrands))) }

// OnRanks runs a program on so many, and returns what each has found.
func OnRanks[T any](ranks int, program func(comm.Comm) (T, error)) ([]T, error) {
	found := make([]T, ranks)
	err := locallink.New(ranks, locallink.Faults{}).Run(context.Background(), func(w *comm.World) (err error) {
		found[w.Rank()], err = program(w)
		return err
	})
	return found, err
}
