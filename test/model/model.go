package model

import (
	"fmt"
	"iter"
	"math"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/interval"
)

// Formula parses a formula in x, y, z and u, which must be well formed.
func Formula(text string) *expr.Node {
	v := expr.Variable
	n, err := expr.Parse(text, expr.Scope{"x": v(grid.X), "y": v(grid.Y), "z": v(grid.Z), "u": v(grid.U)})
	if err != nil {
		panic(err)
	}
	return n
}

// System returns that of Δu = f on the unit box, with the given boundary values.
func System(f, boundary string, points ...int) *grid.System {
	p, side := &grid.Problem{F: Formula(f), K: expr.Int(1)}, grid.Side{Value: Formula(boundary), Key: "boundary"}
	for _, n := range points {
		p.Axes = append(p.Axes, grid.Axis{Points: n, From: expr.Int(0), To: expr.Int(1), Sides: [2]grid.Side{side, side}})
	}
	return grid.Discretise(p)
}

// Varied returns small systems, by name, that between them take every path of the stencil.
func Varied(f string) map[string]*grid.System {
	dirichlet := grid.Side{Value: Formula("1 + x"), Key: "boundary"}
	neumann, robin := grid.Side{Inflow: Formula("0.5")}, grid.Side{Inflow: Formula("2*(1 - u)")}
	changes := map[string]func(*grid.Problem){
		"unit weights": func(*grid.Problem) {},
		"long cells":   func(p *grid.Problem) { p.Axes[0].To = Formula("2.3") },
		"materials":    func(p *grid.Problem) { p.K = Formula("if(x < 0.4, 10, 1 + x^2)") },
		"shape":        func(p *grid.Problem) { p.Inside = expr.Less(Formula("0.1"), Formula("abs(x - 0.5)")) },
		"flow": func(p *grid.Problem) {
			p.Velocity = []*expr.Node{Formula("90*(x - 0.4)"), Formula("7*x*y"), Formula("-3")}[:len(p.Axes)]
		},
		"k(u)": func(p *grid.Problem) { p.K = Formula("2 + x + tanh(u)") },
		"radius": func(p *grid.Problem) {
			p.Geometry, p.Axes[0].Sides[0] = grid.Cylindrical, grid.Side{Inflow: expr.Int(0)}
		},
		"sides": func(p *grid.Problem) { p.Axes[len(p.Axes)-1].Sides = [2]grid.Side{neumann, robin} },
	}
	systems := map[string]*grid.System{}
	for name, change := range changes {
		for _, points := range [][]int{{37}, {23, 23}, {9, 9, 9}} {
			p := &grid.Problem{F: Formula(f), K: expr.Int(1), Outside: dirichlet}
			for _, n := range points {
				sides := [2]grid.Side{dirichlet, dirichlet}
				p.Axes = append(p.Axes, grid.Axis{Points: n, From: expr.Int(0), To: expr.Int(1), Sides: sides})
			}
			change(p)
			systems[fmt.Sprint(name, points)] = grid.Discretise(p)
		}
	}
	return systems
}

// Points yields all of a box.
func Points(box grid.Box) iter.Seq[grid.Point] {
	return func(yield func(grid.Point) bool) {
		for p := range box.Rows {
			for ; p[0] < box[0].Hi; p[0]++ {
				if !yield(p) {
					return
				}
			}
		}
	}
}

// Agree reports whether two enclosures overlap, and have the same ends but for rounding.
func Agree(a, b interval.Interval) bool {
	tolerance := 1e-12 * max(a.Mag(), 1)
	return !a.Intersect(b).IsEmpty() && math.Abs(a.Lo-b.Lo) < tolerance && math.Abs(a.Hi-b.Hi) < tolerance
}

// Box returns a start box.
func Box(lo, hi string) [2]*expr.Node { return [2]*expr.Node{Formula(lo), Formula(hi)} }
