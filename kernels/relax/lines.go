package relax

import (
	"iter"

	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/partition"
)

// lines is the layout that puts lines along x side by side, so that a vector
// holds the same point of many lines.
//
// Lines are numbered in the order of C arrays, with slices padded to an odd
// count, so that a number's parity is its line's colour. For each index along x
// come the even lines and then the odd ones.
type lines struct {
	window  grid.Box
	strides [3]int          // between the numbers of neighbouring lines, from 1 on
	half    int             // positions for each parity
	across  int             // positions for each index along x
	lanes   partition.Range // of a half: whole vectors that hold the slab's own lines
}

func newLines(s *grid.System, own partition.Range) *lines {
	l := &lines{window: slab.Window(s, own), half: 1, across: 1}
	l.strides = [3]int{0, 1, l.window[1].Len() | 1}
	switch {
	case own.Len() == 0:
	case s.Dim == 1:
		l.lanes.Hi = 1
	default:
		reach := l.strides[s.Dim-1]
		count := reach * l.window[s.Dim-1].Len()
		l.lanes = partition.Range{Lo: reach / 2 &^ (vector.Lanes - 1), Hi: vector.RoundUp((count-reach+1)/2, vector.Lanes)}
		// An odd number of cache lines for each index keeps a walk along x from
		// falling into a few sets of the cache.
		l.half = vector.RoundUp(count/2+1, vector.Lanes)
		l.across = 2*l.half + vector.Lanes
	}
	return l
}

func (l *lines) Len() int { return l.across * l.window[0].Len() }

func (l *lines) Position(p grid.Point) int {
	n := p[1] - l.window[1].Lo + l.strides[2]*(p[2]-l.window[2].Lo)
	return (p[0]-l.window[0].Lo)*l.across + n&1*l.half + n>>1
}

func (l *lines) Step() int { return 2 * l.across }

func (l *lines) Point(at int) grid.Point {
	lane, w := at%l.across, l.window
	n := 2*(lane%l.half) + lane/l.half
	if lane >= 2*l.half {
		n = 2 * l.half
	}
	return grid.Point{w[0].Lo + at/l.across, w[1].Lo + n%l.strides[2], w[2].Lo + n/l.strides[2]}
}

func (l *lines) Neighbours(at int) [6]int {
	offsets, other := [6]int{-l.across, l.across}, l.half
	if at%l.across >= l.half {
		other = 1 - l.half
	}
	for axis := 1; axis < 3; axis++ {
		offsets[2*axis], offsets[2*axis+1] = other-(l.strides[axis]+1)/2, other+(l.strides[axis]-1)/2
	}
	return offsets
}

func (l *lines) Period(axis int) int {
	if axis == 0 {
		return 0
	}
	return l.across
}

func (l *lines) Run(at int) int { return l.across - at%l.across }

// parities is 2, or 1 if there is just one line.
func (l *lines) parities() int { return min(2, l.across) }

func (l *lines) Chunks() iter.Seq2[int, int] {
	return func(yield func(first, n int) bool) {
		for i := 1; i < l.window[0].Len()-1; i++ {
			for parity := range l.parities() {
				if base := i*l.across + parity*l.half; !slab.Split(base+l.lanes.Lo, base+l.lanes.Hi, yield) {
					return
				}
			}
		}
	}
}
