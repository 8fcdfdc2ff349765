package vcycle

import (
	"github.com/pincer/pincer/kernels/internal/arith/approx"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/partition"
)

// A halving drops every odd point along one axis. A coarse grid is one to three
// halvings from its fine one.
//
// Prolongation is operator-dependent: a dropped point takes the mean of its two neighbours
// along the axis, weighted by its weights w₋ and w₊ to them. Those two become one, like conductors in series:
//
//	P₋ = w₋/(w₋ + w₊),   P₊ = w₊/(w₋ + w₊),   coarse w = w₋·w₊/(w₋ + w₊).
//
// Its weights across the axis are lumped onto the two neighbours, in the same proportions, and c plays
// no part. Unlike the Galerkin product, this keeps five or seven points in the stencil. It follows jumps
// in the weights, and gives the usual coarse grid where they are constant. (Ashby and Falgout, 1996,
// coarsen in this way.)
type halving struct {
	axis         int
	fine, coarse shape
	pool         *Pool
	// prolong has the prolongation weights of the point before and the point after, at
	// each dropped point; 0 if that is no unknown.
	prolong [2]*field
	// restrict has the fractions of its residual that go to those two. If the system is symmetric, they are the same.
	restrict  [2]*field
	allHalves bool // they are 1/2 at every unknown
	scratch   [3][]float32
}

// halve returns the halving, with the coarse weights of the layers that follow
// from the given fine ones.
func halve(fine *weights, axis int, layers partition.Range) (*halving, *weights) {
	h := &halving{axis: axis, pool: fine.pool, fine: fine.shape, coarse: fine.halved(axis)}
	h.findProlongWeights(fine, layers)
	h.restrict = h.prolong
	if !fine.symmetric() {
		h.findRestrictWeights(fine, layers)
	}
	if axis == AcrossLayers {
		layers = partition.Range{Lo: (layers.Lo + 1) / 2, Hi: (layers.Hi + 1) / 2}
	}
	coarse := newWeights(h.coarse, fine.symmetric(), fine.pool)
	h.keepUnknowns(fine, coarse, layers)
	h.joinFaces(fine, coarse, layers)
	h.lumpSinks(fine, coarse, layers)
	for across := range 3 {
		switch {
		case h.fine[across] == 1:
		case !fine.symmetric():
			h.coarsenGeneral(fine, coarse, across, layers)
		case across != axis:
			h.lumpFaces(fine, coarse, across, layers)
		}
	}
	return h, coarse
}

// Five points in a line along the axis, of which the even ones are kept.
const (
	keptLeft = iota - 2
	droppedLeft
	kept
	droppedRight
	keptRight
)

// fineSite returns the row of one of the five points around a coarse row's.
func (h *halving) fineSite(coarse site, point int) site {
	return coarse.moved(h.axis, coarse.along(h.axis)+point)
}

// beside returns a field's values at one of the five points, for each point of a
// coarse row. When halving along the row they are in order, from point skip on,
// and otherwise they are laid out as the row is. skip is 1 where the first point, on the ring, has no left side.
func (h *halving) beside(f *field, coarse site, point, skip int) []float32 {
	row := f.of(h.fineSite(coarse, point))
	if h.axis != alongRow {
		return row
	}
	return row[h.fine.at(2*(skip+1)+point)-1-f.origin:]
}

// fillCoarse makes the rows of a coarse field. For each, inputs lists what it depends
// on, and fill computes it from that.
func (h *halving) fillCoarse(
	into *field, layers partition.Range, skip int, inputs func(site) rows, fill func(dst []float32, from *rows),
) {
	r, count := newRowCache(into, layers), h.coarse[alongRow]
	var inOrder []float32
	var from rows
	h.coarse.sites(layers, func(at site) {
		from = inputs(at)
		r.get(at, &from, func(row []float32) {
			if h.axis != alongRow {
				fill(row[:h.coarse.rowSize()], &from)
				return
			}
			if inOrder == nil {
				inOrder = h.pool.zeros(h.coarse.rowSize() + lanes)
			}
			fill(inOrder[skip:][:vector.RoundUp(count, lanes)], &from)
			clear(inOrder[count:])
			approx.Unzip(row[:h.coarse.half()], row[h.coarse.half():], inOrder)
		})
	})
}

// fillDropped makes a field that has values at the dropped points. For each of their rows, inputs lists what it
// depends on, given the parity of the dropped points in the row; and fill computes it from that.
func (h *halving) fillDropped(
	layers partition.Range, inputs func(at site, parity int) rows, fill func(dst []float32, from *rows),
) *field {
	parity, origin := 0, 0
	if h.axis == alongRow { // they are the odd half, and a vector of zeros stands before it
		parity, origin = 1, h.fine.half()-lanes
	}
	r := newRowCache(newFieldFrom(origin, h.fine, h.pool), layers)
	h.fine.sites(layers, func(at site) {
		if h.axis == alongRow || at.along(h.axis)%2 == 1 {
			from := inputs(at, parity)
			r.get(at, &from, func(row []float32) { fill(row[parity*lanes:h.fine.rowSize()-origin], &from) })
		}
	})
	return r.into
}

func (h *halving) findProlongWeights(fine *weights, layers partition.Range) {
	spare := h.pool.zeros(h.fine.rowSize())
	for side := range h.prolong {
		h.prolong[side] = h.fillDropped(layers, func(at site, parity int) rows {
			first := parity * h.fine.half()
			return rows{fine.toPrevious(h.axis, at, parity), fine.faces[h.axis].of(at)[first:], fine.unknown.of(at)[first:]}
		}, func(dst []float32, from *rows) { approx.ProlongWeights(dst, spare, from[side], from[1-side], from[2]) })
	}
}

func (h *halving) keepUnknowns(fine, coarse *weights, layers partition.Range) {
	h.fillCoarse(coarse.unknown, layers, 0,
		func(at site) rows { return rows{h.beside(fine.unknown, at, kept, 0)} },
		func(dst []float32, from *rows) { copy(dst, from[0]) })
}

// joinFaces makes the weights along the axis. If the dropped point is a Dirichlet point and
// so is one end, the other end keeps its weight; between two unknowns, a Dirichlet
// point cuts the link and becomes a sink for both.
func (h *halving) joinFaces(fine, coarse *weights, layers partition.Range) {
	h.fillCoarse(coarse.faces[h.axis], layers, 0, func(at site) rows {
		of := func(f *field, point int) []float32 { return h.beside(f, at, point, 0) }
		w := fine.faces[h.axis]
		return rows{
			of(w, kept), of(w, droppedRight), of(h.prolong[1], droppedRight),
			of(fine.unknown, kept), of(fine.unknown, droppedRight), of(fine.unknown, keptRight),
		}
	}, func(dst []float32, in *rows) { approx.JoinFaces(dst, in[0], in[1], in[2], in[3], in[4], in[5]) })
}

func (h *halving) lumpSinks(fine, coarse *weights, layers partition.Range) {
	h.fillCoarse(coarse.sink, layers, 1, func(at site) rows {
		of := func(f *field, point int) []float32 { return h.beside(f, at, point, 1) }
		w, sink, unknown := fine.faces[h.axis], fine.sink, fine.unknown
		toLeft := of(w, droppedLeft)
		if !fine.symmetric() {
			toLeft = of(fine.previous[h.axis], kept)
		}
		return rows{
			of(sink, kept), of(h.restrict[1], droppedLeft), of(sink, droppedLeft),
			of(h.restrict[0], droppedRight), of(sink, droppedRight),
			toLeft, of(unknown, droppedLeft), of(unknown, keptLeft),
			of(w, kept), of(unknown, droppedRight), of(unknown, keptRight),
		}
	}, func(dst []float32, in *rows) {
		approx.Mix(dst, in[0], in[1], in[2], in[3], in[4])
		approx.AddCut(dst, in[5], in[6], in[7])
		approx.AddCut(dst, in[8], in[9], in[10])
	})
}

// lumpFaces makes the weights across the axis. A dropped one is lumped by
// the mean prolongation weight of the unknowns at its ends.
func (h *halving) lumpFaces(fine, coarse *weights, across int, layers partition.Range) {
	h.fillCoarse(coarse.faces[across], layers, 0, func(at site) rows {
		of := func(f *field, at site, point int) []float32 { return h.beside(f, at, point, 0) }
		w, end, unknown := fine.faces[across], at.moved(across, 1), fine.unknown
		return rows{
			of(w, at, droppedLeft), of(h.prolong[1], at, droppedLeft), of(h.prolong[1], end, droppedLeft),
			of(unknown, at, droppedLeft), of(unknown, end, droppedLeft),
			of(w, at, droppedRight), of(h.prolong[0], at, droppedRight), of(h.prolong[0], end, droppedRight),
			of(unknown, at, droppedRight), of(unknown, end, droppedRight),
			of(w, at, kept),
		}
	}, func(dst []float32, from *rows) {
		copy(dst, from[10])
		for _, in := range [2][][]float32{from[:5], from[5:]} {
			add := func(at, n, end int) {
				approx.AddLumped(dst[at:at+n], in[0][at:], in[1][at:], in[2][end:], in[3][at:], in[4][end:])
			}
			if across == alongRow {
				half := len(dst) / 2
				add(0, half, half)
				add(half, half, 1)
			} else {
				add(0, len(dst), 0)
			}
		}
	})
}
