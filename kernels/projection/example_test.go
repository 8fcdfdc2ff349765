package projection_test

import (
	"fmt"

	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/kernels/matrix"
	"github.com/pincer/pincer/kernels/projection"
)

func ExampleDense() {
	a := matrix.Dense{N: 2, Values: []float64{2, 1, 1, 2}}
	s, err := projection.Dense(locallink.Alone(), a, [][]float64{{4, 5}}, projection.Options{})
	fmt.Println(s.X, s.Values, err)
	// Output: [[1 2]] [2 1.5] <nil>
}
