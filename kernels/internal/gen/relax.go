package main

import (
	"fmt"
	"math"
)

// The relaxation kernels narrow x in the lanes of unknowns. They never empty it:
// where their step does not apply, or its result is disjoint from x, they leave x
// alone and set skip to 1. They return whether any unknown was disjoint, changed
// or was skipped, and the width of the widest.

func relax() []*kernel {
	var kernels []*kernel
	for neighbours := 0; neighbours <= 6; neighbours += 2 {
		doc := fmt.Sprintf("narrows x to m − R/D, where R = %[1]d·m − Σq + fScale·f over\n"+
			"%[1]d neighbours and D = gScale·g + gShift > 0. It takes f and g Facing their scales.", neighbours)
		kernels = append(kernels, describe(fmt.Sprint("Newton", neighbours), doc, func() { newton(neighbours) }))
	}
	for neighbours := 2; neighbours <= 6; neighbours += 2 {
		for _, class := range []struct {
			name   string
			degree int
		}{{"Quadratic", 2}, {"Quartic", 4}} {
			doc := fmt.Sprintf("is Newton%d from the middle m of x, with c + m·Σ a_k·m^(k−1) ± |m|·Σ e_k·|m|^(k−1)\n"+
				"in place of fScale·f. For |m| ≤ reach, the e_k must cover the rounding of the first sum by\n"+
				"Horner's rule, and that must not overflow. Other lanes are skipped.", neighbours)
			kernels = append(kernels,
				describe(fmt.Sprint("Newton", class.name, neighbours), doc, func() { polynomialNewton(neighbours, class.degree) }))
		}
	}
	return append(kernels,
		describe("Middle", "stores a double inside each bounded x, near its middle.", func() {
			doubles("m").store(middle(spanOf("x").load()))
			streams("xLo", "xHi")
		}),
		describe("Reciprocal", "stores a double near 1/x, or NaN where that overflows.", func() {
			dst, y := doubles("dst"), div(anyway, one(), doubles("x").load())
			dst.store(thin(y).where(less(abs(y), constant(math.Inf(1)))).lo)
		}),
		describe("Centre", "stores m in the lanes of unknowns, and x in the others.", func() {
			dst, m, x := spanOf("dst"), doubles("m").load(), spanOf("x").load()
			dst.store(choose(unknownFlags().test(), thin(m), x))
		}),
		describe("Intersect", "narrows x to a, in the lanes of unknowns and where a is defined.", func() {
			t, a := newTarget(), spanOf("a").load()
			t.narrow(a, defined(a))
		}),
		describe("Eliminate", "is a forward step of Gaussian elimination on lines that lie side by\n"+
			"side. It turns the diagonal d into the inverse of the pivot, undefined unless that\n"+
			"is positive, and updates the right side r. −w is the entry before the diagonal, and\n"+
			"−wBefore the one after it in the row before.", eliminate),
		describe("Substitute", "is the backward step that follows Eliminate: it turns r into the\n"+
			"solution, from the solution after it, and narrows x to m less that.", substitute),
	)
}

// middle is at least x.lo, as both halves round up. Where halving a subnormal
// rounds, smaller keeps it at most x.hi.
func middle(x bounds) value {
	return smaller(fma(up, x.lo, constant(0.5), mul(up, x.hi, constant(0.5))), x.hi)
}

// A target is the box that a relaxation kernel narrows.
type target struct {
	x             span
	unknown, skip *array
}

func newTarget() target { return target{spanOf("x"), unknownFlags(), doubles("skip")} }

// narrow applies in the lanes of unknowns where all conditions hold.
func (t target) narrow(to bounds, conditions ...mask) {
	unknown, old := t.unknown.test(), t.x.load()
	applies := unknown
	for _, condition := range conditions {
		applies = both(applies, condition)
	}
	narrows := both(both(applies, atMost(to.lo, old.hi)), atMost(old.lo, to.hi))
	returnAny("disjoint", unless(applies, narrows))
	raised, lowered := both(narrows, less(old.lo, to.lo)), both(narrows, less(to.hi, old.hi))
	x := bounds{pick(raised, to.lo, old.lo), pick(lowered, to.hi, old.hi)}
	t.x.store(x)
	returnAny("changed", either(raised, lowered))
	skipped := unless(unknown, narrows)
	t.skip.store(pick(skipped, one(), zero()))
	returnAny("skipped", skipped)
	returnGreatest("width", pick(unknown, sub(up, x.hi, x.lo), zero()))
}

func newton(neighbours int) {
	t, m := newTarget(), doubles("m").load()
	f, fScale := spanOf("f"), intervalOf("fScale")
	g, gScale, gShift := spanOf("g"), intervalOf("gScale"), intervalOf("gShift")
	r := thin(zero())
	if neighbours > 0 {
		r = unitStencil(m, neighbours)
	}
	r = scaled(f.load(), fScale, r)
	t.step(m, r, scaled(g.load(), gScale, gShift), defined(r))
}

// unitStencil is n·m − Σq over n neighbours.
func unitStencil(m value, neighbours int) bounds {
	around := spanOf("q0").load()
	for i := 1; i < neighbours; i++ {
		around = sum(around, spanOf(fmt.Sprint("q", i)).load())
	}
	streams(fmt.Sprint("q", neighbours-1, "Lo"), fmt.Sprint("q", neighbours-1, "Hi"))
	n := constant(float64(neighbours))
	return bounds{fma(down, n, m, neg(around.hi)), fma(up, n, m, neg(around.lo))}
}

// step narrows the target to m − r/d, in the lanes where r holds.
func (t target) step(m value, r, d bounds, holds ...mask) {
	t.narrow(difference(thin(m), overPositive(r, d)), append(holds, less(zero(), d.lo))...)
}

// polynomialNewton evaluates the source at m in the kernel itself, so that neither passes through memory.
func polynomialNewton(neighbours, degree int) {
	t := newTarget()
	m := middle(t.x.load())
	size := abs(m)
	horner, radius := scalar(fmt.Sprint("a", degree)), scalar(fmt.Sprint("e", degree))
	for k := degree - 1; k > 0; k-- {
		horner = fma(anyway, horner, m, scalar(fmt.Sprint("a", k)))
		radius = fma(up, radius, size, scalar(fmt.Sprint("e", k)))
	}
	c := intervalOf("c")
	source := bounds{
		fma(down, horner, m, fma(down, neg(radius), size, c.lo)),
		fma(up, horner, m, fma(up, radius, size, c.hi)),
	}
	withinReach := atMost(size, scalar("reach"))
	g, gScale, gShift := spanOf("g"), intervalOf("gScale"), intervalOf("gShift")
	r := sum(source, unitStencil(m, neighbours))
	t.step(m, r, scaled(g.load(), gScale, gShift), withinReach, defined(r))
	streams("xLo", "xHi")
}

// With l = w/pivot of the row before, the pivot is d − l·wBefore and the right side
// r + l·(the one before). A point that is no unknown gets zeros, which cut the line.
func eliminate() {
	d, r, unknown := spanOf("d"), spanOf("r"), unknownFlags().test()
	w, wBefore := spanOf("w").load(), spanOf("wBefore").load()
	dBefore, rBefore := spanOf("dBefore").load(), spanOf("rBefore").load()
	l := bounds{mul(down, w.lo, dBefore.lo), mul(up, w.hi, dBefore.hi)}
	diagonal := d.load()
	pivot := bounds{fma(down, neg(l.hi), wBefore.hi, diagonal.lo), fma(up, neg(l.lo), wBefore.lo, diagonal.hi)}
	right := scaled(rBefore, l, r.load())
	inverse := bounds{div(down, one(), pivot.hi), div(up, one(), pivot.lo)}
	usable := both(less(constant(0x1p-1000), pivot.lo), less(sub(anyway, right.hi, right.lo), constant(math.Inf(1))))
	d.store(choose(unknown, inverse.where(usable), thin(zero())))
	r.store(choose(unknown, right, thin(zero())))
}

// An infinite end times a zero weight makes just one end NaN; the step is then
// skipped here and, as that end stays NaN, on the rest of the line.
func substitute() {
	t, m := newTarget(), doubles("m").load()
	r, inverse, w, after := spanOf("r"), spanOf("inverse"), spanOf("w"), spanOf("rAfter")
	step := scaled(scaled(after.load(), w.load(), r.load()), inverse.load(), thin(zero()))
	r.store(choose(t.unknown.test(), step, thin(zero())))
	t.narrow(difference(thin(m), step), defined(step))
}
