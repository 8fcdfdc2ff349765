package main

import "math"

// The error bounds here count in units of ε = 2⁻⁵², the most by which one
// operation is off in either direction, relative to its result.

func elementary() []*kernel {
	var kernels []*kernel
	for _, f := range []struct {
		name, of string
		at       enclosure
	}{{"Exp", "eˣ", exp}, {"Sinh", "sinh x", odd(sinh)}, {"Tanh", "tanh x", odd(tanh)}} {
		kernels = append(kernels,
			unary(f.name, "stores "+f.of+" over a.", func(a bounds) bounds { return increasing(a, f.at) }),
			describe(f.name+"Thin", "stores "+f.of+", as "+f.name+" would but in half the time.", func() {
				spanOf("dst").store(f.at(doubles("x").load()))
			}))
	}
	return append(kernels,
		unary("Cosh", "stores cosh x over a.", func(a bounds) bounds { return increasing(magnitude(a), cosh) }),
		unary("Bernoulli", "stores x/(eˣ − 1) over a, and 1 at 0.", func(a bounds) bounds {
			return bounds{bernoulli(a.hi).lo, bernoulli(a.lo).hi}.where(defined(a))
		}),
		describe("Log", "stores log x over a. It is undefined where a reaches below least.\n"+
			"If least is 0, the logarithm of 0 is −Inf, which only Scale and Exp accept.", func() {
			dst, a := spanOf("dst"), spanOf("a").load()
			dst.store(increasing(a, logarithm).where(atMost(scalar("least"), a.lo)))
		}))
}

// ln 2 is ln2Hi + ln2Lo to within 2⁻⁹⁷. ln2Hi has 42 bits, so its product with
// an exponent is exact.
const (
	ln2Hi = 0x1.62e42fefa38p-1
	ln2Lo = 0x1.ef35793c7673p-45
)

// horner sums c(0) + c(1)·x + … + c(degree)·x^degree.
func horner(x value, degree int, c func(k int) float64) value {
	sum := constant(c(degree))
	for k := degree - 1; k >= 0; k-- {
		sum = fma(anyway, sum, x, constant(c(k)))
	}
	return sum
}

// factorial is exact up to 18!.
func factorial(n int) float64 {
	product := 1.0
	for i := 2; i <= n; i++ {
		product *= float64(i)
	}
	return product
}

// expParts writes eˣ as 2ᵏ·(1 + q), for |x| ≤ 750.
//
// With |r| < 0.347, r = x − k·ln 2 is off by ε|r| + 2⁻⁹⁶|k|: the first fma is
// exact, as its result is a multiple of 2⁻⁵⁴ below 1/2 unless k = 0. That moves
// eʳ by 1.42 times as much. p = 1 + r/2! + … + r¹²/13! is off from (eʳ − 1)/r
// by 0.06ε for the terms left out, 1.2ε for the last rounding, and less than
// 0.4ε for the earlier roundings and the coefficients together. So r·p is
// within 3.1ε|r| + 2⁻⁹⁵|k| of q.
func expParts(x value) (k value, q bounds) {
	k = whole(mul(anyway, x, constant(math.Log2E)))
	r := fma(anyway, k, constant(-ln2Lo), fma(anyway, k, constant(-ln2Hi), x))
	p := horner(r, 12, func(k int) float64 { return 1 / factorial(k+1) })
	slack := fma(anyway, abs(r), constant(3.25*0x1p-52), mul(anyway, abs(k), constant(0x1p-90)))
	return k, bounds{fma(down, r, p, neg(slack)), fma(up, r, p, slack)}
}

// powerOfTwo is 2ᵏ for a whole k from −1022 to 1023.
func powerOfTwo(k value) value { return toExponent(add(anyway, k, constant(0x1p52+1023))) }

// clamp keeps a NaN.
func clamp(x value, lo, hi float64) value { return smaller(constant(hi), larger(constant(lo), x)) }

// exp clamps its argument to where the ends have already rounded to 0 and the
// least double, or to the largest double and +Inf.
func exp(x value) bounds {
	k, q := expParts(clamp(x, -750, 720))
	half := whole(mul(anyway, k, constant(0.5)))
	a, b := powerOfTwo(half), powerOfTwo(sub(anyway, k, half))
	end := func(r rounding, q value) value { return mul(r, fma(r, q, a, a), b) }
	return bounds{end(down, q.lo), pick(atMost(x, constant(math.Inf(-1))), zero(), end(up, q.hi))}
}

// expMinusOne is eˣ − 1 = 2ᵏ·q + (2ᵏ − 1) for 0 ≤ x ≤ 709.
func expMinusOne(x value) bounds {
	k, q := expParts(x)
	p := powerOfTwo(k)
	return bounds{fma(down, q.lo, p, sub(down, p, one())), fma(up, q.hi, p, sub(up, p, one()))}
}

// saturating is e/(e + c), which increases with e > −c.
func saturating(e bounds, c float64) bounds {
	lo := larger(zero(), e.lo)
	return bounds{div(down, lo, add(up, lo, constant(c))), div(up, e.hi, add(down, e.hi, constant(c)))}
}

// sinh x is (e + e/(e + 1))/2 with e = eˣ − 1, for x ≥ 0. Past 709 the upper
// end is +Inf and the lower stays that of 709.
func sinh(x value) bounds {
	e := expMinusOne(smaller(constant(709), x))
	twice := sum(e, saturating(e, 1))
	// where it is tiny, it is 2·e.hi
	hi := pick(less(constant(709), x), constant(math.Inf(1)), mul(anyway, twice.hi, constant(0.5)))
	return bounds{mul(down, twice.lo, constant(0.5)), hi}
}

// cosh x is (eˣ + 1/eˣ)/2, for x ≥ 0.
func cosh(x value) bounds {
	e := exp(x)
	twice := sum(e, bounds{div(down, one(), e.hi), div(up, one(), e.lo)})
	return bounds{larger(one(), mul(anyway, twice.lo, constant(0.5))), mul(anyway, twice.hi, constant(0.5))}
}

// tanh x is e/(e + 2) with e = e²ˣ − 1, for x ≥ 0. At 40 the upper end is 1.
func tanh(x value) bounds {
	y := saturating(expMinusOne(mul(anyway, smaller(constant(40), x), constant(2))), 2)
	return bounds{y.lo, smaller(one(), y.hi)}
}

// bernoulli is B(x) = x/(eˣ − 1), which falls. B(x) = B(|x|) + |x| for x < 0. Just above 0
// it is between 1 − x and 1, and past 709 it is between 0 and B(709).
func bernoulli(x value) bounds {
	t := clamp(abs(x), 0x1p-53, 709)
	b := overPositive(thin(t), expMinusOne(t))
	b.lo = pick(less(t, abs(x)), zero(), b.lo)
	b = choose(less(abs(x), t), bounds{sub(down, one(), abs(x)), one()}, b)
	return sum(b, thin(larger(zero(), neg(x))))
}

// logarithm writes x as m·2ᵏ with 0.707 < m ≤ 1.415, and sums
// log m = 2s + 2s³(1/3 + s²/5 + … + s²⁰/23) for s = (m − 1)/(m + 1).
//
// m − 1 is exact, so s is off by 2ε|s|, which moves the sum by 1.04 times as
// much relative to 2s. As s² < 0.03, the second part is below 0.011 of the
// first; its five or so ε and the terms left out add less than 0.1ε. So the sum
// is within 2.2ε·|2s| of log m.
func logarithm(x value) bounds {
	subnormal := less(x, constant(0x1p-1022))
	normal := abs(pick(subnormal, mul(anyway, x, constant(0x1p54)), x))
	m := bitOr(bitAnd(normal, constant(0x1p-1022-0x1p-1074)), one())
	k := sub(anyway, bitOr(fromExponent(normal), constant(0x1p52)),
		pick(subnormal, constant(0x1p52+1077), constant(0x1p52+1023)))
	high := less(constant(1.415), m)
	m, k = pick(high, mul(anyway, m, constant(0.5)), m), pick(high, add(anyway, k, one()), k)

	s := div(anyway, sub(anyway, m, one()), add(anyway, m, one()))
	z, twice := mul(anyway, s, s), add(anyway, s, s)
	rest := mul(anyway, mul(anyway, twice, z), horner(z, 10, func(k int) float64 { return 1 / float64(2*k+3) }))
	slack := fma(anyway, abs(twice), constant(2.25*0x1p-52), mul(anyway, abs(k), constant(0x1p-90)))
	end := func(r rounding, slack value) value {
		y := fma(r, k, constant(ln2Hi), add(r, twice, add(r, rest, fma(r, k, constant(ln2Lo), slack))))
		return pick(atMost(x, zero()), constant(math.Inf(-1)), pick(less(x, constant(math.Inf(1))), y, x))
	}
	return bounds{end(down, neg(slack)), end(up, slack)}
}
