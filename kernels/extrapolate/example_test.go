package extrapolate_test

import (
	"fmt"

	"github.com/pincer/pincer/kernels/extrapolate"
)

func ExampleReducedRank() {
	// A linear iteration that creeps toward (10, 4). From the fourth on, its iterates add nothing new.
	iterates := [][]float64{{0, 0}}
	for x := iterates[0]; len(iterates) < 7; iterates = append(iterates, x) {
		x = []float64{0.9*x[0] + 1, 0.5*x[1] + 2}
	}
	fmt.Printf("%.9f\n", extrapolate.ReducedRank(iterates[:4]))
	fmt.Printf("%.9f\n", extrapolate.ReducedRank(iterates))
	fmt.Println(extrapolate.ReducedRank([][]float64{{1, 2}, {1, 2}, {1, 2}}))
	// Output:
	// [10.000000000 4.000000000]
	// [10.000000000 4.000000000]
	// [1 2]
}

func ExampleHenrici() {
	// Three points and the gradients there of (x − 1)² + 5(y + 2)².
	points := [][]float64{{0, 0}, {3, 1}, {2, -1}}
	gradients := [][]float64{{-2, 20}, {4, 30}, {2, 10}}
	fmt.Printf("%.9f\n", extrapolate.Henrici(points, gradients))
	// Output: [1.000000000 -2.000000000]
}
