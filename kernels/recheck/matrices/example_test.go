package matrices_test

import (
	"fmt"

	"github.com/pincer/pincer/kernels/matrix"
	"github.com/pincer/pincer/kernels/recheck/matrices"
)

func ExampleSolution() {
	a, _ := matrix.Compress(matrix.Dense{N: 1, Values: []float64{4}})
	failure := matrices.Solution(&matrices.Claims{
		A: a, B: [][]float64{{1}},
		Lower: [][]float64{{0.3}}, X: [][]float64{{0.3}}, Upper: [][]float64{{0.4}},
	})
	fmt.Println(failure.Message)
	// Output: at x[1], the bounds [0.3, 0.4] miss the solution, 0.25
}
