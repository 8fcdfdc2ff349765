package model

import (
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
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

// Box returns a start box.
func Box(lo, hi string) [2]*expr.Node { return [2]*expr.Node{Formula(lo), Formula(hi)} }
