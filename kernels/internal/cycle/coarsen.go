package cycle

import "github.com/pincer/pincer/partition"

// A halving drops every odd point along one axis. A coarse grid is one to three
// halvings from its fine one.
//
// Think of the weights as conductors. A dropped point takes the value that the
// two along the axis would give it, and those two become one, in series. What
// the point had across the axis, it leaves to its two neighbours by the same
// shares. This keeps five or seven points in the stencil, follows jumps in the
// weights, and gives the usual coarse grid where they are constant. (Ashby and
// Falgout, 1996, coarsen in this way.)
type halving struct {
	axis         int
	fine, coarse shape
	// shares are those of the point before and the point after, in the value of
	// a dropped point; 0 if it is no unknown.
	shares  [2]*field
	halves  bool // the share of every unknown is 1/2
	scratch [3][]float32
}

// halve returns the halving, with the coarse weights of the layers that follow
// from the given fine ones.
func halve(fine *weights, axis int, layers partition.Range) (*halving, *weights) {
	h := &halving{axis: axis, fine: fine.shape, coarse: fine.halved(axis)}
	h.shares = [2]*field{newField(h.fine), newField(h.fine)}
	h.findShares(fine, layers)
	if axis == acrossLayers {
		layers = partition.Range{Lo: (layers.Lo + 1) / 2, Hi: (layers.Hi + 1) / 2}
	}
	coarse := newWeights(h.coarse)
	h.keepFree(fine, coarse, layers)
	h.joinFaces(fine, coarse, layers)
	h.lumpSinks(fine, coarse, layers)
	for across := range 3 {
		if across != axis && h.fine[across] > 1 {
			h.lumpFaces(fine, coarse, across, layers)
		}
	}
	return h, coarse
}

// A trio is a kept point's row of a field, and the rows of the dropped points
// before and after it. When halving along the row, all three are one.
type trio struct{ before, kept, after []float32 }

func (h *halving) trio(f *field, coarse site) trio {
	kept := coarse.moved(h.axis, [3]int{0, coarse.j, coarse.k}[h.axis])
	return trio{f.of(kept.moved(h.axis, -1)), f.of(kept), f.of(kept.moved(h.axis, 1))}
}

// points visits the points of a coarse row, with where they are in it and in
// the rows of a trio. For a point off the fine row it gives one that holds 0.
func (h *halving) points(visit func(p, before, kept, after int)) {
	if h.axis != alongRow {
		for p := range h.coarse.rowSize() {
			visit(p, p, p, p)
		}
		return
	}
	half, coarseHalf := h.fine.half(), h.coarse.half()
	visit(0, 2*half, 0, half)
	for i := 1; i < h.coarse[alongRow]; i++ {
		visit(i&1*coarseHalf+i>>1, half+i-1, i, half+i)
	}
}

func (h *halving) findShares(fine *weights, layers partition.Range) {
	for side := range h.shares {
		r := newRecipe(h.shares[side])
		h.fine.sites(layers, func(at site) {
			if h.axis != alongRow && [3]int{0, at.j, at.k}[h.axis]%2 == 0 {
				return
			}
			before, after, free := fine.faces[h.axis].of(at.moved(h.axis, -1)), fine.faces[h.axis].of(at), fine.free.of(at)
			r.cook(at, func(row []float32) {
				first := 0 // along the row, the dropped points are its odd half
				if h.axis == alongRow {
					first = h.fine.half()
				}
				for p := first; p < h.fine.rowSize(); p++ {
					if w := [2]float32{before[p-first], after[p]}; free[p] != 0 && w[0]+w[1] > 0 {
						row[p] = w[side] / (w[0] + w[1])
					}
				}
			}, before, after, free)
		})
	}
}

func (h *halving) keepFree(fine, coarse *weights, layers partition.Range) {
	r := newRecipe(coarse.free)
	h.coarse.sites(layers, func(at site) {
		free := h.trio(fine.free, at).kept
		r.cook(at, func(row []float32) { h.points(func(p, _, kept, _ int) { row[p] = free[kept] }) }, free)
	})
}

// joinFaces makes the weights along the axis. If the dropped point is given and
// so is one end, the other end keeps its weight; between two unknowns, a given
// point cuts the link and becomes a sink for both.
func (h *halving) joinFaces(fine, coarse *weights, layers partition.Range) {
	r := newRecipe(coarse.faces[h.axis])
	h.coarse.sites(layers, func(at site) {
		w, free, share := h.trio(fine.faces[h.axis], at), h.trio(fine.free, at), h.trio(h.shares[1], at).after
		next := coarse.free.of(at.moved(h.axis, 1))
		r.cook(at, func(row []float32) {
			h.points(func(p, _, kept, after int) {
				switch {
				case free.after[after] != 0:
					row[p] = w.kept[kept] * share[after]
				case free.kept[kept] == 0:
					row[p] = w.after[after]
				case next[h.step(p, 1)] == 0:
					row[p] = w.kept[kept]
				}
			})
		}, w.kept, w.after, free.kept, free.after, share, next)
	})
}

// step returns where the coarse point before or after p is in its row.
func (h *halving) step(p, by int) int {
	if h.axis != alongRow {
		return p
	}
	half := h.coarse.half()
	return h.coarse.at(max(2*(p%half)+p/half+by, 0))
}

func (h *halving) lumpSinks(fine, coarse *weights, layers partition.Range) {
	cuts, r := newRecipe(newField(h.coarse)), newRecipe(coarse.sink)
	h.coarse.sites(layers, func(at site) {
		w, free := h.trio(fine.faces[h.axis], at), h.trio(fine.free, at)
		previous, next := coarse.free.of(at.moved(h.axis, -1)), coarse.free.of(at.moved(h.axis, 1))
		cuts.cook(at, func(row []float32) {
			h.points(func(p, before, kept, after int) {
				if free.before[before] == 0 && previous[h.step(p, -1)] != 0 {
					row[p] += w.before[before]
				}
				if free.after[after] == 0 && next[h.step(p, 1)] != 0 {
					row[p] += w.kept[kept]
				}
			})
		}, w.before, w.kept, free.before, free.after, previous, next)

		sink, cut := h.trio(fine.sink, at), cuts.row
		fromBefore, fromAfter := h.trio(h.shares[1], at).before, h.trio(h.shares[0], at).after
		r.cook(at, func(row []float32) {
			h.points(func(p, before, kept, after int) {
				row[p] = cut[p] + sink.kept[kept] + float32(fromBefore[before]*sink.before[before]) + float32(fromAfter[after]*sink.after[after])
			})
		}, cut, sink.before, sink.kept, sink.after, fromBefore, fromAfter)
	})
}

// lumpFaces makes the weights across the axis. A dropped one is shared out by
// the mean share of the unknowns at its ends.
func (h *halving) lumpFaces(fine, coarse *weights, across int, layers partition.Range) {
	var parts [2]*field
	for side := range parts {
		parts[side] = h.shareOut(fine, side, across)
	}
	r := newRecipe(coarse.faces[across])
	h.coarse.sites(layers, func(at site) {
		w, fromBefore, fromAfter := h.trio(fine.faces[across], at).kept, h.trio(parts[1], at).before, h.trio(parts[0], at).after
		r.cook(at, func(row []float32) {
			h.points(func(p, before, kept, after int) { row[p] = w[kept] + fromBefore[before] + fromAfter[after] })
		}, w, fromBefore, fromAfter)
	})
}

// shareOut returns what each dropped weight across the axis leaves to one side.
func (h *halving) shareOut(fine *weights, side, across int) *field {
	r, half := newRecipe(newField(h.fine)), h.fine.half()
	for k, layer := range fine.faces[across].layers {
		for j := range layer {
			at := site{j, k}
			if h.axis != alongRow && [3]int{0, j, k}[h.axis]%2 == 0 {
				continue
			}
			end := at.moved(across, 1)
			w, share, free := fine.faces[across].of(at), h.shares[side].of(at), fine.free.of(at)
			endShare, endFree := h.shares[side].of(end), fine.free.of(end)
			r.cook(at, func(row []float32) {
				for p := range 2 * half {
					q := p
					if across == alongRow {
						if q = p + half; p >= half {
							q = p - half + 1
						}
					}
					if ends := free[p] + endFree[q]; ends > 0 {
						row[p] = w[p] * (share[p] + endShare[q]) / ends
					}
				}
			}, w, share, free, endShare, endFree)
		}
	}
	return r.into
}
