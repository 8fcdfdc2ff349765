package main

import "math"

// unary describes a kernel that stores f(a) in dst, and binary one that stores
// f(a, b). In all kernels dst may be one of the arguments.
func unary(name, doc string, f func(a bounds) bounds) *kernel {
	return describe(name, doc, func() {
		dst, a := spanOf("dst"), spanOf("a")
		dst.store(f(a.load()))
	})
}

func binary(name, doc string, f func(a, b bounds) bounds) *kernel {
	return describe(name, doc, func() {
		dst, a, b := spanOf("dst"), spanOf("a"), spanOf("b")
		dst.store(f(a.load(), b.load()))
	})
}

func arithmetic() []*kernel {
	return []*kernel{
		describe("Fill", "stores x in every lane.", func() { doubles("dst").store(scalar("x")) }),
		describe("AnyUndefined", "reports whether some lane is undefined.", func() {
			a := spanOf("a").load()
			returnAny("found", unless(atMost(zero(), zero()), defined(a)))
		}),
		binary("Add", "stores a + b.", sum),
		binary("Sub", "stores a − b.", difference),
		binary("Mul", "stores a·b. It is undefined where a factor overflowed.", product),
		binary("Div", "stores a/b. It is undefined where b holds zero.", quotient),
		unary("Sqr", "stores a².", square),
		binary("SqrAdd", "stores a² + b.", func(a, b bounds) bounds {
			size := magnitude(a)
			return bounds{fma(down, size.lo, size.lo, b.lo), fma(up, size.hi, size.hi, b.hi)}
		}),
		unary("Cube", "stores a³.", func(a bounds) bounds { return increasing(a, odd(cube)) }),
		unary("Sqrt", "stores √a. It is undefined where a reaches below zero.", root),
		unary("Abs", "stores |a|.", magnitude),
		binary("Max", "stores the larger of a and b.", func(a, b bounds) bounds {
			return bounds{larger(b.lo, a.lo), larger(b.hi, a.hi)}.where(defined(b))
		}),
		binary("Min", "stores the smaller of a and b.", func(a, b bounds) bounds {
			return bounds{smaller(b.lo, a.lo), smaller(b.hi, a.hi)}.where(defined(b))
		}),
		binary("Meet", "stores a, narrowed to b where that is defined. Both must hold one number.", func(a, b bounds) bounds {
			return bounds{larger(b.lo, a.lo), smaller(b.hi, a.hi)}
		}),
		describe("Scale", "stores c·a + b, for a.Facing(c).", func() {
			dst, a := spanOf("dst"), spanOf("a")
			dst.store(scaled(a.load(), intervalOf("c"), intervalOf("b")))
		}),
		describe("AddScaled", "stores c·a + b, for a.Facing(c).", func() {
			dst, a, c, b := spanOf("dst"), spanOf("a"), intervalOf("c"), spanOf("b")
			dst.store(scaled(a.load(), c, b.load()))
		}),
		binary("Less", "stores the truth of a < b: 0, 1, or [0, 1] where either may be.", func(a, b bounds) bounds {
			truth := bounds{pick(less(a.hi, b.lo), one(), zero()), pick(less(a.lo, b.hi), one(), zero())}
			return truth.where(both(defined(a), defined(b)))
		}),
		unary("Decided", "stores the truth a, undefined where it is [0, 1].", func(a bounds) bounds {
			return a.where(atMost(a.hi, a.lo))
		}),
		describe("Choose", "stores a where the truth is 1, b where it is 0, and else their hull.", func() {
			dst, truth, a, b := spanOf("dst"), spanOf("truth").load(), spanOf("a").load(), spanOf("b").load()
			// Where one is certain it stands for both, so the other may be undefined.
			a, b = choose(less(truth.hi, one()), b, a), choose(less(zero(), truth.lo), a, b)
			dst.store(bounds{smaller(b.lo, a.lo), larger(b.hi, a.hi)}.where(both(defined(truth), defined(b))))
		}),
	}
}

func zero() value { return constant(0) }

func one() value { return constant(1) }

func thin(x value) bounds { return bounds{x, x} }

func defined(a bounds) mask { return atMost(a.lo, a.hi) }

func choose(m mask, yes, no bounds) bounds {
	return bounds{pick(m, yes.lo, no.lo), pick(m, yes.hi, no.hi)}
}

// where makes a undefined outside m.
func (a bounds) where(m mask) bounds { return choose(m, a, thin(constant(math.NaN()))) }

func (a bounds) neg() bounds { return bounds{neg(a.hi), neg(a.lo)} }

// No lower end is +Inf and no upper end −Inf, so sums never meet ∞ − ∞.
func sum(a, b bounds) bounds { return bounds{add(down, a.lo, b.lo), add(up, a.hi, b.hi)} }

func difference(a, b bounds) bounds { return sum(a, b.neg()) }

// scaled is c·a + b for a bounded c of one sign, where a.hi leads to the upper
// end. A positive number gains most from c.hi and a negative one from c.lo.
func scaled(a, c, b bounds) bounds {
	return bounds{
		fma(down, pick(less(a.lo, zero()), c.hi, c.lo), a.lo, b.lo),
		fma(up, pick(less(a.hi, zero()), c.lo, c.hi), a.hi, b.hi),
	}
}

// product takes the extremes over the four corners. larger and smaller would
// drop the NaN of 0·∞, so only bounded factors count.
func product(a, b bounds) bounds {
	corners := func(r rounding, extreme func(a, b value) value) value {
		return extreme(extreme(mul(r, a.lo, b.lo), mul(r, a.lo, b.hi)), extreme(mul(r, a.hi, b.lo), mul(r, a.hi, b.hi)))
	}
	bounded := less(add(anyway, sub(anyway, a.hi, a.lo), sub(anyway, b.hi, b.lo)), constant(math.Inf(1)))
	return bounds{corners(down, smaller), corners(up, larger)}.where(bounded)
}

// overPositive is a/b for b > 0. An infinite end of a meets only b.lo, which
// is finite.
func overPositive(a, b bounds) bounds {
	return bounds{
		div(down, a.lo, pick(less(a.lo, zero()), b.lo, b.hi)),
		div(up, a.hi, pick(less(a.hi, zero()), b.hi, b.lo)),
	}
}

func quotient(a, b bounds) bounds {
	flip := less(b.hi, zero())
	a, b = choose(flip, a.neg(), a), choose(flip, b.neg(), b)
	return overPositive(a, b).where(less(zero(), b.lo))
}

// magnitude is |a|. NaN comes last in each larger, so it survives.
func magnitude(a bounds) bounds {
	return bounds{larger(zero(), larger(a.lo, neg(a.hi))), larger(neg(a.lo), a.hi)}
}

func square(a bounds) bounds {
	size := magnitude(a)
	return bounds{mul(down, size.lo, size.lo), mul(up, size.hi, size.hi)}
}

// root gets its lower end from the root rounded up, which is right as it is
// if its square is not too large, and else one double too high.
func root(a bounds) bounds {
	s := sqrtUp(a.lo)
	lo := pick(less(a.lo, mul(up, s, s)), sub(down, s, constant(0x1p-1022)), s)
	return bounds{lo, sqrtUp(a.hi)}.where(atMost(zero(), a.lo))
}

// An enclosure bounds a function at a point in each lane. Only the ends that
// are used cost anything.
type enclosure func(x value) bounds

func increasing(a bounds, f enclosure) bounds { return bounds{f(a.lo).lo, f(a.hi).hi} }

// odd extends f from the numbers that are not negative.
func odd(f enclosure) enclosure {
	return func(x value) bounds {
		y := f(abs(x))
		return choose(less(x, zero()), y.neg(), y)
	}
}

func cube(x value) bounds {
	return bounds{mul(down, mul(down, x, x), x), mul(up, mul(up, x, x), x)}
}
