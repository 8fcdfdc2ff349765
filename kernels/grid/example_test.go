package grid_test

import (
	"fmt"

	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/test/model"
)

func ExampleDiscretise() {
	side := grid.Side{Value: model.Formula("0")}
	axis := grid.Axis{Points: 3, From: model.Formula("0"), To: model.Formula("1"), Sides: [2]grid.Side{side, side}}
	system := grid.Discretise(&grid.Problem{Axes: []grid.Axis{axis, axis}, F: model.Formula("u"), K: model.Formula("1")})
	fmt.Println(system.Unknowns.Len(), system.Steps[0].Value)
	// Output: 9 [0.25, 0.25]
}
