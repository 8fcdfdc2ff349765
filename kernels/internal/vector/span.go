package vector

import (
	"math"
	"unsafe"

	"github.com/pincer/pincer/kernels/interval"
)

// Lanes is the number of doubles in the widest vector. Kernels are fastest on
// lengths that are multiples of it.
const Lanes = 8

// A Span is a run of intervals, with their lower and upper ends stored apart.
type Span struct{ Lo, Hi []float64 }

// NewSpan returns n intervals that hold just zero.
func NewSpan(n int) Span { return Span{Make[float64](n), Make[float64](n)} }

// Thin views numbers as intervals of no width.
func Thin(x []float64) Span { return Span{x, x} }

// IsThin reports whether s came from Thin.
func (s Span) IsThin() bool { return unsafe.SliceData(s.Lo) == unsafe.SliceData(s.Hi) }

// Len returns the number of intervals.
func (s Span) Len() int { return len(s.Lo) }

// Cut returns the n intervals from first on.
func (s Span) Cut(first, n int) Span { return Span{s.Lo[first : first+n], s.Hi[first : first+n]} }

// At returns interval i; see Defined.
func (s Span) At(i int) interval.Interval { return interval.Interval{Lo: s.Lo[i], Hi: s.Hi[i]} }

// Defined reports whether lane i holds an interval.
func (s Span) Defined(i int) bool { return s.Lo[i] <= s.Hi[i] }

// Set stores x as interval i.
func (s Span) Set(i int, x interval.Interval) { s.Lo[i], s.Hi[i] = x.Lo, x.Hi }

// Fill stores x in every lane.
func (s Span) Fill(x interval.Interval) {
	Fill(s.Lo, x.Lo)
	Fill(s.Hi, x.Hi)
}

// Copy stores the intervals of from.
func (s Span) Copy(from Span) {
	copy(s.Lo, from.Lo)
	copy(s.Hi, from.Hi)
}

// Facing returns s as the kernels that scale by c take it: with its ends
// swapped if c is negative, so that Hi leads to the upper end of the product.
func (s Span) Facing(c interval.Interval) Span {
	if c.Hi < 0 {
		return Span{s.Hi, s.Lo}
	}
	return s
}

// Scales reports whether the scaling kernels take c: it has one sign and is
// bounded, so that no product with it is 0·∞.
func Scales(c interval.Interval) bool { return c.IsBounded() && !c.Contains(0) }

// Undefined returns the content of an undefined lane.
func Undefined() interval.Interval { return interval.Point(math.NaN()) }
