package lane

import "math"

// TooShort is the panic of a kernel that is given fewer lanes than its first argument has.
const TooShort = "kernels: an argument has too few lanes"

// Pick returns a if the condition holds, and otherwise b.
func Pick[T float64 | float32](condition bool, a, b T) T {
	if condition {
		return a
	}
	return b
}

// Max returns b unless a is greater.
func Max[T float64 | float32](a, b T) T { return Pick(a > b, a, b) }

// Min returns b unless a is less.
func Min[T float64 | float32](a, b T) T { return Pick(a < b, a, b) }

// Abs clears the sign.
func Abs[T float64 | float32](a T) T { return T(math.Abs(float64(a))) }

// And returns the double with the bits that both have.
func And(a, b float64) float64 {
	return math.Float64frombits(math.Float64bits(a) & math.Float64bits(b))
}

// Or returns the double with the bits that either has.
func Or(a, b float64) float64 { return math.Float64frombits(math.Float64bits(a) | math.Float64bits(b)) }

const fractionBits = 52

// ToExponent shifts the low bits into the exponent.
func ToExponent(a float64) float64 { return math.Float64frombits(math.Float64bits(a) << fractionBits) }

// FromExponent shifts the exponent into the low bits.
func FromExponent(a float64) float64 {
	return math.Float64frombits(math.Float64bits(a) >> fractionBits)
}
