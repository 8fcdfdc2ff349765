package slab

import (
	"slices"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/partition"
)

// A Slab is the layers of a system that one rank owns. There may be none.
type Slab struct {
	*grid.System
	layout.Layout
	Own    partition.Range
	Window grid.Box
	// UnknownMask is -1 at the positions of the slab's own unknowns and 0 elsewhere.
	UnknownMask []int8

	outside      []int8             // -1 at points that are not proved inside, if there is a shape
	outsideValue *interval.Interval // theirs, once it is known to be a constant
	leaves       map[*expr.Node]*leaf
	// frugal says that a flow's weights are worked out each time, since they are seldom needed and large.
	frugal bool
}

// New returns the slab of some layers.
func New(s *grid.System, own partition.Range, places layout.Layout) *Slab {
	b := &Slab{System: s, Layout: places, Own: own, Window: layout.Window(s, own), leaves: map[*expr.Node]*leaf{}}
	_, b.frugal = places.(*layout.Rows) // multigrid's
	b.UnknownMask = vector.Make[int8](b.Len())
	trues := make([]int8, b.Window[0].Len())
	for i := range trues {
		trues[i] = -1
	}
	owned := s.Cut(s.Unknowns, own)
	for p := range owned.Rows {
		n := owned[0].Len()
		if b.Step() == 1 { // as Scatter, but by whole runs
			copy(b.UnknownMask[b.Position(p):], trues[:(n+1)/2])
			copy(b.UnknownMask[b.Position(grid.Point{p[0] + 1, p[1], p[2]}):], trues[:n/2])
		} else {
			Scatter(b, b.UnknownMask, p, trues[:n])
		}
	}
	if s.Inside != nil {
		b.outside = vector.Make[int8](b.Len())
		b.Sample(s.Inside, func(first int, truth vector.Span) {
			for i, lo := range truth.Lo() {
				if lo != 1 {
					b.UnknownMask[first+i], b.outside[first+i] = 0, -1
				}
			}
		})
	}
	return b
}

// Scatter stores the values of consecutive points of a row in an array.
func Scatter[T any](b *Slab, array []T, first grid.Point, values []T) {
	step := b.Step()
	for parity := range min(2, len(values)) {
		at := b.Position(grid.Point{first[0] + parity, first[1], first[2]})
		for i := parity; i < len(values); i += 2 {
			array[at] = values[i]
			at += step
		}
	}
}

// Gather is the inverse of Scatter.
func Gather[T any](b *Slab, array []T, first grid.Point, values []T) {
	step := b.Step()
	for parity := range min(2, len(values)) {
		at := b.Position(grid.Point{first[0] + parity, first[1], first[2]})
		for i := parity; i < len(values); i += 2 {
			values[i] = array[at]
			at += step
		}
	}
}

// IsUnknown reports whether a point of the window is an unknown, of any rank.
func (b *Slab) IsUnknown(p grid.Point) bool { return b.Unknowns.Has(p) && b.isInside(p) }

func (b *Slab) isInside(p grid.Point) bool { return b.outside == nil || b.outside[b.Position(p)] == 0 }

// Grid returns the part of the window that is on the grid.
func (b *Slab) Grid() grid.Box {
	box := b.Window
	for axis := range box {
		box[axis] = box[axis].Intersect(b.Points[axis])
	}
	return box
}

// Bounds presents a reader of rows as the slab's part of an enclosure.
func (b *Slab) Bounds(read func(first grid.Point, lo, hi []float64)) *grid.Bounds {
	flags, trues := make([]int8, b.Window[0].Len()), slices.Repeat([]bool{true}, b.Window[0].Len())
	return &grid.Bounds{Own: b.Own, Read: read, Unknown: func(first grid.Point, unknown []bool) {
		if b.Inside == nil { // then they are a box
			clear(unknown)
			owned := b.Cut(b.Unknowns, b.Own)
			run := owned[0].Intersect(partition.Range{Lo: first[0], Hi: first[0] + len(unknown)})
			if run.Len() > 0 && owned[1].Has(first[1]) && owned[2].Has(first[2]) {
				copy(unknown[run.Lo-first[0]:run.Hi-first[0]], trues)
			}
			return
		}
		Gather(b, b.UnknownMask, first, flags[:len(unknown)])
		for i := range unknown {
			unknown[i] = flags[i] != 0
		}
	}}
}

// Load fills x from the bounds of the same layers.
func (b *Slab) Load(x vector.Span, from *grid.Bounds) {
	box := b.Grid()
	row := vector.NewSpan(box[0].Len())
	for p := range box.Rows {
		from.Read(p, row.Lo(), row.Hi())
		Scatter(b, x.Lo(), p, row.Lo())
		Scatter(b, x.Hi(), p, row.Hi())
	}
}

// FirstUnknown returns the first of the slab's unknowns, in the order of C arrays,
// among the lanes of chunks for which bad holds. test prepares bad for a chunk,
// or returns nil if all is well there.
func (b *Slab) FirstUnknown(test func(first, n int) (bad func(lane int) bool)) (least grid.Point, found bool) {
	key := func(p grid.Point) int { return (p[2]*b.Points[1].Hi+p[1])*b.Points[0].Hi + p[0] }
	for first, n := range b.Chunks() {
		bad := test(first, n)
		for lane := 0; bad != nil && lane < n; lane++ {
			if b.UnknownMask[first+lane] != 0 && bad(lane) {
				if p := b.Point(first + lane); !found || key(p) < key(least) {
					least, found = p, true
				}
			}
		}
	}
	return least, found
}
