package main

import "math"

// These kernels carry Newton's method between its iterate, in doubles, and the
// cycle, in singles. They round to nearest and only make guesses.

func iterate() []*kernel {
	return []*kernel{
		describe("Pack", "stores wLo·a.Lo + wHi·a.Hi + shift in the free lanes and 0 in the others. It\n"+
			"returns the largest size of that, of its negative part and of the width of a, and\n"+
			"whether some free lane is not finite; it stores 0 there.", func() {
			dst, free, a := singles("dst"), flags("free").test(), spanOf("a").load()
			x := fma(nearest, scalar("wLo"), a.lo, fma(nearest, scalar("wHi"), a.hi, scalar("shift")))
			good := both(free, less(abs(x), constant(math.Inf(1))))
			x = pick(good, x, zero())
			dst.store(larger(smaller(x, constant(1e30)), constant(-1e30)))
			returnGreatest("largest", abs(x))
			returnGreatest("lowest", neg(x))
			returnGreatest("width", pick(good, sub(nearest, a.hi, a.lo), zero()))
			returnAny("undefined", unless(free, good))
		}),
		describe("Correct", "adds alpha·p to u, and returns the largest sizes of the step and the sum.", func() {
			u := doubles("u")
			step := mul(nearest, scalar("alpha"), singles("p").load())
			sum := add(nearest, u.load(), step)
			u.store(sum)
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
			returnSizes(step, sum)
		}),
		describe("Blend", "stores a + t·(b − a).", func() {
			dst, a := doubles("dst"), doubles("a").load()
			dst.store(fma(nearest, sub(nearest, doubles("b").load(), a), scalar("t"), a))
		}),
	}
}

func returnSizes(step, sum value) {
	returnGreatest("step", larger(abs(step), zero()))
	returnGreatest("size", larger(abs(sum), zero()))
}
