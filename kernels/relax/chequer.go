package relax

import (
	"iter"

	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/partition"
)

// A chequer is the layout that stores the two colours of points apart.
//
// Points are numbered in the order of C arrays, with rows and slices padded to
// odd lengths, so that a number's parity is its point's colour. The even numbers
// fill the first half of the array and the odd ones the second. A chunk can then
// run on from row to row, and short rows cost no more than long ones.
type chequer struct {
	window  grid.Box
	own     grid.Box
	strides [3]int // between the numbers of neighbours
	count   int    // of numbers: a multiple of a row, and odd
	half    int    // where the second half starts
}

// margin is the numbers kept free at each end, for chunks that are rounded out.
const margin = 4 * vector.Lanes

func newChequer(s *grid.System, own partition.Range) *chequer {
	c := &chequer{window: slab.Window(s, own), own: s.Cut(s.Unknowns, own)}
	row := c.window[0].Len() | 1
	if s.Dim == 1 {
		row = vector.RoundUp(row+2*margin, 2*vector.Lanes) - 1
	}
	c.strides = [3]int{1, row, row * (c.window[1].Len() | 1)}
	c.count = row
	if s.Dim > 1 {
		c.count = vector.RoundUp(c.strides[s.Dim-1]*c.window[s.Dim-1].Len()+2*margin, row)
	}
	for (c.count+1)%(2*vector.Lanes) != 0 { // start the second half on a cache line
		c.count += row
	}
	c.half = (c.count + 1) / 2
	return c
}

func (c *chequer) number(p grid.Point) int {
	n := margin
	for axis, stride := range c.strides {
		n += stride * (p[axis] - c.window[axis].Lo)
	}
	return n
}

func (c *chequer) Len() int { return c.count }

func (c *chequer) Position(p grid.Point) int {
	n := c.number(p)
	return n&1*c.half + n>>1
}

func (c *chequer) Step() int { return 1 }

// fromStart counts from the window's first point, wrapping around.
func (c *chequer) fromStart(at int) int { return (2*at - margin + c.count) % c.count }

func (c *chequer) Point(at int) grid.Point {
	n, w := c.fromStart(at), c.window
	return grid.Point{w[0].Lo + n%c.strides[1], w[1].Lo + n%c.strides[2]/c.strides[1], w[2].Lo + n/c.strides[2]}
}

func (c *chequer) Neighbours(at int) (offsets [6]int) {
	across := c.half
	if at >= c.half {
		across = 1 - c.half
	}
	for axis, stride := range c.strides {
		offsets[2*axis], offsets[2*axis+1] = across-(stride+1)/2, across+(stride-1)/2
	}
	return offsets
}

func (c *chequer) Period(axis int) int {
	if axis == 0 {
		return c.strides[1]
	}
	return 0
}

func (c *chequer) Run(at int) int { return (c.strides[1] - c.fromStart(at)%c.strides[1] + 1) / 2 }

// cover returns whole vectors of either half that hold a box's points.
func (c *chequer) cover(b grid.Box) partition.Range {
	if b.Len() == 0 {
		return partition.Range{}
	}
	first, last := c.number(grid.Point{b[0].Lo, b[1].Lo, b[2].Lo}), c.number(grid.Point{b[0].Hi - 1, b[1].Hi - 1, b[2].Hi - 1})
	return partition.Range{Lo: first / 2 &^ (vector.Lanes - 1), Hi: vector.RoundUp(last/2+1, vector.Lanes)}
}

func (c *chequer) Chunks() iter.Seq2[int, int] {
	return func(yield func(first, n int) bool) {
		all := c.cover(c.own)
		_ = slab.Split(all.Lo, all.Hi, yield) && slab.Split(c.half+all.Lo, c.half+all.Hi, yield)
	}
}
