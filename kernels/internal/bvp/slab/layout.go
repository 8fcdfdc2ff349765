package slab

import (
	"iter"

	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/partition"
)

// Width is the most positions in a chunk. At this size the calls for a chunk
// cost little beside its work, and a formula's temporaries stay in the cache.
const Width = 1024

// A Layout gives each point of a window a position in one flat array.
type Layout interface {
	Len() int
	Position(p grid.Point) int
	// Step is the distance from a point to the second next along x.
	Step() int
	// Point inverts Position. For padding it is some point outside the window.
	Point(at int) grid.Point
	// Neighbours returns the distances to the point before and the point after,
	// along each axis, for the positions of the chunk that starts here.
	Neighbours(at int) [6]int
	// Period is the distance at which the index along an axis repeats. Where it
	// is 0, that index stays the same for Run positions instead.
	Period(axis int) int
	Run(at int) int
	// Chunks covers the slab's unknowns, yielding first positions and lengths.
	Chunks() iter.Seq2[int, int]
}

// Window returns the points that a slab needs: its own, and a ring around them.
// Beyond a side without a value, the ring is off the grid and has no weight.
func Window(s *grid.System, own partition.Range) grid.Box {
	window := s.Cut(s.Unknowns, own)
	for axis := range s.Dim {
		window[axis] = window[axis].Grow(1)
	}
	return window
}

// Split yields the chunks of the positions from first up to end.
func Split(first, end int, yield func(first, n int) bool) bool {
	for ; first < end; first += Width {
		if !yield(first, min(Width, end-first)) {
			return false
		}
	}
	return true
}

// Rows is the layout that keeps rows in their order, each with its even points
// first and then its odd ones, counted from the start of the window.
type Rows struct {
	Window grid.Box
	Own    grid.Box
	Half   int // the distance from a row's even points to its odd ones
}

// NewRows lays out a slab in rows.
func NewRows(s *grid.System, own partition.Range) *Rows {
	window := Window(s, own)
	return &Rows{window, s.Cut(s.Unknowns, own), vector.RoundUp(window[0].Len()/2+1, 2*vector.Lanes)}
}

// Len implements Layout.
func (r *Rows) Len() int { return 2 * r.Half * r.Window[1].Len() * r.Window[2].Len() }

// Position implements Layout.
func (r *Rows) Position(p grid.Point) int {
	i, row := p[0]-r.Window[0].Lo, p[1]-r.Window[1].Lo+r.Window[1].Len()*(p[2]-r.Window[2].Lo)
	return (2*row+i&1)*r.Half + i>>1
}

// Step implements Layout.
func (r *Rows) Step() int { return 1 }

// Point implements Layout.
func (r *Rows) Point(at int) grid.Point {
	half, rows := at/r.Half, r.Window[1].Len()
	return grid.Point{r.Window[0].Lo + 2*(at%r.Half) + half&1, r.Window[1].Lo + half/2%rows, r.Window[2].Lo + half/2/rows}
}

// Neighbours implements Layout.
func (r *Rows) Neighbours(at int) [6]int {
	before, row := r.Half-1, 2*r.Half
	if at/r.Half&1 == 1 {
		before = -r.Half
	}
	return [6]int{before, before + 1, -row, row, -row * r.Window[1].Len(), row * r.Window[1].Len()}
}

// Period implements Layout.
func (r *Rows) Period(axis int) int {
	if axis == 0 {
		return 2 * r.Half
	}
	return 0
}

// Run implements Layout.
func (r *Rows) Run(at int) int { return 2*r.Half - at%(2*r.Half) }

// Chunks implements Layout.
func (r *Rows) Chunks() iter.Seq2[int, int] {
	return func(yield func(first, n int) bool) {
		n := vector.RoundUp(r.Window[0].Len()/2, vector.Lanes)
		for p := range r.Own.Rows {
			first := r.Position(p) - r.Half // the first unknown is the first odd point
			if !Split(first, first+n, yield) || !Split(first+r.Half, first+r.Half+n, yield) {
				return
			}
		}
	}
}
