package interval

import "math"

// A pair is the unevaluated sum hi + lo, with hi the double nearest to it.
//
// add, mul and div are the algorithms AccurateDWPlusDW, DWTimesDW3 and
// DWDivDW2 of Joldes, Muller and Popescu ("Tight and rigorous error bounds for
// basic building blocks of double-word arithmetic", 2017), who prove relative
// errors of at most 16·2⁻¹⁰⁶. We use only that each is below 2⁻¹⁰⁰. Callers
// keep their values far from overflow; should a low part underflow, the error
// that adds is at most 2⁻¹⁰⁷⁴, against results above 2⁻³⁰⁰.
//
// Products are wrapped in float64() so that the compiler cannot fuse them.
type pair struct{ hi, lo float64 }

var (
	one    = pair{1, 0}
	ln2    = pair{0x1.62e42fefa39efp-1, 0x1.abc9e3b39803fp-56} // to 2⁻¹⁰⁶
	halfPi = pair{0x1.921fb54442d18p+0, 0x1.1a62633145c07p-54} // to 2⁻¹⁰⁶
)

func exactly(x float64) pair { return pair{x, 0} }

// twoSum returns a + b exactly.
func twoSum(a, b float64) pair {
	s := a + b
	v := s - a
	return pair{s, (a - (s - v)) + (b - v)}
}

// orderedSum returns a + b exactly, if a's exponent is at least b's.
func orderedSum(a, b float64) pair {
	s := a + b
	return pair{s, b - (s - a)}
}

func (x pair) neg() pair { return pair{-x.hi, -x.lo} }

// scale multiplies x by p, a power of two.
func (x pair) scale(p float64) pair { return pair{float64(x.hi * p), float64(x.lo * p)} }

func (x pair) add(y pair) pair {
	s, t := twoSum(x.hi, y.hi), twoSum(x.lo, y.lo)
	v := orderedSum(s.hi, s.lo+t.hi)
	return orderedSum(v.hi, t.lo+v.lo)
}

func (x pair) sub(y pair) pair { return x.add(y.neg()) }

func (x pair) mul(y pair) pair {
	p := float64(x.hi * y.hi)
	cross := math.FMA(x.lo, y.hi, math.FMA(x.hi, y.lo, float64(x.lo*y.lo)))
	return orderedSum(p, math.FMA(x.hi, y.hi, -p)+cross)
}

func (x pair) div(y pair) pair {
	q := x.hi / y.hi
	back := y.mul(exactly(q))
	return orderedSum(q, ((x.hi-back.hi)+(x.lo-back.lo))/y.hi)
}

// slack is the relative error that enclose allows for. The largest that any
// function of this package commits is that of pow, which is below 2⁻⁵⁷.
const slack = 0x1p-56

// enclose returns an interval around every number within slack of x.
func (x pair) enclose() Interval {
	// Both sums with lo are short of the next double after hi, so only their signs
	// count, and rounding keeps those.
	e := MulUp(math.Abs(x.hi), slack)
	return Interval{AddDown(x.hi, x.lo-e), AddUp(x.hi, x.lo+e)}
}

// encloseScaled is enclose for the positive number x·2ᵏ, |k| < 2000.
func (x pair) encloseScaled(k int) Interval {
	y := x.enclose()
	a, b := math.Ldexp(1, k/2), math.Ldexp(1, k-k/2)
	return Interval{MulDown(y.Lo*a, b), MulUp(y.Hi*a, b)} // the first factor rounds nothing
}
