package main

import (
	"fmt"
	"math"
)

// The kernels that make coarse grids; package cycle explains them. They work in
// singles, and a point is free where its flag is 1 and given where it is 0.

func coarsen() []*kernel {
	return []*kernel{
		describeSingle("Shares", "stores a/(a + b) and b/(a + b) at the free points, and else 0.", func() {
			ofA, ofB, a, b := singles("ofA"), singles("ofB"), singles("a").load(), singles("b").load()
			sum := add(nearest, a, b)
			counts := both(isFree("free"), less(zero(), sum))
			ofA.store(pick(counts, div(nearest, a, sum), zero()))
			ofB.store(pick(counts, div(nearest, b, sum), zero()))
		}),
		describeSingle("JoinFaces", "stores the weight from a kept point to the next, over a dropped one.", func() {
			dst, near, far, share := singles("dst"), singles("near").load(), singles("far").load(), singles("share").load()
			kept, dropped, next := isFree("kept"), isFree("dropped"), isFree("next")
			dst.store(pick(dropped, mul(nearest, near, share), pick(kept, pick(next, zero(), near), far)))
		}),
		describeSingle("AddCut", "adds w to dst where the dropped point is given and the next is free.", func() {
			dst, w, dropped := singles("dst"), singles("w").load(), isFree("dropped")
			dst.store(add(nearest, dst.load(), pick(unless(isFree("next"), dropped), w, zero())))
		}),
		describeSingle("AddShare", "adds to dst w times the mean share of the free points at its ends.", func() {
			dst, w := singles("dst"), singles("w").load()
			shares := add(nearest, singles("share").load(), singles("endShare").load())
			ends := add(nearest, singles("free").load(), singles("endFree").load())
			dst.store(add(nearest, dst.load(), pick(less(zero(), ends), div(nearest, mul(nearest, w, shares), ends), zero())))
		}),
		describeSingle("Rest", "stores the sum of the weights at the free points, and else −Inf.", func() {
			dst, free, sum := singles("dst"), isFree("free"), singles("sink").load()
			for i := range 6 {
				sum = add(nearest, sum, singles(fmt.Sprint("w", i)).load())
			}
			dst.store(pick(free, sum, constant(math.Inf(-1))))
		}),
	}
}

func isFree(name string) mask { return less(zero(), singles(name).load()) }
