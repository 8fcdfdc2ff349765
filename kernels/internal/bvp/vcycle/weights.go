package vcycle

import (
	"bytes"
	"unsafe"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/internal/arith/approx"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
	"github.com/pincer/pincer/partition"
)

// weights are the part of a system that does not change.
type weights struct {
	shape
	pool  *Pool
	faces [3]*field // from each point to the next along an axis
	// previous has those from each point to the one before. They are nil if the system is symmetric.
	previous [3]*field
	unknown  *field // 1 at unknowns, else 0
	sink     *field // weights to Dirichlet points that a coarse grid no longer has
}

func newWeights(s shape, symmetric bool, pool *Pool) *weights {
	w := &weights{shape: s, pool: pool, unknown: newField(s, pool), sink: newField(s, pool)}
	for axis := range w.faces {
		w.faces[axis] = newField(s, pool)
		if !symmetric {
			w.previous[axis] = newField(s, pool)
		}
	}
	return w
}

func (w *weights) symmetric() bool { return w.previous[0] == nil }

// toPrevious returns the weights from the even (0) or odd (1) points of a row to those before them along an axis.
func (w *weights) toPrevious(axis int, at site, parity int) []float32 {
	first := parity * w.half()
	switch {
	case !w.symmetric():
		return w.previous[axis].of(at)[first:]
	case axis == alongRow:
		return w.faces[axis].of(at)[first+layout.Before(parity, w.half()):]
	}
	return w.faces[axis].of(at.moved(axis, -1))[first:]
}

func (w *weights) fields() []*field {
	all := []*field{w.faces[0], w.faces[1], w.faces[2], w.unknown, w.sink}
	if !w.symmetric() {
		all = append(all, w.previous[:]...)
	}
	return all
}

// A site is a row: its index in its layer, and its layer's.
type site struct{ j, k int }

func (s site) moved(axis, by int) site {
	switch axis {
	case acrossRows:
		s.j += by
	case AcrossLayers:
		s.k += by
	}
	return s
}

func (s site) along(axis int) int { return [3]int{0, s.j, s.k}[axis] }

func (f *field) of(s site) []float32 { return f.row(s.j, s.k) }

// sites visits the rows of some layers.
func (s shape) sites(layers partition.Range, visit func(site)) {
	for k := max(layers.Lo, 0); k < min(layers.Hi, s[AcrossLayers]); k++ {
		for j := range s[acrossRows] {
			visit(site{j, k})
		}
	}
}

// rows are what a row is made from; the last ones may be nil.
type rows [11][]float32

// A rowCache computes the rows of a field from other rows. Rows that are alike share
// their memory, so it computes one only for each new combination of addresses.
type rowCache struct {
	into       *field
	last       [len(rows{})]*float32
	row, fresh []float32
	made       map[[len(rows{})]*float32][]float32
}

func newRowCache(into *field, layers partition.Range) *rowCache {
	into.reserve(layers)
	return &rowCache{into: into, row: into.zeros, made: map[[len(rows{})]*float32][]float32{}}
}

// get sets the row at a site. fill may read only the given rows, and must write
// to the same places each time.
func (r *rowCache) get(at site, from *rows, fill func(row []float32)) {
	var key [len(from)]*float32
	for i, row := range from {
		key[i] = unsafe.SliceData(row)
	}
	if key != r.last {
		r.last = key
		if r.made[key] == nil {
			r.made[key] = r.make(fill)
		}
		r.row = r.made[key]
	}
	r.into.set(at.j, at.k, r.row)
}

func (r *rowCache) make(fill func(row []float32)) []float32 {
	if r.fresh == nil {
		r.fresh = r.into.newRow()
	}
	row := r.fresh
	fill(row)
	if same(row, r.row) {
		return r.row
	}
	r.fresh = nil
	return row
}

func same(a, b []float32) bool { return bytes.Equal(comm.Bytes(a), comm.Bytes(b)) }

// sums returns the diagonal without c, and −Inf at points that are no unknowns. That masks them:
// approx.Diagonal turns it into 0, and a sweep stores 0 where the diagonal is 0.
func (w *weights) sums(layers partition.Range) *field {
	r := newRowCache(newField(w.shape, w.pool), layers)
	w.sites(layers, func(at site) {
		terms := w.terms(at)
		r.get(at, &terms, func(row []float32) { w.sumRow(row, &terms) })
	})
	return r.into
}

func (w *weights) terms(at site) rows {
	return rows{
		w.unknown.of(at), w.sink.of(at), w.faces[alongRow].of(at),
		w.faces[acrossRows].of(at), w.toPrevious(acrossRows, at, 0),
		w.faces[AcrossLayers].of(at), w.toPrevious(AcrossLayers, at, 0),
		w.toPrevious(alongRow, at, 0), w.toPrevious(alongRow, at, 1),
	}
}

func (w *weights) sumRow(row []float32, in *rows) {
	for parity, half := 0, w.half(); parity < 2; parity++ {
		p := parity * half
		approx.SumWeights(row[p:p+half], in[0][p:], in[1][p:],
			in[2][p:], in[7+parity], in[3][p:], in[4][p:], in[5][p:], in[6][p:])
	}
}
