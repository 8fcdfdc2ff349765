package layout

import (
	"iter"

	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/partition"
)

// Lines is the layout that puts lines along x side by side, so that a vector
// holds the same point of many lines.
//
// Lines are numbered in the order of C arrays, with slices padded to an odd
// count, so that a number's parity is its line's colour. For each index along x
// come the even lines and then the odd ones.
type Lines struct {
	window  grid.Box
	strides [3]int          // between the numbers of neighbouring lines, from 1 on
	half    int             // positions for each parity
	pitch   int             // positions for each index along x
	lanes   partition.Range // of a half: whole vectors that hold the slab's own lines
}

// NewLines lays out a slab by lines.
func NewLines(s *grid.System, own partition.Range) *Lines {
	l := &Lines{window: Window(s, own), half: 1, pitch: 1}
	l.strides = [3]int{0, 1, l.window[1].Len() | 1}
	switch {
	case own.Len() == 0:
	case s.Dim == 1:
		l.lanes.Hi = 1
	default:
		reach := l.strides[s.Dim-1]
		count := reach * l.window[s.Dim-1].Len()
		l.lanes.Lo = reach / 2 &^ (vector.Lanes - 1)
		l.lanes.Hi = vector.RoundUp((count-reach+1)/2, vector.Lanes)
		// An odd number of cache lines for each index keeps a walk along x from
		// falling into a few sets of the cache.
		l.half = vector.RoundUp(count/2+1, vector.Lanes)
		l.pitch = 2*l.half + vector.Lanes
	}
	return l
}

// Len implements Layout.
func (l *Lines) Len() int { return l.pitch * l.window[0].Len() }

// Position implements Layout.
func (l *Lines) Position(p grid.Point) int {
	n := p[1] - l.window[1].Lo + l.strides[2]*(p[2]-l.window[2].Lo)
	return (p[0]-l.window[0].Lo)*l.pitch + EvenOdd(n, l.half)
}

// Step implements Layout.
func (l *Lines) Step() int { return 2 * l.pitch }

// Point implements Layout.
func (l *Lines) Point(at int) grid.Point {
	lane, w := at%l.pitch, l.window
	n := itemAt(lane, l.half)
	if lane >= 2*l.half {
		n = 2 * l.half
	}
	return grid.Point{w[0].Lo + at/l.pitch, w[1].Lo + n%l.strides[2], w[2].Lo + n/l.strides[2]}
}

// Neighbours implements Layout.
func (l *Lines) Neighbours(at int) [6]int {
	offsets, parity := [6]int{-l.pitch, l.pitch}, min(at%l.pitch/l.half, 1)
	for axis := 1; axis < 3; axis++ {
		offsets[2*axis], offsets[2*axis+1] = across(parity, l.half, l.strides[axis])
	}
	return offsets
}

// Period implements Layout.
func (l *Lines) Period(axis int) int {
	if axis == 0 {
		return 0
	}
	return l.pitch
}

// Run implements Layout.
func (l *Lines) Run(at int) int { return l.pitch - at%l.pitch }

// Pitch returns the distance from a point to the next along x.
func (l *Lines) Pitch() int { return l.pitch }

// Own returns, at the window's first index along x, whole vectors that hold the slab's lines of one parity.
func (l *Lines) Own(parity int) partition.Range {
	if parity >= l.parities() {
		return partition.Range{}
	}
	return partition.Range{Lo: parity*l.half + l.lanes.Lo, Hi: parity*l.half + l.lanes.Hi}
}

// parities is 2, or 1 if there is just one line.
func (l *Lines) parities() int { return min(2, l.pitch) }

// Chunks implements Layout.
func (l *Lines) Chunks() iter.Seq2[int, int] {
	return func(yield func(first, n int) bool) {
		for i := 1; i < l.window[0].Len()-1; i++ {
			for parity := range l.parities() {
				if own := l.Own(parity); !Split(i*l.pitch+own.Lo, i*l.pitch+own.Hi, yield) {
					return
				}
			}
		}
	}
}
