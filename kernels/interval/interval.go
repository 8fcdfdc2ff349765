package interval

import (
	"math"
	"math/big"
)

// An Interval is the set of real numbers from Lo to Hi. An infinite end means
// that there is no bound on that side; it is not a member. The zero value
// holds just 0.
type Interval struct{ Lo, Hi float64 }

var inf = math.Inf(1)

// Point returns the interval that holds only x.
func Point(x float64) Interval { return Interval{x, x} }

// Empty returns the interval that holds nothing.
func Empty() Interval { return Interval{inf, -inf} }

// Entire returns the whole real line.
func Entire() Interval { return Interval{-inf, inf} }

// Pi returns the tightest interval around π.
func Pi() Interval { return Interval{2 * halfPi.hi, above(2 * halfPi.hi)} }

// FromRat returns the tightest interval around r.
func FromRat(r *big.Rat) Interval {
	// Float64 also says whether it was exact, but says so of 2⁻¹¹⁰⁰, which it turns
	// into 0. Only the comparison, which is exact, decides on which side r lies.
	x, _ := r.Float64()
	side := -int(math.Copysign(1, x))
	if finite(x) {
		side = r.Cmp(new(big.Rat).SetFloat64(x))
	}
	switch {
	case side > 0:
		return Interval{x, above(x)}
	case side < 0:
		return Interval{below(x), x}
	}
	return Point(x)
}

// IsEmpty reports whether x holds nothing.
func (x Interval) IsEmpty() bool { return x.Lo > x.Hi }

// IsPoint reports whether x holds exactly one number.
func (x Interval) IsPoint() bool { return x.Lo == x.Hi }

// IsBounded reports whether x is not empty and both of its ends are finite.
func (x Interval) IsBounded() bool { return finite(x.Lo) && finite(x.Hi) && x.Lo <= x.Hi }

// Contains reports whether v lies in x.
func (x Interval) Contains(v float64) bool { return x.Lo <= v && v <= x.Hi }

// Within reports whether every member of x lies in y.
func (x Interval) Within(y Interval) bool { return x.IsEmpty() || y.Lo <= x.Lo && x.Hi <= y.Hi }

// Width returns Hi − Lo rounded up.
func (x Interval) Width() float64 { return AddUp(x.Hi, -x.Lo) }

// Mag returns the largest absolute value in x.
func (x Interval) Mag() float64 { return max(math.Abs(x.Lo), math.Abs(x.Hi)) }

// Mig returns the least absolute value in x.
func (x Interval) Mig() float64 { return max(x.Lo, -x.Hi, 0) }

// Mid returns a member of the bounded interval x near its middle.
func (x Interval) Mid() float64 {
	return min(max(float64(x.Lo/2)+float64(x.Hi/2), x.Lo), x.Hi)
}

// Intersect returns the numbers that lie in both x and y.
func (x Interval) Intersect(y Interval) Interval {
	z := Interval{max(x.Lo, y.Lo), min(x.Hi, y.Hi)}
	if z.IsEmpty() {
		return Empty()
	}
	return z
}

// Hull returns the least interval that holds both x and y.
func (x Interval) Hull(y Interval) Interval {
	return Interval{min(x.Lo, y.Lo), max(x.Hi, y.Hi)}
}
