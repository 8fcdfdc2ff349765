package multigrid_test

import (
	"fmt"

	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/multigrid"
	"github.com/pincer/pincer/test/model"
)

func ExampleSolve() {
	system := model.System("u + u^2", "1", 30, 30)
	o, err := multigrid.Solve(locallink.Alone(), system, new(grid.Goal), nil)
	fmt.Println(o.Exists, o.Unique, err)
	// Output: true true <nil>
}
