package interval

import (
	"math"
	"math/big"
)

// Go rounds to nearest only. Each function here rounds to nearest, finds the
// sign of the error exactly, and steps to the next double if the result fell
// short. They return the bits that hardware rounding toward +Inf returns, for
// every argument, which lets the portable kernels match the vector ones.

// above returns the least double greater than x, which is not NaN or +Inf.
func above(x float64) float64 {
	bits := math.Float64bits(x)
	if x < 0 {
		return math.Float64frombits(bits - 1)
	}
	return math.Float64frombits(bits&^(1<<63) + 1)
}

// below returns the greatest double less than x, which is not NaN or -Inf.
func below(x float64) float64 { return -above(-x) }

// negative reports whether the exact value that a fused multiply-add rounded
// to x was below zero. One that underflowed keeps its sign as -0, while an
// exact cancellation gives +0.
func negative(x float64) bool { return x <= 0 && math.Signbit(x) }

// AddUp returns a + b rounded up.
func AddUp(a, b float64) float64 {
	// Taking the larger operand from s is exact (Dekker), so one test sees
	// every shortfall; rounding is monotone, so the other raises no false one.
	s := a + b
	if s-a < b || s-b < a {
		return above(s)
	}
	return s
}

// MulUp returns a·b rounded up.
func MulUp(a, b float64) float64 {
	p := float64(a * b)
	if p == 0 {
		if a != 0 && b != 0 && !math.Signbit(p) {
			return math.SmallestNonzeroFloat64
		}
		return p
	}
	if negative(math.FMA(-a, b, p)) {
		return above(p)
	}
	return p
}

// DivUp returns a/b rounded up.
func DivUp(a, b float64) float64 {
	q := a / b
	if b < 0 {
		a, b = -a, -b
	}
	if a != 0 && negative(math.FMA(q, b, -a)) {
		return above(q)
	}
	return q
}

// SqrtUp returns the square root of a rounded up.
func SqrtUp(a float64) float64 {
	s := math.Sqrt(a)
	if negative(math.FMA(s, s, -a)) {
		return above(s)
	}
	return s
}

// SqrtDown returns the square root of a rounded down.
func SqrtDown(a float64) float64 {
	s := math.Sqrt(a)
	if negative(math.FMA(-s, s, a)) && a != 0 {
		return below(s)
	}
	return s
}

// AddDown returns a + b rounded down.
func AddDown(a, b float64) float64 { return -AddUp(-a, -b) }

// MulDown returns a·b rounded down.
func MulDown(a, b float64) float64 { return -MulUp(-a, b) }

// DivDown returns a/b rounded down.
func DivDown(a, b float64) float64 { return -DivUp(-a, b) }

// FMAUp returns a·b + c, rounded up once.
func FMAUp(a, b, c float64) float64 {
	r := math.FMA(a, b, c)
	p := float64(a * b)
	if size := math.Abs(p); !(size > 0x1p-960 && size < 0x1p1020 && math.Abs(c) < 0x1p1020) {
		return fmaUpExtreme(a, b, c, r)
	}
	// The error of r is exactly the sum tested here (Boldo and Muller, "Exact
	// and approximated error of the FMA", 2011), since nothing underflows.
	small := twoSum(c, math.FMA(a, b, -p))
	large := twoSum(p, small.hi)
	if ((large.hi-r)+large.lo)+small.lo > 0 {
		return above(r)
	}
	return r
}

// FMADown returns a·b + c, rounded down once.
func FMADown(a, b, c float64) float64 { return -FMAUp(-a, b, -c) }

// fmaUpExtreme is FMAUp near underflow and overflow; r is the nearest double.
func fmaUpExtreme(a, b, c, r float64) float64 {
	if a == 0 || b == 0 || !finite(a) || !finite(b) || !finite(c) {
		return r
	}
	var short bool
	switch tiny := math.Abs(a*b) <= 0x1p-960; {
	case c == 0:
		return MulUp(a, b)
	case tiny && math.Abs(c) > 0x1p-900: // the product only says on which side of c
		short = (a > 0) == (b > 0)
	case tiny: // scaling up by a power of two is exact
		if math.Abs(a) > math.Abs(b) {
			a, b = b, a
		}
		short = r*0x1p600 < FMAUp(a*0x1p600, b, c*0x1p600)
	default:
		exact := new(big.Float).SetPrec(4400).Mul(big.NewFloat(a), big.NewFloat(b))
		short = big.NewFloat(r).Cmp(exact.Add(exact, big.NewFloat(c))) < 0
	}
	if short {
		return above(r)
	}
	return r
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
