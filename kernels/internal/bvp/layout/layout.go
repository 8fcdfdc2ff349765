package layout

import (
	"iter"

	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/partition"
)

// ChunkSize is the most positions in a chunk. At this size the calls for a chunk
// cost little beside its work, and a formula's temporaries stay in the cache.
const ChunkSize = 1024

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
// Beyond a Neumann or Robin side, the ring is off the grid and has no weight.
func Window(s *grid.System, own partition.Range) grid.Box {
	window := s.Cut(s.Unknowns, own)
	for axis := range s.Dim {
		window[axis] = window[axis].Grow(1)
	}
	return window
}

// Split yields the chunks of the positions from first up to end.
func Split(first, end int, yield func(first, n int) bool) bool {
	for ; first < end; first += ChunkSize {
		if !yield(first, min(ChunkSize, end-first)) {
			return false
		}
	}
	return true
}

// EvenOdd returns where item i is if the even items come first, and the odd ones
// start at half. Every layout is built on it, since then the two colours of a
// red-black sweep are each contiguous, and so are their neighbours:
//
//	item      0  1     2  3       4  5
//	position  0  half  1  half+1  2  half+2
func EvenOdd(i, half int) int { return i&1*half + i>>1 }

// Before returns the distance from an item to the one before it, in the order of
// EvenOdd. The one after it is at the next position.
func Before(parity, half int) int {
	if parity == 0 {
		return half - 1
	}
	return -half
}

// itemAt inverts EvenOdd.
func itemAt(position, half int) int { return 2*(position%half) + position/half }

// across returns the distances to the items that are an odd stride before and after an item.
func across(parity, half, stride int) (before, after int) {
	nearest := Before(parity, half)
	return nearest - stride/2, nearest + 1 + stride/2
}
