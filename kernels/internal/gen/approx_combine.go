package main

import "fmt"

// These kernels serve the collocation of splines, in double precision.

func approximateCombine() []*kernel {
	return []*kernel{
		describe("AddMultiples4", "stores b + Σ c·a over four terms.", func() {
			dst, total := doubles("dst"), doubles("b").load()
			for i := range combinedTerms {
				total = fma(nearest, scalar(fmt.Sprint("c", i)), doubles(fmt.Sprint("a", i)).load(), total)
			}
			dst.store(total)
		}),
		describe("MultiplyAdd", "stores b + c·a.", func() {
			dst, b := doubles("dst"), doubles("b").load()
			dst.store(fma(nearest, doubles("c").load(), doubles("a").load(), b))
		}),
	}
}
