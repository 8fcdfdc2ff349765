package interval_test

import (
	"fmt"
	"math/big"

	"github.com/pincer/pincer/kernels/interval"
)

func Example() {
	tenth := interval.FromRat(big.NewRat(1, 10))
	fmt.Println(tenth)
	fmt.Println(tenth.Mul(interval.Pi()).Sin().Text(12))
	// Output:
	// [0.099999999999999991, 0.10000000000000001]
	// [0.309016994374, 0.309016994375]
}
