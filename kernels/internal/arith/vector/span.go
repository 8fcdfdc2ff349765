package vector

import (
	"math"
	"unsafe"

	"github.com/pincer/pincer/kernels/internal/arith/lane"
	"github.com/pincer/pincer/kernels/interval"
)

// Lanes is the number of doubles in the widest vector. Kernels are fastest on
// lengths that are multiples of it.
const Lanes = 8

// A Span is a run of intervals, with their lower and upper ends stored apart.
// Two slices would be too large for Go to keep in registers, and copying them
// would cost more than a kernel's work on a short row.
type Span struct {
	lo, hi *float64
	n      int
}

// Ends returns the intervals between the numbers of lo and the first ones of hi.
func Ends(lo, hi []float64) Span {
	_ = hi[:len(lo)]
	return Span{unsafe.SliceData(lo), unsafe.SliceData(hi), len(lo)}
}

// NewSpan returns n intervals that hold just zero.
func NewSpan(n int) Span { return Ends(Make[float64](n), Make[float64](n)) }

// Thin views numbers as intervals of no width.
func Thin(x []float64) Span { return Span{unsafe.SliceData(x), unsafe.SliceData(x), len(x)} }

// IsThin reports whether s came from Thin.
func (s Span) IsThin() bool { return s.lo == s.hi }

// Len returns the number of intervals.
func (s Span) Len() int { return s.n }

// Lo returns the lower ends.
func (s Span) Lo() []float64 { return unsafe.Slice(s.lo, s.n) }

// Hi returns the upper ends.
func (s Span) Hi() []float64 { return unsafe.Slice(s.hi, s.n) }

// LoData returns the address of the lower ends, for assembly.
func (s Span) LoData() *float64 { return s.lo }

// HiData returns the address of the upper ends, for assembly.
func (s Span) HiData() *float64 { return s.hi }

// Cut returns the n intervals from first on, of which there must be at least one.
func (s Span) Cut(first, n int) Span {
	if uint(first) >= uint(s.n) || uint(n) > uint(s.n-first) {
		panic(lane.TooShort)
	}
	return Span{
		(*float64)(unsafe.Add(unsafe.Pointer(s.lo), 8*first)), (*float64)(unsafe.Add(unsafe.Pointer(s.hi), 8*first)), n,
	}
}

// At returns interval i; see Defined.
func (s Span) At(i int) interval.Interval { return interval.Interval{Lo: s.Lo()[i], Hi: s.Hi()[i]} }

// Defined reports whether lane i holds an interval.
func (s Span) Defined(i int) bool { return s.Lo()[i] <= s.Hi()[i] }

// Set stores x as interval i.
func (s Span) Set(i int, x interval.Interval) { s.Lo()[i], s.Hi()[i] = x.Lo, x.Hi }

// Fill stores x in every lane.
func (s Span) Fill(x interval.Interval) {
	Fill(s.Lo(), x.Lo)
	Fill(s.Hi(), x.Hi)
}

// Copy stores the intervals of from.
func (s Span) Copy(from Span) {
	copy(s.Lo(), from.Lo())
	copy(s.Hi(), from.Hi())
}

// Facing returns s as the kernels that scale by c take it: with its ends
// swapped if c is negative, so that Hi leads to the upper end of the product.
func (s Span) Facing(c interval.Interval) Span {
	if c.Hi < 0 {
		return Span{s.hi, s.lo, s.n}
	}
	return s
}

// Scales reports whether the scaling kernels take c: it has one sign and is
// bounded, so that no product with it is 0·∞.
func Scales(c interval.Interval) bool { return c.IsBounded() && !c.Contains(0) }

// Undefined returns the content of an undefined lane.
func Undefined() interval.Interval { return interval.Point(math.NaN()) }
