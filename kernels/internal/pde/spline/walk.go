package spline

import (
	"cmp"
	"slices"

	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/partition"
)

// A Region is all boxes that have one window of each strip. They are numbered with x varying fastest.
type Region struct {
	Mesh   Mesh
	Strips []*Strip // by axis
	// Beyond, on an interface, is the strip of one point on its other side.
	Beyond *Strip
	// Rank and Ranks choose a slab of the boxes. Without Ranks, it is all of them.
	Rank, Ranks int
}

// Len returns the number of boxes, in all slabs.
func (r Region) Len() int {
	n := 1
	for _, s := range r.Strips {
		n *= len(s.Windows)
	}
	return n
}

// Windows returns those of a box, as indices in the strips.
func (r Region) Windows(box int) (windows [3]int) {
	for axis, s := range r.Strips {
		windows[axis] = box % len(s.Windows)
		box /= len(s.Windows)
	}
	return windows
}

// A Term is a multiple of a spline's coefficients.
type Term struct {
	Weight       float64
	Coefficients []float64
}

// A Field is a sum of terms.
type Field []Term

// Times returns weight·s.
func (s Spline) Times(weight float64) Field { return Field{{weight, s.Head}, {weight, s.Tail}} }

// A Source is a derivative of a field, of order 0 to MaxOrder along one axis.
type Source struct {
	Field       Field
	Axis, Order int
	Beyond      bool // on the other side of an interface
}

// A Batch is up to Lanes boxes that lie in a row. A span of values has the lanes varying fastest, and then the
// nodes along each of Strips in turn. Spare lanes repeat the last box.
type Batch struct {
	Strips []*Strip // the region's, with the one along the row first
	Boxes  []int
	Values []vector.Span // by source

	windows [3]int // of the first box, in the order of Strips
}

// Len returns that of a span of values.
func (b *Batch) Len() int {
	n := Lanes
	for _, s := range b.Strips {
		n *= s.Nodes
	}
	return n
}

// Window returns that of a lane in Strips[position].
func (b *Batch) Window(position, lane int) int {
	if position == 0 {
		return b.windows[0] + lane
	}
	return b.windows[position]
}

// Places stores the coordinate along Strips[position] at every node.
func (b *Batch) Places(dst vector.Span, position int) {
	s, repeats := b.Strips[position], 1
	for _, faster := range b.Strips[:position] {
		repeats *= faster.Nodes
	}
	for row := range b.Len() / Lanes {
		first := row/repeats%s.Nodes*s.stride + b.windows[position]
		if position == 0 {
			dst.Cut(row*Lanes, Lanes).Copy(s.places.Cut(first, Lanes))
		} else {
			dst.Cut(row*Lanes, Lanes).Fill(s.places.At(first))
		}
	}
}

// Walk encloses the sources at the nodes of each box of the region's slab. A batch lasts until its visit ends.
func (r Region) Walk(sources []Source, visit func(*Batch)) {
	b := &Batch{Strips: slices.Clone(r.Strips)}
	slices.SortStableFunc(b.Strips, func(s, t *Strip) int { return cmp.Compare(len(t.Windows), len(s.Windows)) })
	own := r.slab(b.Strips)
	if own[0].Len()*own[1].Len()*own[2].Len() == 0 {
		return
	}
	var sums []*summation
	for _, source := range sources {
		sum := newSummation(r, source, b.Strips, own)
		sums = append(sums, sum)
		b.Values = append(b.Values, sum.result())
	}
	// Each loop sums over the B-splines of one axis, for all the coefficients that the inner loops need.
	for b.windows[0] = own[0].Lo; b.windows[0] < own[0].Hi; b.windows[0] += Lanes {
		for _, sum := range sums {
			sum.alongRow(b.windows[0])
		}
		for b.windows[1] = own[1].Lo; b.windows[1] < own[1].Hi; b.windows[1]++ {
			for _, sum := range sums {
				sum.across(1, b.windows[1])
			}
			for b.windows[2] = own[2].Lo; b.windows[2] < own[2].Hi; b.windows[2]++ {
				for _, sum := range sums {
					sum.across(2, b.windows[2])
				}
				r.number(b)
				visit(b)
			}
		}
	}
}

// slab returns the rank's windows of each strip. It cuts the last strip that has several, or a single row
// between its batches.
func (r Region) slab(strips []*Strip) [3]partition.Range {
	own := [3]partition.Range{{Hi: 1}, {Hi: 1}, {Hi: 1}}
	cut := 0
	for position, s := range strips {
		own[position].Hi = len(s.Windows)
		if len(s.Windows) > 1 {
			cut = position
		}
	}
	ranks := max(r.Ranks, 1)
	if cut > 0 {
		own[cut] = own[cut].Share(r.Rank, ranks)
		return own
	}
	batches := partition.Range{Hi: strips[0].stride / Lanes}.Share(r.Rank, ranks)
	own[0] = own[0].Intersect(partition.Range{Lo: batches.Lo * Lanes, Hi: batches.Hi * Lanes})
	return own
}

// number finds the boxes of a batch.
func (r Region) number(b *Batch) {
	first, step := 0, 0
	for position, s := range b.Strips {
		stride := 1
		for _, faster := range r.Strips[:s.Axis] {
			stride *= len(faster.Windows)
		}
		first += stride * b.windows[position]
		if position == 0 {
			step = stride
		}
	}
	b.Boxes = b.Boxes[:0]
	for lane := range min(Lanes, len(b.Strips[0].Windows)-b.windows[0]) {
		b.Boxes = append(b.Boxes, first+lane*step)
	}
}
