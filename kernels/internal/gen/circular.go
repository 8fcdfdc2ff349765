package main

// The sine and the cosine. As in elementary.go, error bounds count in units of ε = 2⁻⁵².

func circular() []*kernel {
	const beyond = "\nWhere a reaches beyond ±2²⁴ it stores a itself, and it returns whether there is such a lane."
	var kernels []*kernel
	for _, f := range []struct {
		name, of string
		quarters float64 // f(x) = sin(x + quarters·π/2)
	}{{"Sin", "sin x", 0}, {"Cos", "cos x", 1}} {
		kernels = append(kernels,
			describe(f.name, "stores "+f.of+" over a."+beyond, func() {
				dst, a := spanOf("dst"), spanOf("a")
				y := sineOver(a, f.quarters)
				storeUnlessFar(dst, a.load(), y)
			}),
			describe(f.name+"Thin", "stores "+f.of+", as "+f.name+" would but in half the time.", func() {
				dst, x := spanOf("dst"), doubles("x").load()
				storeUnlessFar(dst, thin(x), sine(x, f.quarters))
			}))
	}
	return kernels
}

// farthest bounds the arguments, so that x·2/π is good to 2⁻²⁶.
const farthest = 0x1p24

func storeUnlessFar(dst span, a, y bounds) {
	far := less(constant(farthest), magnitude(a).hi)
	dst.store(choose(far, a, y.where(defined(a))))
	returnAny("far", far)
}

// π/2 is halfPiHi + halfPiLo to within 2⁻¹⁰⁹.
const (
	halfPiHi = 0x1.921fb54442d18p+0
	halfPiLo = 0x1.1a62633145c07p-54
)

// 2/π lies between these two doubles.
const (
	twoOverPiBelow = 0x1.45f306dc9c882p-1
	twoOverPiAbove = 0x1.45f306dc9c883p-1
)

// taylor returns the coefficients (−1)^(k+1)/(first + 2k)!.
func taylor(first int) func(k int) float64 {
	return func(k int) float64 { return float64(2*(k%2)-1) / factorial(first+2*k) }
}

// sine encloses sin(x + quarters·π/2) for |x| ≤ farthest. With x = k·π/2 + r, that is ±sin r or ±cos r.
//
// |r| < 0.786, and r is off by ε|r| + 2⁻¹⁰⁸|k|: the first fma is exact, as its result is a multiple
// of 2⁻⁵³ below 1 unless k = 0. With z = r² < 0.618,
//
//	sin r = r + r·z·(−1/3! + z/5! − … + z⁷/17!),   cos r = 1 + z·(−1/2! + z/4! − … + z⁷/16!).
//
// The sine's second term is below 0.103|r|, and off by less than 3.7ε of that: ε each for z, for r·z
// and for the last rounding of the sum, and 0.7ε for its other roundings, its coefficients and the terms
// left out. With the error of r, that is 1.4ε|r|. The cosine is moved by εz through the error of r, by 0.5εz
// through the rounding of z, and by 0.6εz through the sum: 2.1εz. Where z or r·z underflows, the
// slack is still rounded up to the least double, which is more than is lost.
func sine(x value, quarters float64) bounds {
	const terms = 7
	k := whole(mul(anyway, x, constant(twoOverPiAbove)))
	r := fma(anyway, k, constant(-halfPiLo), fma(anyway, k, constant(-halfPiHi), x))
	z := mul(anyway, r, r)

	// The quadrant is k + quarters modulo 4. All of this is exact.
	turns := add(anyway, k, constant(quarters))
	quadrant := fma(anyway, whole(fma(anyway, turns, constant(0.25), constant(-0.375))), constant(-4), turns)
	isCosine := less(abs(sub(anyway, abs(sub(anyway, quadrant, constant(2))), one())), constant(0.5))

	// Either series is head + factor·sum.
	sum := pick(isCosine, horner(z, terms, taylor(2)), horner(z, terms, taylor(3)))
	factor := pick(isCosine, z, mul(anyway, r, z))
	slack := fma(anyway, pick(isCosine, z, abs(r)), pick(isCosine, constant(2.25*0x1p-52), constant(1.5*0x1p-52)),
		mul(anyway, abs(k), constant(0x1p-107)))
	head := pick(isCosine, one(), r)
	y := bounds{
		add(down, head, fma(down, factor, sum, neg(slack))),
		smaller(one(), add(up, head, fma(up, factor, sum, slack))),
	}
	return choose(less(constant(1.5), quadrant), y.neg(), y)
}

// sineOver is the hull of the values at the ends, and of ±1 where a may hold a peak or a trough.
// Those are where x·2/π + quarters is 1 or 3 modulo 4. No double but 0 is one, so a point holds none.
func sineOver(over span, quarters float64) bounds {
	atLo, atHi := sine(over.lo.load(), quarters), sine(over.hi.load(), quarters)
	a := over.load() // again, since AVX2 has no registers to keep it in
	y := bounds{smaller(atLo.lo, atHi.lo), larger(atLo.hi, atHi.hi)}
	turns := scaled(a, bounds{constant(twoOverPiBelow), constant(twoOverPiAbove)}, thin(constant(quarters)))
	holds := func(quadrant float64) mask {
		// No rounding takes a number past an integer, so none can lose one of these.
		first := fma(anyway, turns.lo, constant(0.25), constant(-quadrant/4))
		last := fma(anyway, turns.hi, constant(0.25), constant(-quadrant/4))
		nearest := whole(first)
		ceiling := pick(less(nearest, first), add(anyway, nearest, one()), nearest)
		return both(atMost(ceiling, last), less(a.lo, a.hi))
	}
	return bounds{pick(holds(3), constant(-1), y.lo), pick(holds(1), one(), y.hi)}
}
