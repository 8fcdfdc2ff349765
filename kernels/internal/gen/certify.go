package main

import "math"

// The kernels of the proof that a box around a guess holds a solution.

func certify() []*kernel {
	return []*kernel{
		describe("Widen", "stores x ± (delta·v + epsilon) for x = hi + lo, and returns the greatest\n"+
			"width among the unknowns. It needs delta·v + epsilon ≥ 0.", func() {
			dst, unknown, hi, lo := spanOf("dst"), unknownFlags().test(), doubles("hi").load(), doubles("lo").load()
			radius := fma(up, doubles("v").load(), scalar("delta"), scalar("epsilon"))
			dst.store(widest(bounds{add(down, hi, sub(down, lo, radius)), add(up, hi, add(up, lo, radius))}, unknown))
		}),
		describe("Hull", "stores the hull of a and b, and returns the greatest width among the unknowns.", func() {
			dst, unknown, a, b := spanOf("dst"), unknownFlags().test(), spanOf("a").load(), spanOf("b").load()
			dst.store(widest(bounds{smaller(b.lo, a.lo), larger(b.hi, a.hi)}.where(defined(b)), unknown))
		}),
		describe("Extremes", "returns the greatest of the widths, and of each end and its negative.\n"+
			"No lane may be undefined.", func() {
			x := spanOf("x").load()
			returnGreatest("width", sub(up, x.hi, x.lo))
			returnGreatest("lo", x.lo)
			returnGreatest("hi", x.hi)
			returnGreatest("negatedLo", neg(x.lo))
			returnGreatest("negatedHi", neg(x.hi))
		}),
		describe("Escapes", "reports whether x is not within box in some unknown.", func() {
			unknown, x, box := unknownFlags().test(), spanOf("x").load(), spanOf("box").load()
			returnAny("found", unless(unknown, both(atMost(box.lo, x.lo), atMost(x.hi, box.hi))))
		}),
		describe("Margin", "returns a delta for which, in every unknown,\n\n"+
			"\tdelta·(av + prime·v) + min(prime, 0)·epsilon ≥ max(r.Hi, −r.Lo),\n\n"+
			"or that some lane fails to have v ≥ 0, av + prime·v > 0 and both ends of r finite.", func() {
			unknown, r := unknownFlags(), spanOf("r")
			av, g, v := doubles("av").load(), doubles("prime").load(), doubles("v").load()
			jv, ends := fma(down, g, v, av), r.load()
			need := fma(up, larger(zero(), neg(g)), scalar("epsilon"), larger(neg(ends.lo), ends.hi))
			finite := less(add(anyway, abs(ends.lo), abs(ends.hi)), constant(math.Inf(1)))
			counts := unknown.test()
			good := both(both(counts, finite), both(atMost(zero(), v), less(zero(), jv)))
			returnGreatest("delta", pick(good, div(up, need, jv), zero()))
			returnAny("fails", unless(counts, good))
		}),
	}
}

// widest makes the kernel return the greatest width of x, which is +Inf if a
// unknown is undefined.
func widest(x bounds, unknown mask) bounds {
	returnGreatest("width", pick(unknown, smaller(sub(up, x.hi, x.lo), constant(math.Inf(1))), zero()))
	return x
}
