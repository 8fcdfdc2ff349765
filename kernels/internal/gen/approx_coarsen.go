package main

import (
	"fmt"
	"math"
)

// The kernels that make coarse grids; package vcycle explains them. They work in
// single precision, and a point is unknown where its flag is 1 and Dirichlet where it is 0.

func coarsen() []*kernel {
	return []*kernel{
		describeSingle("ProlongWeights", "stores a/(a + b) and b/(a + b) at the unknowns, and else 0.", func() {
			ofA, ofB, a, b := singles("ofA"), singles("ofB"), singles("a").load(), singles("b").load()
			sum := add(nearest, a, b)
			counts := both(isUnknown("unknown"), less(zero(), sum))
			ofA.store(pick(counts, div(nearest, a, sum), zero()))
			ofB.store(pick(counts, div(nearest, b, sum), zero()))
		}),
		describeSingle("RestrictWeights", "stores in/max(a + b, (in + otherIn)/2) at the unknowns, and else 0.", func() {
			dst, in, otherIn := singles("dst"), singles("in").load(), singles("otherIn").load()
			sum := larger(add(nearest, singles("a").load(), singles("b").load()), mean(in, otherIn))
			dst.store(pick(both(isUnknown("unknown"), less(zero(), sum)), div(nearest, in, sum), zero()))
		}),
		describeSingle("JoinFaces", "stores the weight from a kept point to the next, over a dropped one.", func() {
			dst, near, far, prolong := singles("dst"), singles("near").load(), singles("far").load(), singles("prolong").load()
			kept, dropped, next := isUnknown("kept"), isUnknown("dropped"), isUnknown("next")
			dst.store(pick(dropped, mul(nearest, near, prolong), pick(kept, pick(next, zero(), near), far)))
		}),
		describeSingle("AddCut", "adds w to dst where the dropped point is Dirichlet and the next is unknown.", func() {
			dst, w, dropped := singles("dst"), singles("w").load(), isUnknown("dropped")
			dst.store(add(nearest, dst.load(), pick(unless(isUnknown("next"), dropped), w, zero())))
		}),
		describeSingle("AddLumped", "adds to dst w times the mean prolongation weight of the unknowns at its ends.", func() {
			dst, w := singles("dst"), singles("w").load()
			prolong := add(nearest, singles("prolong").load(), singles("endProlong").load())
			ends := add(nearest, singles("unknown").load(), singles("endUnknown").load())
			dst.store(add(nearest, dst.load(), pick(less(zero(), ends), div(nearest, mul(nearest, w, prolong), ends), zero())))
		}),
		describeSingle("SumWeights", "stores the sum of the weights at the unknowns, and else −Inf.", func() {
			dst, unknown, sum := singles("dst"), isUnknown("unknown"), singles("sink").load()
			for i := range 6 {
				sum = add(nearest, sum, singles(fmt.Sprint("w", i)).load())
			}
			dst.store(pick(unknown, sum, constant(math.Inf(-1))))
		}),
	}
}

func isUnknown(name string) mask { return less(zero(), singles(name).load()) }
