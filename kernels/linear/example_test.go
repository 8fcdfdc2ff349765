package linear_test

import (
	"fmt"

	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/kernels/linear"
	"github.com/pincer/pincer/kernels/matrix"
)

func ExampleSolve() {
	system := &matrix.System{A: matrix.Dense{N: 2, Values: []float64{2, 1, 1, 2}}, B: [][]float64{{1, 0}}}
	o, err := linear.Solve(locallink.Alone(), system, linear.Settings{Verify: true})
	fmt.Println(o.Bounds[0][0].Text(15), err)
	// Output: [0.666666666666666, 0.666666666666667] <nil>
}
