package layout

import (
	"iter"

	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/partition"
)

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
	return 2*row*r.Half + EvenOdd(i, r.Half)
}

// Step implements Layout.
func (r *Rows) Step() int { return 1 }

// Point implements Layout.
func (r *Rows) Point(at int) grid.Point {
	size, w := 2*r.Half, r.Window
	row := at / size
	return grid.Point{w[0].Lo + itemAt(at%size, r.Half), w[1].Lo + row%w[1].Len(), w[2].Lo + row/w[1].Len()}
}

// Neighbours implements Layout.
func (r *Rows) Neighbours(at int) [6]int {
	before, row := Before(at/r.Half&1, r.Half), 2*r.Half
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
		for p := range r.Own.Rows {
			if !r.RowChunks(r.Position(p)-r.Half, yield) { // the first unknown is the first odd point
				return
			}
		}
	}
}

// RowChunks yields the chunks of the row that starts at some position, and reports whether it got to the end.
func (r *Rows) RowChunks(first int, yield func(first, n int) bool) bool {
	n := vector.RoundUp(r.Window[0].Len()/2, vector.Lanes)
	return Split(first, first+n, yield) && Split(first+r.Half, first+r.Half+n, yield)
}
