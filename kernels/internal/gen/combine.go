package main

import "fmt"

// This kernel adds four multiples of arrays at once, which is half of a B-spline's terms.

const combinedTerms = 4

func combine() []*kernel {
	doc := "stores b + Σ c·a over four terms, for bounded c ≥ 0 and bounded a."
	return []*kernel{describe("AddScaled4", doc, func() {
		dst, total := spanOf("dst"), spanOf("b").load()
		for i := range combinedTerms {
			c, a := intervalOf(fmt.Sprint("c", i)), spanOf(fmt.Sprint("a", i))
			total = scaled(a.load(), c, total)
		}
		dst.store(total)
	})}
}
