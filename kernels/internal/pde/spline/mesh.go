package spline

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pincer/pincer/kernels/internal/pde/patch"
	"github.com/pincer/pincer/kernels/interval"
)

// Degree is that of every spline, along each axis.
const Degree = 7

// A Mesh has the knots of each segment of each axis.
type Mesh [][][]float64

// Cells returns how many an axis has. An absent axis has one.
func (m Mesh) Cells(axis int) int {
	if axis >= len(m) {
		return 1
	}
	cells := 0
	for _, knots := range m[axis] {
		cells += len(knots) - 1
	}
	return cells
}

// First returns the index, along an axis, of a segment's first coefficient.
func (m Mesh) First(axis, segment int) int {
	if axis >= len(m) {
		return 0
	}
	first := 0
	for _, knots := range m[axis][:segment] {
		first += len(knots) - 1 + Degree - 1
	}
	return first
}

// Shape returns the number of coefficients along each axis, and 1 for an absent one.
func (m Mesh) Shape() [3]int {
	shape := [3]int{1, 1, 1}
	for axis := range m {
		shape[axis] = m.First(axis, len(m[axis])) + 1
	}
	return shape
}

// Len returns the number of a spline's coefficients.
func (m Mesh) Len() int {
	shape := m.Shape()
	return shape[0] * shape[1] * shape[2]
}

// Equal reports whether two meshes have the same knots.
func (m Mesh) Equal(other Mesh) bool {
	return slices.EqualFunc(m, other, func(a, b [][]float64) bool { return slices.EqualFunc(a, b, slices.Equal) })
}

// Block returns the number of a patch's coefficients along each axis, with those on its sides.
func (m Mesh) Block(segment [3]int) [3]int {
	block := [3]int{1, 1, 1}
	for axis := range m {
		block[axis] = len(m[axis][segment[axis]]) - 1 + Degree
	}
	return block
}

// Coefficients visits the indices of a patch's, with x varying fastest.
func (m Mesh) Coefficients(segment [3]int, visit func(i int)) {
	shape, block := m.Shape(), m.Block(segment)
	origin := (m.First(2, segment[2])*shape[1]+m.First(1, segment[1]))*shape[0] + m.First(0, segment[0])
	for row := range block[1] * block[2] {
		first := origin + (row/block[1]*shape[1]+row%block[1])*shape[0]
		for i := range block[0] {
			visit(first + i)
		}
	}
}

// A Spline has as its coefficients the exact sums of those in Head and Tail. Added in doubles, a small tail
// would be rounded, and in a thin cell the second derivative would magnify that.
type Spline struct{ Head, Tail []float64 }

// A Certificate is a claim that a solution lies between two splines. Package signs says what makes it true.
type Certificate struct {
	Mesh         Mesh
	Lower, Upper Spline
	// Clamp is the interval to which u is moved before f, k or a flux is taken. It is usually the whole line.
	Clamp interval.Interval
	// Range, which lies within Clamp, is claimed to hold every value of the solution. Its ends may be infinite.
	Range interval.Interval
}

// Validate returns an error unless the certificate describes two splines on the layout.
func (c *Certificate) Validate(l *patch.Layout) error {
	if len(c.Mesh) != l.Dim {
		return fmt.Errorf("the mesh has %d axes, and the problem %d", len(c.Mesh), l.Dim)
	}
	size := 1.0
	for axis, segments := range c.Mesh {
		if len(segments) != l.Segments(axis) {
			return fmt.Errorf("the mesh has %d segments along axis %d, and the problem %d", len(segments), axis, l.Segments(axis))
		}
		if !all(segments, areKnots) {
			return fmt.Errorf("the knots of axis %d do not rise from 0 to 1 in each segment", axis)
		}
		size *= float64(c.Mesh.Shape()[axis])
	}
	for _, coefficients := range [][]float64{c.Lower.Head, c.Lower.Tail, c.Upper.Head, c.Upper.Tail} {
		if float64(len(coefficients)) != size {
			return fmt.Errorf("a spline has %d coefficients, and the mesh needs %.0f", len(coefficients), size)
		}
		if !all(coefficients, func(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }) {
			return errors.New("a spline has a coefficient that is not finite")
		}
	}
	nested := c.Clamp.Lo <= c.Range.Lo && c.Range.Lo <= c.Range.Hi && c.Range.Hi <= c.Clamp.Hi
	if !nested || math.IsInf(c.Range.Lo, 1) || math.IsInf(c.Range.Hi, -1) {
		return errors.New("the range is no interval within the clamp")
	}
	return nil
}

func all[T any](items []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !holds(item) })
}

func areKnots(t []float64) bool {
	for i := 1; i < len(t); i++ {
		if !(t[i-1] < t[i]) {
			return false
		}
	}
	return len(t) >= 2 && t[0] == 0 && t[len(t)-1] == 1
}
