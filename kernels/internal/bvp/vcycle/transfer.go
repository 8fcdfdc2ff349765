package vcycle

import (
	"github.com/pincer/pincer/kernels/internal/arith/approx"
)

// Prolongation gives each dropped point a weighted mean of the two beside it, and
// restriction is its transpose if the system is symmetric.
// Both go a layer at a time, and an axis at a time.

// restrict is given the fine layers in order, and fills the coarse ones that this
// rank makes.
func (l *level) restrict(coarse *array, layer []float32, k int) {
	across, made := l.halvings[AcrossLayers], l.next.rhsOwned
	var dst []float32
	switch {
	case across != nil:
		dst = across.scratch[k%3]
	case made.Has(k):
		dst = coarse.layer(k)
	default:
		return
	}
	switch along, rows := l.halvings[alongRow], l.halvings[acrossRows]; {
	case along != nil && rows != nil:
		along.restrictWithin(rows.scratch[0], layer, k)
		rows.restrictWithin(dst, rows.scratch[0], k)
	case along != nil:
		along.restrictWithin(dst, layer, k)
	case rows != nil:
		rows.restrictWithin(dst, layer, k)
	default:
		copy(dst, layer)
	}
	if across != nil && made.Has(k/2) && (k%2 == 1 || k == l.shape[AcrossLayers]-2) {
		across.restrictLayers(coarse.layer(k/2), k/2)
	}
}

// prolong adds the coarse solution to layer k.
func (l *level) prolong(k int) {
	var layer []float32
	if h := l.halvings[AcrossLayers]; h != nil {
		layer = h.prolongLayer(l.next.e, k)
	} else {
		layer = l.next.e.layer(k)
	}
	if h := l.halvings[acrossRows]; h != nil {
		layer = h.prolongRows(layer, k)
	}
	e := l.e.layer(k)
	if h := l.halvings[alongRow]; h != nil {
		h.prolongAlongRows(e, layer, k)
	} else {
		approx.Axpy(e, 1, layer, e)
	}
}

func (h *halving) allocate(allHalves bool) {
	h.allHalves = allHalves
	if h.axis == AcrossLayers {
		for i := range h.scratch {
			h.scratch[i] = h.pool.zeros(h.fine.layerSize())
		}
		return
	}
	h.scratch[0] = h.pool.zeros(h.fine.layerSize())
	if h.axis == alongRow {
		h.scratch[1] = h.pool.zeros(max(h.fine.half(), h.coarse.rowSize()) + lanes)
	}
}

// restrictWithin restricts one layer along or across its rows.
func (h *halving) restrictWithin(coarse, fine []float32, k int) {
	size, coarseSize, rows := h.fine.rowSize(), h.coarse.rowSize(), h.coarse.inner(acrossRows)
	for j := rows.Lo; j < rows.Hi; j++ {
		dst := coarse[j*coarseSize:][:coarseSize]
		if h.axis == acrossRows {
			approx.Mix(dst, fine[2*j*size:],
				h.restrict[1].row(2*j-1, k), fine[(2*j-1)*size:], h.restrict[0].row(2*j+1, k), fine[(2*j+1)*size:])
			continue
		}
		row, half, inOrder := fine[j*size:], size/2, h.scratch[1]
		if h.allHalves {
			approx.MixHalves(inOrder[:h.fine.used()], row, row[half-1:], row[half:])
			inOrder[0], inOrder[h.coarse[alongRow]-1] = 0, 0
		} else {
			approx.Mix(inOrder[:h.fine.used()], row,
				h.restrict[1].row(j, k)[lanes-1:], row[half-1:], h.restrict[0].row(j, k)[lanes:], row[half:])
		}
		approx.Unzip(dst[:h.coarse.used()], dst[coarseSize/2:], inOrder)
	}
}

// restrictLayers makes coarse layer k from the fine layers in the scratch, which
// holds each at its index modulo 3.
func (h *halving) restrictLayers(coarse []float32, k int) {
	size, rows := h.fine.rowSize(), h.fine.inner(acrossRows)
	before, kept, after := h.scratch[(2*k-1)%3], h.scratch[2*k%3], h.scratch[(2*k+1)%3]
	if h.allHalves && 2*k+2 < h.fine[AcrossLayers] {
		at := rows.Lo * size
		approx.MixHalves(coarse[at:rows.Hi*size], kept[at:], before[at:], after[at:])
		return
	}
	for j := rows.Lo; j < rows.Hi; j++ {
		at := j * size
		approx.Mix(coarse[at:at+size], kept[at:],
			h.restrict[1].row(j, 2*k-1), before[at:], h.restrict[0].row(j, 2*k+1), after[at:])
	}
}

// prolongLayer returns fine layer k.
func (h *halving) prolongLayer(coarse *array, k int) []float32 {
	if k%2 == 0 {
		return coarse.layer(k / 2)
	}
	if h.allHalves {
		approx.Mean(h.scratch[0], coarse.layer(k/2), coarse.layer(k/2+1))
		return h.scratch[0]
	}
	size, rows := h.fine.rowSize(), h.fine.inner(acrossRows)
	for j := rows.Lo; j < rows.Hi; j++ {
		approx.Between(h.scratch[0][j*size:][:size],
			h.prolong[0].row(j, k), coarse.from(j, k/2), h.prolong[1].row(j, k), coarse.from(j, k/2+1))
	}
	return h.scratch[0]
}

// prolongRows returns layer k with all its rows.
func (h *halving) prolongRows(coarse []float32, k int) []float32 {
	size := h.fine.rowSize()
	for j := 1; j < h.fine[acrossRows]-1; j++ {
		dst, from := h.scratch[0][j*size:][:size], coarse[j/2*size:]
		if j%2 == 0 {
			copy(dst, from)
		} else {
			approx.Between(dst, h.prolong[0].row(j, k), from, h.prolong[1].row(j, k), from[size:])
		}
	}
	return h.scratch[0]
}

// prolongAlongRows adds to layer k the one that has only its even points.
func (h *halving) prolongAlongRows(fine, coarse []float32, k int) {
	half, coarseHalf, n, rows := h.fine.half(), h.coarse.half(), h.fine.used(), h.fine.inner(acrossRows)
	inOrder := h.scratch[1]
	for j := rows.Lo; j < rows.Hi; j++ {
		from, even, odd := coarse[2*j*coarseHalf:], fine[2*j*half:][:n], fine[(2*j+1)*half:][:n]
		approx.Zip(from[:coarseHalf], from[coarseHalf:], inOrder)
		if h.allHalves {
			approx.AddHalves(even, odd, inOrder, inOrder[1:])
			h.fine.trim(odd, 1)
			continue
		}
		approx.Axpy(even, 1, inOrder, even)
		approx.Mix(odd, odd, h.prolong[0].row(j, k)[lanes:], inOrder, h.prolong[1].row(j, k)[lanes:], inOrder[1:])
	}
}
