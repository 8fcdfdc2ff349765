package layout

import (
	"iter"

	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/partition"
)

// A Chequer is the layout that stores the two colours of points apart.
//
// Points are numbered in the order of C arrays, with rows and slices padded to
// odd lengths, so that a number's parity is its point's colour. The even numbers
// fill the first half of the array and the odd ones the second. A chunk can then
// run on from row to row, and short rows cost no more than long ones.
type Chequer struct {
	window  grid.Box
	own     grid.Box
	strides [3]int // between the numbers of neighbours
	count   int    // of numbers: a multiple of a row, and odd
	half    int    // where the second half starts
}

// Margin is how many numbers are padding at each end, for chunks that are rounded out to whole vectors.
const Margin = 4 * vector.Lanes

// NewChequer lays out a slab by colours.
func NewChequer(s *grid.System, own partition.Range) *Chequer {
	c := &Chequer{window: Window(s, own), own: s.Cut(s.Unknowns, own)}
	row := c.window[0].Len() | 1
	if s.Dim == 1 {
		row = vector.RoundUp(row+2*Margin, 2*vector.Lanes) - 1
	}
	c.strides = [3]int{1, row, row * (c.window[1].Len() | 1)}
	c.count = row
	if s.Dim > 1 {
		c.count = vector.RoundUp(c.strides[s.Dim-1]*c.window[s.Dim-1].Len()+2*Margin, row)
	}
	for (c.count+1)%(2*vector.Lanes) != 0 { // start the second half on a cache line
		c.count += row
	}
	c.half = (c.count + 1) / 2
	return c
}

func (c *Chequer) number(p grid.Point) int {
	n := Margin
	for axis, stride := range c.strides {
		n += stride * (p[axis] - c.window[axis].Lo)
	}
	return n
}

// Len implements Layout.
func (c *Chequer) Len() int { return c.count }

// Position implements Layout.
func (c *Chequer) Position(p grid.Point) int { return EvenOdd(c.number(p), c.half) }

// Step implements Layout.
func (c *Chequer) Step() int { return 1 }

// fromStart counts from the window's first point, wrapping around.
func (c *Chequer) fromStart(at int) int { return (2*at - Margin + c.count) % c.count }

// Point implements Layout.
func (c *Chequer) Point(at int) grid.Point {
	n, w := c.fromStart(at), c.window
	return grid.Point{w[0].Lo + n%c.strides[1], w[1].Lo + n%c.strides[2]/c.strides[1], w[2].Lo + n/c.strides[2]}
}

// Neighbours implements Layout.
func (c *Chequer) Neighbours(at int) (offsets [6]int) {
	for axis, stride := range c.strides {
		offsets[2*axis], offsets[2*axis+1] = across(at/c.half, c.half, stride)
	}
	return offsets
}

// Period implements Layout.
func (c *Chequer) Period(axis int) int {
	if axis == 0 {
		return c.strides[1]
	}
	return 0
}

// Run implements Layout.
func (c *Chequer) Run(at int) int { return (c.strides[1] - c.fromStart(at)%c.strides[1] + 1) / 2 }

// Half returns where the second half starts. The first holds the colour of the window's first point.
func (c *Chequer) Half() int { return c.half }

// Reach returns a whole number of vectors beyond which, along an axis, no point has a neighbour in the other half.
func (c *Chequer) Reach(axis int) int { return vector.RoundUp(c.strides[axis]/2+1, vector.Lanes) }

// Own returns the Cover of the slab's unknowns.
func (c *Chequer) Own() partition.Range { return c.Cover(c.own) }

// Cover returns whole vectors of either half that hold a box's points.
func (c *Chequer) Cover(b grid.Box) partition.Range {
	if b.Len() == 0 {
		return partition.Range{}
	}
	first := c.number(grid.Point{b[0].Lo, b[1].Lo, b[2].Lo})
	last := c.number(grid.Point{b[0].Hi - 1, b[1].Hi - 1, b[2].Hi - 1})
	return partition.Range{Lo: first / 2 &^ (vector.Lanes - 1), Hi: vector.RoundUp(last/2+1, vector.Lanes)}
}

// Chunks implements Layout.
func (c *Chequer) Chunks() iter.Seq2[int, int] {
	return func(yield func(first, n int) bool) {
		all := c.Own()
		_ = Split(all.Lo, all.Hi, yield) && Split(c.half+all.Lo, c.half+all.Hi, yield)
	}
}
