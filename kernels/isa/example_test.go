package isa_test

import (
	"fmt"

	"github.com/pincer/pincer/kernels/isa"
)

func ExampleNamed() {
	fmt.Println(isa.Named("portable"))
	_, err := isa.Named("neon")
	fmt.Println(err)
	// Output:
	// portable <nil>
	// unknown kernel "neon"; choose avx512, avx2 or portable
}
