package collocate

import (
	"math"
	"slices"

	"github.com/pincer/pincer/kernels/internal/arith/approx"
	"github.com/pincer/pincer/kernels/internal/pde/semicoarse"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
)

// An operator is a linearisation of the equations, which acts on values at the points.
type operator struct {
	scheme *Scheme
	terms  [][]term // by piece
	// diagonal is added. It is 1 outside the domain.
	diagonal []float64

	lowOrder *semicoarse.Matrix
	solver   *semicoarse.Solver // for lowOrder with shift·volume added
	shift    float64

	work    []derivatives
	scratch []float64
}

// A term is a derivative in one block, times a weighted coefficient at each of a piece's points.
type term struct {
	block, axis, order int
	coefficient        []float64
}

// A Slope maps u and ∂f/∂u, or −∂g/∂u on a face, to what takes the place of the latter.
type Slope func(u, slope float64, onFace bool) float64

// linearise returns the Jacobian of the pieces' formulas, each with a weight at each point.
// The slope may be nil.
func (state *State) linearise(weight func(piece, i int) float64, slope Slope) *operator {
	s := state.scheme
	a := &operator{scheme: s, terms: make([][]term, len(s.pieces)), diagonal: make([]float64, s.Mesh.Len())}
	for index, p := range s.pieces {
		weights := make([]float64, len(p.rows))
		for i := range weights {
			weights[i] = weight(index, i)
		}
		for j, v := range p.sources {
			t := term{coefficient: slices.Clone(state.terms[index].slopes[j])}
			t.block, t.axis, t.order = p.meaning(v)
			for i, w := range weights {
				if slope != nil && j == 0 && (p.face == nil || p.face.Inflow != nil) {
					t.coefficient[i] = slope(state.terms[index].u[i], t.coefficient[i], p.face != nil)
				}
				t.coefficient[i] *= w
			}
			a.terms[index] = append(a.terms[index], t)
		}
	}
	for row, volume := range s.volume {
		if volume == 0 {
			a.diagonal[row] = 1
		}
	}
	return a
}

// prepare makes the preconditioner, with the least shift of a ladder that leaves it an M-matrix. It reports
// whether there is one.
func (a *operator) prepare(freeVolume []float64) bool {
	const (
		firstRung = 1e-3 // of the mean diffusion across the domain
		rise      = 2
		rungs     = 80
	)
	a.allocate()
	a.lowOrder = a.finiteVolumes()
	shifted := *a.lowOrder
	for rung := range rungs {
		a.solver = semicoarse.New(&shifted)
		if a.solver != nil {
			return true
		}
		a.shift *= rise
		if rung == 0 {
			a.shift = firstRung * a.rate()
		}
		shifted.Sink = slices.Clone(a.lowOrder.Sink)
		for row, volume := range freeVolume {
			shifted.Sink[row] += a.shift * volume
		}
	}
	return false
}

// rate returns the scale of the lowest eigenvalue's terms: k/length², and the mean of what is negative in ∂f/∂u.
func (a *operator) rate() float64 {
	s := a.scheme
	total, volume := 0.0, 0.0
	for index := range s.blocks {
		for _, t := range a.terms[index] {
			breaks := s.Layout.Breaks[t.axis]
			length := breaks[len(breaks)-1].Value.Mid() - breaks[0].Value.Mid()
			for _, c := range t.coefficient {
				if t.order != 1 {
					total += max(-c, 0) / math.Pow(length, float64(t.order))
				}
			}
		}
	}
	for _, v := range s.volume {
		volume += v
	}
	return total / volume
}

func (a *operator) allocate() {
	s := a.scheme
	a.work, a.scratch = make([]derivatives, len(s.blocks)), make([]float64, s.Mesh.Len())
	for _, terms := range a.terms {
		for _, t := range terms {
			if values := &a.work[t.block][t.axis][t.order]; *values == nil {
				*values = make([]float64, len(s.blocks[t.block].rows))
			}
		}
	}
}

// apply stores A·v.
func (a *operator) apply(dst, v []float64) {
	s := a.scheme
	for row, d := range a.diagonal {
		dst[row] = d * v[row]
	}
	for i, b := range s.blocks {
		a.differentiate(b, &a.work[i], v)
	}
	for index, p := range s.pieces {
		sum := a.scratch[:len(p.rows)]
		clear(sum)
		for _, t := range a.terms[index] {
			values := a.work[t.block][t.axis][t.order]
			if p.face == nil {
				approx.MultiplyAdd(sum, sum, t.coefficient, values)
				continue
			}
			within := p.within[0]
			if t.block != p.block {
				within = p.within[1]
			}
			for i, offset := range within {
				sum[i] += t.coefficient[i] * values[offset]
			}
		}
		for i, row := range p.rows {
			dst[row] += sum[i]
		}
	}
}

// differentiate interpolates the values along one axis at a time, which is all that a derivative along it needs.
func (a *operator) differentiate(b *block, d *derivatives, v []float64) {
	values, c := d[0][0], a.scratch[:len(b.rows)]
	for i, row := range b.rows {
		values[i] = v[row]
	}
	for axis, l := range b.lines {
		copy(c, values)
		l.interpolation.solve(c, b.shape, axis)
		for order := 1; order <= spline.MaxOrder; order++ {
			difference(c, c, b.shape, axis, l.slopes[order-1])
			if d[axis][order] != nil {
				l.greville.bands[order].multiply(d[axis][order], c, b.shape, axis)
			}
		}
	}
}
