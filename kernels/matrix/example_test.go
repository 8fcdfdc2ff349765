package matrix_test

import (
	"fmt"

	"github.com/pincer/pincer/kernels/matrix"
)

func ExampleCompress() {
	a, err := matrix.Compress(matrix.Dense{N: 2, Values: []float64{1, 0, 3, 4}})
	fmt.Println(a.Entries(), a.Below, a.Above, err)
	// Output: 3 1 0 <nil>
}
