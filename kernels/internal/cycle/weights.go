package cycle

import (
	"errors"
	"math"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/partition"
)

// weights are the part of a system that does not change.
type weights struct {
	shape
	faces [3]*field // from each point to the next along an axis
	free  *field    // 1 at unknowns, else 0
	sink  *field    // weights to given points that a coarse grid no longer has
}

func newWeights(s shape) *weights {
	return &weights{s, [3]*field{newField(s), newField(s), newField(s)}, newField(s), newField(s)}
}

func (w *weights) fields() []*field {
	return []*field{w.faces[0], w.faces[1], w.faces[2], w.free, w.sink}
}

// A site is a row: its index in its layer, and its layer's.
type site struct{ j, k int }

func (s site) moved(axis, by int) site {
	switch axis {
	case acrossRows:
		s.j += by
	case acrossLayers:
		s.k += by
	}
	return s
}

func (f *field) of(s site) []float32 { return f.row(s.j, s.k) }

// sites visits the rows of some layers.
func (s shape) sites(layers partition.Range, visit func(site)) {
	for k := max(layers.Lo, 0); k < min(layers.Hi, s[acrossLayers]); k++ {
		for j := range s[acrossRows] {
			visit(site{j, k})
		}
	}
}

// A recipe makes rows from other rows, once for each choice of those.
type recipe struct {
	into *field
	last [7]*float32
	row  []float32
	made map[[7]*float32][]float32
}

func newRecipe(into *field) *recipe { return &recipe{into: into, made: map[[7]*float32][]float32{}} }

// cook sets the row at a site. fill may read only the given rows.
func (r *recipe) cook(at site, fill func(row []float32), from ...[]float32) {
	var key [7]*float32
	for i, row := range from {
		key[i] = &row[0]
	}
	if key != r.last {
		if r.last, r.row = key, r.made[key]; r.row == nil {
			r.row = r.into.newRow()
			fill(r.row)
			r.made[key] = r.row
		}
	}
	r.into.set(at.j, at.k, r.row)
}

// rest returns the diagonal without c, and −Inf at points that are no unknowns.
func (w *weights) rest(layers partition.Range) *field {
	r := newRecipe(newField(w.shape))
	w.sites(layers, func(at site) {
		x, free, sink := w.faces[alongRow].of(at), w.free.of(at), w.sink.of(at)
		var others [4][]float32
		for i := range others {
			others[i] = w.faces[1+i/2].of(at.moved(1+i/2, -i%2))
		}
		r.cook(at, func(row []float32) {
			for i := range row {
				row[i] = float32(math.Inf(-1))
			}
			for i := 1; i < w.shape[alongRow]-1; i++ {
				if p := w.at(i); free[p] != 0 {
					row[p] = sink[p] + x[p] + x[w.at(i-1)] + others[0][p] + others[1][p] + others[2][p] + others[3][p]
				}
			}
		}, x, free, sink, others[0], others[1], others[2], others[3])
	})
	return r.into
}

// fetch gets other ranks' layers of the weights. In a message, each row is
// preceded by a 1, or replaced by a 0 if it is the row before.
func (w *weights) fetch(swap *comm.Swap) error {
	size := w.rowSize()
	return swap.Run(func(layers partition.Range) []byte {
		var message []float32
		for _, f := range w.fields() {
			last := f.zeros
			w.sites(layers, func(at site) {
				if row := f.of(at); &row[0] == &last[0] {
					message = append(message, 0)
				} else {
					message, last = append(append(message, 1), row[:size]...), row
				}
			})
		}
		return comm.Bytes(message)
	}, func(layers partition.Range, bytes []byte) error {
		message := make([]float32, len(bytes)/4)
		err := comm.Decode(message, bytes)
		for _, f := range w.fields() {
			last := f.zeros
			w.sites(layers, func(at site) {
				if len(message) == 0 || message[0] != 0 && len(message) <= size {
					err = errors.New("a message with weights is too short")
					return
				}
				if message[0] != 0 {
					last = f.newRow()
					message = message[copy(last[:size], message[1:]):]
				}
				message = message[1:]
				f.set(at.j, at.k, last)
			})
		}
		return err
	})
}
