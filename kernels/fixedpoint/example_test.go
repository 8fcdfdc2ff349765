package fixedpoint_test

import (
	"fmt"

	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/kernels/fixedpoint"
	"github.com/pincer/pincer/kernels/matrix"
)

func ExampleSolve() {
	a, _ := matrix.Compress(matrix.Dense{N: 1, Values: []float64{0.5}})
	system := &matrix.System{A: a, B: [][]float64{{1}}, Uncertainty: 0.1}
	o, err := fixedpoint.Solve(locallink.Alone(), system, a, fixedpoint.Settings{})
	fmt.Printf("%.4f %v\n", o.Box, err)
	// Output: [1.6364 2.4444] <nil>
}
