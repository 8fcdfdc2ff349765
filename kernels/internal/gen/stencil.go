package main

import "fmt"

// The stencil kernels add Σ w·(c − q), for a point c and its neighbours q, to a.
// Differences come first: between near numbers they are exact.

func stencil() []*kernel {
	kernels := []*kernel{
		describe("ApplyFace", "stores a + w·(c − q), for w ≥ 0 and bounded c and q. If w is not bounded,\n"+
			"an end may be NaN.", func() {
			dst, a, w, c, q := spanOf("dst"), spanOf("a"), spanOf("w"), spanOf("c"), spanOf("q")
			dst.store(scaled(difference(c.load(), q.load()), w.load(), a.load()))
		}),
	}
	for axes := 1; axes <= 3; axes++ {
		doc := fmt.Sprintf("stores scale·a + w·Σ(c − q) over %d neighbours, for w > 0 and a.Facing(scale).", 2*axes)
		kernels = append(kernels, describe(fmt.Sprint("Apply", 2*axes), doc, func() {
			dst, a, scale, w, c := spanOf("dst"), spanOf("a"), intervalOf("scale"), intervalOf("w"), thin(doubles("c").load())
			var total bounds
			for axis := range axes {
				before, after := spanOf(fmt.Sprint("q", 2*axis)), spanOf(fmt.Sprint("q", 2*axis+1))
				along := sum(difference(c, before.load()), difference(c, after.load()))
				if axis > 0 {
					along = sum(total, along)
				}
				total = along
			}
			dst.store(scaled(a.load(), scale, scaled(total, w, thin(zero()))))
			streams(fmt.Sprint("q", 2*axes-1, "Lo"))
		}))
		doc = fmt.Sprintf("is Scale, and then ApplyFace for each of %d neighbours of a thin c.", 2*axes)
		kernels = append(kernels, describe(fmt.Sprint("ApplyFaces", 2*axes), doc, func() {
			dst, a, scale, c := spanOf("dst"), spanOf("a"), intervalOf("scale"), thin(doubles("c").load())
			total := scaled(a.load(), scale, thin(zero()))
			for face := range 2 * axes {
				w, q := spanOf(fmt.Sprint("w", face)), spanOf(fmt.Sprint("q", face))
				total = scaled(difference(c, q.load()), w.load(), total)
			}
			dst.store(total)
			streams(fmt.Sprint("q", 2*axes-1, "Lo"))
		}))
	}
	return kernels
}
