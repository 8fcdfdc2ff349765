package recheck_test

import (
	"fmt"

	"github.com/pincer/pincer/kernels/expr/syntax"
	"github.com/pincer/pincer/kernels/recheck"
)

func ExampleGrid() {
	number := func(text string) *syntax.Tree {
		tree, _ := syntax.Parse(text, syntax.Scope{}, syntax.Value)
		return tree
	}
	// With u″ = 8 and zero at both ends, the one unknown is −1.
	side := recheck.Side{Value: number("0")}
	problem := &recheck.Problem{Axes: []recheck.Axis{{Points: 1, Sides: [2]recheck.Side{side, side}}}, F: number("8")}
	for _, ends := range [][2]float64{{-1.5, -0.5}, {-0.75, -0.5}} {
		claims := &recheck.Claims{Lower: []float64{0, ends[0], 0},
			Upper: []float64{0, ends[1], 0}, Minimum: ends, Maximum: ends, Mean: ends}
		fmt.Println(recheck.Grid(problem, claims) == nil)
	}
	// Output:
	// true
	// false
}
