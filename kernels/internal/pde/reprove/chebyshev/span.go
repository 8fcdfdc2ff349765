package chebyshev

import (
	"math"
	"math/big"

	"github.com/pincer/pincer/kernels/internal/arith/exact"
)

// A Span is an interval. One with an end that is not finite says nothing.
type Span struct{ Lo, Hi float64 }

var undefined = Span{math.NaN(), math.NaN()}

// Point returns the span that holds only x.
func Point(x float64) Span { return Span{x, x} }

func whole(n int) Span { return Point(float64(n)) }

func within(radius float64) Span { return Span{-radius, radius} }

// SpanOf returns the least span that holds x.
func SpanOf(x *exact.Number) Span {
	if x == nil {
		return undefined
	}
	lo, accuracy := x.Lo().Float64()
	if accuracy == big.Above {
		lo = math.Nextafter(lo, math.Inf(-1))
	}
	hi, accuracy := x.Hi().Float64()
	if accuracy == big.Below {
		hi = math.Nextafter(hi, math.Inf(1))
	}
	return Span{lo, hi}
}

// Number returns x in the arithmetic of package exact.
func (x Span) Number() *exact.Number {
	if !x.IsFinite() {
		return nil
	}
	return exact.Between(big.NewFloat(x.Lo), big.NewFloat(x.Hi))
}

// IsFinite reports whether both ends are.
func (x Span) IsFinite() bool { return x.Magnitude() <= math.MaxFloat64 }

// Magnitude returns the greatest |x|.
func (x Span) Magnitude() float64 { return max(math.Abs(x.Lo), math.Abs(x.Hi)) }

// Ball returns a point of x near its middle, and a bound on the distance from there to either end.
func (x Span) Ball() (centre, radius float64) {
	centre = min(max(x.Lo/2+x.Hi/2, x.Lo), x.Hi)
	return centre, max(sum(x.Hi, -centre).Hi, sum(centre, -x.Lo).Hi)
}

// around returns the span of a number, given the nearest double and the sign of the number minus that double.
// A NaN stands for a sign that is not known.
func around(nearest, excess float64) Span {
	x := Point(nearest)
	if !(excess >= 0) {
		x.Lo = math.Nextafter(nearest, math.Inf(-1))
	}
	if !(excess <= 0) {
		x.Hi = math.Nextafter(nearest, math.Inf(1))
	}
	return x
}

// sum encloses a + b. Knuth's two-sum gives its error exactly, or NaN after an overflow.
func sum(a, b float64) Span {
	s := a + b
	fromB := s - a
	return around(s, (a-(s-fromB))+(b-fromB))
}

// From this size of a product or a dividend on, the residual has no bit below 2⁻¹⁰⁷⁴, so an FMA gives its sign.
const clearOfUnderflow = 0x1p-960

// nearUnderflow encloses a product or a quotient of a and b, given the nearest double. Its sign is known.
func nearUnderflow(nearest, a, b float64) Span {
	x := around(nearest, math.NaN())
	switch {
	case a == 0 || b == 0:
		return Point(nearest)
	case (a > 0) == (b > 0):
		x.Lo = max(x.Lo, 0)
	default:
		x.Hi = min(x.Hi, 0)
	}
	return x
}

func product(a, b float64) Span {
	p := float64(a * b)
	if math.Abs(p) < clearOfUnderflow {
		return nearUnderflow(p, a, b)
	}
	return around(p, math.FMA(a, b, -p))
}

func quotient(a, b float64) Span {
	q := a / b
	if min(math.Abs(a), math.Abs(q)) < clearOfUnderflow {
		return nearUnderflow(q, a, b)
	}
	return around(q, math.FMA(-q, b, a)*math.Copysign(1, b))
}

// Neg returns −x.
func (x Span) Neg() Span { return Span{-x.Hi, -x.Lo} }

// Add returns x + y.
func (x Span) Add(y Span) Span { return Span{sum(x.Lo, y.Lo).Lo, sum(x.Hi, y.Hi).Hi} }

// Sub returns x − y.
func (x Span) Sub(y Span) Span { return x.Add(y.Neg()) }

// Mul returns x·y.
func (x Span) Mul(y Span) Span { return atCorners(product, x, y) }

// Div returns x/y.
func (x Span) Div(y Span) Span {
	if !y.IsFinite() || y.Lo <= 0 && y.Hi >= 0 {
		return undefined
	}
	return atCorners(quotient, x, y)
}

func atCorners(op func(a, b float64) Span, x, y Span) Span {
	if y.Lo == y.Hi {
		return op(x.Lo, y.Lo).Hull(op(x.Hi, y.Lo))
	}
	return op(x.Lo, y.Lo).Hull(op(x.Lo, y.Hi)).Hull(op(x.Hi, y.Lo)).Hull(op(x.Hi, y.Hi))
}

func (x Span) abs() Span { return Span{max(x.Lo, -x.Hi, 0), x.Magnitude()} }

// power returns xⁿ for n ≥ 0. It rises with x if n is odd, and with |x| otherwise.
func (x Span) power(n int) Span {
	if n%2 == 0 {
		x = x.abs()
	}
	at := func(end float64) Span {
		result, square := whole(1), Point(end)
		for rest := n; rest > 0; rest /= 2 {
			if rest%2 == 1 {
				result = result.Mul(square)
			}
			square = square.Mul(square)
		}
		return result
	}
	return at(x.Lo).Hull(at(x.Hi))
}

// Holds reports whether x holds y, which must be defined unless x is the whole line.
func (x Span) Holds(y Span) bool {
	return (math.IsInf(x.Lo, -1) || x.Lo <= y.Lo) && (math.IsInf(x.Hi, 1) || y.Hi <= x.Hi)
}

// Hull returns the least span that holds both.
func (x Span) Hull(y Span) Span { return Span{min(x.Lo, y.Lo), max(x.Hi, y.Hi)} }

// HullOf returns that of some spans. It is undefined if there are none.
func HullOf(spans []Span) Span {
	if len(spans) == 0 {
		return undefined
	}
	whole := spans[0]
	for _, x := range spans {
		if !(whole.Lo <= x.Lo && x.Hi <= whole.Hi) {
			whole = whole.Hull(x)
		}
	}
	return whole
}

// Meet returns the intersection of two enclosures of the same numbers.
func (x Span) Meet(y Span) Span {
	switch {
	case !x.IsFinite():
		return y
	case !y.IsFinite():
		return x
	}
	return Span{max(x.Lo, y.Lo), min(x.Hi, y.Hi)}
}
