package vcycle

import (
	"github.com/pincer/pincer/kernels/internal/arith/approx"
	"github.com/pincer/pincer/partition"
)

// A GeneralRow has the weights of a row's points to the next and to the previous point along
// each axis, and 1 at its unknowns. All are 0 at its other points.
type GeneralRow struct {
	Next, Previous [3][]float32
	Unknown        []float32
}

func (g Grid) generalWeights(layers partition.Range) *weights {
	w := newWeights(g.Size, false, g.Pool)
	var row GeneralRow
	into := map[*[]float32]*field{&row.Unknown: w.unknown}
	for axis := range w.faces {
		into[&row.Next[axis]], into[&row.Previous[axis]] = w.faces[axis], w.previous[axis]
	}
	last := map[*field][]float32{}
	for buffer, f := range into {
		f.reserve(layers)
		*buffer, last[f] = f.newRow()[:w.rowSize()], f.zeros
	}
	w.sites(layers.Intersect(w.inner(AcrossLayers)), func(at site) {
		if !w.inner(acrossRows).Has(at.j) {
			return
		}
		g.General(&row, at.j, at.k)
		for buffer, f := range into {
			if !same(*buffer, last[f][:w.rowSize()]) {
				last[f] = f.newRow()
				copy(last[f], *buffer)
			}
			f.set(at.j, at.k, last[f])
		}
	})
	return w
}

// findRestrictWeights eliminates each dropped point m from the equations of the kept ones beside it:
//
//	R₋ = w(kept₋ → m)/(w₋ + w₊),   R₊ = w(kept₊ → m)/(w₋ + w₊).
//
// Along a flow, that sends the residual downstream. Where the flow diverges from m, w₋ + w₊
// is exponentially small, and the weights across the axis decide; so R₋ + R₊ is limited.
func (h *halving) findRestrictWeights(fine *weights, layers partition.Range) {
	next, previous := fine.faces[h.axis], fine.previous[h.axis]
	for side := range h.restrict {
		h.restrict[side] = h.fillDropped(layers, func(at site, parity int) rows {
			first := parity * h.fine.half()
			return rows{
				next.of(at.moved(h.axis, -1)), previous.of(at.moved(h.axis, 1))[parity:],
				previous.of(at)[first:], next.of(at)[first:], fine.unknown.of(at)[first:],
			}
		}, func(dst []float32, in *rows) { approx.RestrictWeights(dst, in[side], in[1-side], in[2], in[3], in[4]) })
	}
}

// coarsenGeneral makes the weights along one axis that joinFaces has not made. Across the halved
// axis, a kept point takes over the dropped points' weights as it does their residuals.
func (h *halving) coarsenGeneral(fine, coarse *weights, axis int, layers partition.Range) {
	const skip = 1
	if axis == h.axis {
		h.fillCoarse(coarse.previous[axis], layers, skip, func(at site) rows {
			of := func(f *field, point int) []float32 { return h.beside(f, at, point, skip) }
			w := fine.previous[axis]
			return rows{
				of(w, kept), of(w, droppedLeft), of(h.prolong[0], droppedLeft),
				of(fine.unknown, kept), of(fine.unknown, droppedLeft), of(fine.unknown, keptLeft),
			}
		}, func(dst []float32, in *rows) { approx.JoinFaces(dst, in[0], in[1], in[2], in[3], in[4], in[5]) })
		return
	}
	for _, pair := range [][2]*field{{coarse.faces[axis], fine.faces[axis]}, {coarse.previous[axis], fine.previous[axis]}} {
		h.fillCoarse(pair[0], layers, skip, func(at site) rows {
			of := func(f *field, point int) []float32 { return h.beside(f, at, point, skip) }
			return rows{
				of(pair[1], kept), of(h.restrict[1], droppedLeft), of(pair[1], droppedLeft),
				of(h.restrict[0], droppedRight), of(pair[1], droppedRight),
			}
		}, func(dst []float32, in *rows) { approx.Mix(dst, in[0], in[1], in[2], in[3], in[4]) })
	}
}
