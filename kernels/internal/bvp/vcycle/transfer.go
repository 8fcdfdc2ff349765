package vcycle

import (
	"github.com/pincer/pincer/kernels/internal/arith/approx"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
)

// Interpolation gives each dropped point its shares of the two beside it, and
// restriction is its transpose. Both go a layer at a time.

func (h *halving) allocate(halves bool) {
	if h.halves = halves; h.axis == acrossLayers {
		for i := range h.scratch {
			h.scratch[i] = vector.Make[float32](h.fine.layerSize())
		}
		return
	}
	h.scratch[0] = vector.Make[float32](h.fine.layerSize())
	if h.axis == alongRow {
		h.scratch[1] = vector.Make[float32](max(h.fine.half(), h.coarse.rowSize()) + lanes)
	}
}

// restrictWithin halves one layer along or across its rows.
func (h *halving) restrictWithin(coarse, fine []float32, k int) {
	size, coarseSize, rows := h.fine.rowSize(), h.coarse.rowSize(), h.coarse.inner(acrossRows)
	for j := rows.Lo; j < rows.Hi; j++ {
		dst := coarse[j*coarseSize:][:coarseSize]
		if h.axis == acrossRows {
			approx.Mix(dst, fine[2*j*size:],
				h.shares[1].row(2*j-1, k), fine[(2*j-1)*size:], h.shares[0].row(2*j+1, k), fine[(2*j+1)*size:])
			continue
		}
		row, half, inOrder := fine[j*size:], size/2, h.scratch[1]
		if h.halves {
			approx.MixHalves(inOrder[:h.fine.busy()], row, row[half-1:], row[half:])
			inOrder[0], inOrder[h.coarse[alongRow]-1] = 0, 0
		} else {
			approx.Mix(inOrder[:h.fine.busy()], row, h.shares[1].row(j, k)[half-1:], row[half-1:], h.shares[0].row(j, k)[half:], row[half:])
		}
		approx.Unzip(dst[:h.coarse.busy()], dst[coarseSize/2:], inOrder)
	}
}

// restrictLayers makes coarse layer k from the fine layers in the scratch, which
// holds each at its index modulo 3.
func (h *halving) restrictLayers(coarse []float32, k int) {
	size, rows := h.fine.rowSize(), h.fine.inner(acrossRows)
	before, kept, after := h.scratch[(2*k-1)%3], h.scratch[2*k%3], h.scratch[(2*k+1)%3]
	if at := rows.Lo * size; h.halves && 2*k+2 < h.fine[acrossLayers] {
		approx.MixHalves(coarse[at:rows.Hi*size], kept[at:], before[at:], after[at:])
		return
	}
	for j := rows.Lo; j < rows.Hi; j++ {
		at := j * size
		approx.Mix(coarse[at:at+size], kept[at:], h.shares[1].row(j, 2*k-1), before[at:], h.shares[0].row(j, 2*k+1), after[at:])
	}
}

// interpolateLayer returns fine layer k.
func (h *halving) interpolateLayer(coarse *array, k int) []float32 {
	if k%2 == 0 {
		return coarse.layer(k / 2)
	}
	if h.halves {
		approx.Mean(h.scratch[0], coarse.layer(k/2), coarse.layer(k/2+1))
		return h.scratch[0]
	}
	size, rows := h.fine.rowSize(), h.fine.inner(acrossRows)
	for j := rows.Lo; j < rows.Hi; j++ {
		approx.Between(h.scratch[0][j*size:][:size], h.shares[0].row(j, k), coarse.from(j, k/2), h.shares[1].row(j, k), coarse.from(j, k/2+1))
	}
	return h.scratch[0]
}

// interpolateRows returns layer k with all its rows.
func (h *halving) interpolateRows(coarse []float32, k int) []float32 {
	size := h.fine.rowSize()
	for j := 1; j < h.fine[acrossRows]-1; j++ {
		if dst, from := h.scratch[0][j*size:][:size], coarse[j/2*size:]; j%2 == 0 {
			copy(dst, from)
		} else {
			approx.Between(dst, h.shares[0].row(j, k), from, h.shares[1].row(j, k), from[size:])
		}
	}
	return h.scratch[0]
}

// addAlongRows adds to layer k the one that has only its even points.
func (h *halving) addAlongRows(fine, coarse []float32, k int) {
	half, coarseHalf, n, rows := h.fine.half(), h.coarse.half(), h.fine.busy(), h.fine.inner(acrossRows)
	inOrder := h.scratch[1]
	for j := rows.Lo; j < rows.Hi; j++ {
		from, even, odd := coarse[2*j*coarseHalf:], fine[2*j*half:][:n], fine[(2*j+1)*half:][:n]
		approx.Zip(from[:coarseHalf], from[coarseHalf:], inOrder)
		if h.halves {
			approx.AddHalves(even, odd, inOrder, inOrder[1:])
			h.fine.trim(odd, 1)
			continue
		}
		approx.Axpy(even, 1, inOrder, even)
		approx.Mix(odd, odd, h.shares[0].row(j, k)[half:], inOrder, h.shares[1].row(j, k)[half:], inOrder[1:])
	}
}
