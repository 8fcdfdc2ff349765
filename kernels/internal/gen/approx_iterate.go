package main

import (
	"fmt"
	"math"
)

// These kernels carry Newton's method between its iterate, in doubles, and the
// cycle, in single precision. They round to nearest and only make guesses.

func iterate() []*kernel {
	return []*kernel{
		describe("Pack", "stores wLo·a.Lo + wHi·a.Hi + shift at the unknowns and 0 in the others. It\n"+
			"returns the largest size of that, of its negative part and of the width of a, and\n"+
			"whether some unknown is not finite; it stores 0 there.", func() {
			pack(func() value { return scalar("shift") })
		}),
		describe("PackResidual4", "is Pack with Σw·(c − q) for the shift, and one w for each axis.",
			func() { pack(applyConstant(2)) }),
		describe("PackResidual6", "is PackResidual4 in three dimensions.", func() { pack(applyConstant(3)) }),
		describe("Correct", "adds alpha·p to u, and returns the largest sizes of the step and the sum.", func() {
			u := doubles("u")
			step := mul(nearest, scalar("alpha"), singles("p").load())
			sum := add(nearest, u.load(), step)
			u.store(sum)
			streams("u", "p")
			returnSizes(step, sum)
		}),
		describe("CorrectPair", "is Correct for u = hi + lo. It keeps hi a multiple of the spacing of\n"+
			"the doubles near anchor, which is far larger, so that differences of hi are exact.", func() {
			hi, lo, anchor := doubles("hi"), doubles("lo"), scalar("anchor")
			step, old := mul(nearest, scalar("alpha"), singles("p").load()), hi.load()
			rest := add(nearest, lo.load(), step)
			sum := sub(nearest, add(nearest, add(nearest, old, rest), anchor), anchor)
			hi.store(sum)
			lo.store(add(nearest, sub(nearest, old, sum), rest))
			streams("hi", "lo", "p")
			returnSizes(step, sum)
		}),
		describe("Blend", "stores a + t·(b − a).", func() {
			dst, a := doubles("dst"), doubles("a").load()
			dst.store(fma(nearest, sub(nearest, doubles("b").load(), a), scalar("t"), a))
		}),
	}
}

func pack(shift func() value) {
	dst, unknown, a := singles("dst"), unknownFlags().test(), spanOf("a").load()
	wLo, wHi := scalar("wLo"), scalar("wHi")
	x := fma(nearest, wLo, a.lo, fma(nearest, wHi, a.hi, shift()))
	good := both(unknown, less(abs(x), constant(math.Inf(1))))
	x = pick(good, x, zero())
	dst.store(larger(smaller(x, constant(1e30)), constant(-1e30)))
	returnGreatest("largest", abs(x))
	returnGreatest("lowest", neg(x))
	returnGreatest("width", pick(good, sub(nearest, a.hi, a.lo), zero()))
	returnAny("undefined", unless(unknown, good))
	streams("dst", "unknown")
}

func applyConstant(axes int) func() value {
	return func() value {
		c, total := doubles("c").load(), zero()
		for axis := range axes {
			w := scalar(fmt.Sprint("w", axis))
			before, after := doubles(fmt.Sprint("q", 2*axis)), doubles(fmt.Sprint("q", 2*axis+1))
			total = fma(nearest, w, add(nearest, sub(nearest, c, before.load()), sub(nearest, c, after.load())), total)
		}
		streams(fmt.Sprint("q", 2*axes-1))
		return total
	}
}

func returnSizes(step, sum value) {
	returnGreatest("step", larger(abs(step), zero()))
	returnGreatest("size", larger(abs(sum), zero()))
}
