package projection_test

import (
	"fmt"

	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/kernels/matrix"
	"github.com/pincer/pincer/kernels/projection"
)

func ExampleDense() {
	s, err := projection.Dense(locallink.Alone(), matrix.Dense{N: 2, Values: []float64{2, 1, 1, 2}}, [][]float64{{4, 5}}, projection.Options{})
	fmt.Println(s.X, s.Values, err)
	// Output: [[1 2]] [2 1.5] <nil>
}
