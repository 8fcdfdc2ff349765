package collocate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Reach is β in the condition w + β·h·∂w/∂n = defect, which a barrier has on a Dirichlet side. Given values of w
// could not fit at a corner. Here h is the thickness of the cells along that side.
var Reach = 1.0

const (
	// The residual of each row, as a part of its source, has at most this 2-norm, or at worst the next.
	barrierResidual, usableResidual = 0.1, 2
)

// PerCell has a number for each cell of each piece, as a signs.Shortfall does.
type PerCell [][]float64

// A Barrier is the linearised problem whose solution w is added to a guess and taken from it.
type Barrier struct {
	*operator
	weights [][]float64 // by piece and point
	state   *State

	Corners     []Corner
	cornerLoads [][]float64
}

// Sources are those of a barrier: one for each cell, and a multiple of the source of each of its Corners.
type Sources struct {
	Cells   PerCell
	Corners []float64
}

// Barrier linearises the equations. If slope is set, it says what the barrier may rely on.
// It returns nil if the problem seems far from stable.
func (state *State) Barrier(corners []Corner, slope Slope) *Barrier {
	s := state.scheme
	b := &Barrier{state: state, Corners: corners}
	for index, p := range s.pieces {
		weights := slices.Clone(p.weight)
		if p.isDirichlet() {
			floats.Mul(weights, state.terms[index].k)
			floats.Scale(1/(Reach*s.thickness(p)), weights)
		}
		if p.face != nil && p.face.Axis > 0 && s.Layout.TouchesAxis(p.face.Patch) {
			// On the axis, x·N = −m·k·∂w/∂x says nothing of y and z, so it cannot give way to a face's condition.
			for i := 0; i < len(weights); i += p.shape[0] {
				weights[i] = 0
			}
		}
		b.weights = append(b.weights, weights)
	}
	b.operator = state.linearise(func(piece, i int) float64 { return b.weights[piece][i] }, slope)
	for index, p := range s.pieces {
		if p.isDirichlet() {
			outward := float64(2*p.face.End-1) * Reach * s.thickness(p)
			conormal := floats.ScaleTo(make([]float64, len(p.rows)), outward, b.weights[index])
			b.terms[index] = append(b.terms[index], term{p.block, p.face.Axis, 1, conormal})
		}
	}
	for _, c := range corners {
		b.cornerLoads = append(b.cornerLoads, b.cornerLoad(c))
	}
	if !b.prepare(s.volume) {
		return nil
	}
	return b
}

// thickness returns that of the cells along a face.
func (s *Scheme) thickness(p *piece) float64 {
	l := s.blocks[p.block].lines[p.face.Axis]
	return l.cellLength(p.face.End * (l.cells() - 1))
}

// Cells returns the shape of a piece's.
func (s *Scheme) Cells(piece int) Shape { return s.pieces[piece].cells }

// load returns the right side for smooth sources that are about as great as those of the cells, or greater.
func (b *Barrier) load(sources Sources) []float64 {
	s := b.scheme
	rhs := make([]float64, s.Mesh.Len())
	for index, p := range s.pieces {
		values, shape := sources.Cells[index], p.cells
		for axis, l := range s.blocks[p.block].lines {
			if !p.isNormalTo(axis) {
				coefficients := l.smooth(values, shape, axis)
				values, shape = make([]float64, len(coefficients)), shape.With(axis, l.points())
				l.greville.bands[0].multiply(values, coefficients, shape, axis)
			}
		}
		for i, row := range p.rows {
			rhs[row] += b.weights[index][i] * values[i]
		}
	}
	for i, strength := range sources.Corners {
		floats.AddScaled(rhs, strength, b.cornerLoads[i])
	}
	return rhs
}

// smooth takes numbers from the cells to the points along an axis. Each knot takes the greater of its two cells,
// as the coefficient of a cubic B-spline in the cell index.
func (l *line) smooth(cells []float64, shape Shape, axis int) []float64 {
	inner, n := shape.Stride(axis), l.cells()
	smooth := make([]float64, shape.With(axis, l.points()).Len())
	for i, t := range l.greville.t {
		cell := l.cellOf(t)
		s := (t - l.knots[cell]) / (l.knots[cell+1] - l.knots[cell])
		r := 1 - s
		weights := [4]float64{r * r * r / 6, 2.0/3 - s*s*(1-s/2), 2.0/3 - r*r*(1-r/2), s * s * s / 6}
		for outer := range shape.Len() / (inner * n) {
			layer := func(c int) []float64 { return cells[(outer*n+max(0, min(c, n-1)))*inner:][:inner] }
			dst := smooth[(outer*l.points()+i)*inner:][:inner]
			for j, weight := range weights {
				before, after := layer(cell+j-2), layer(cell+j-1)
				for k := range dst {
					dst[k] += weight * max(before[k], after[k])
				}
			}
		}
	}
	return smooth
}

// Estimate returns w at the points, by the finite volumes.
func (b *Barrier) Estimate(sources Sources) []float64 {
	return solveRoughly(b.solver, b.load(sources))
}

// Solve returns w at the points, by collocation. The sources must be positive. It reports whether each row
// has about its source, which rounding prevents where that is too small.
func (b *Barrier) Solve(sources Sources) (w []float64, ok bool) {
	rhs := b.load(sources)
	scale := make([]float64, len(rhs))
	for row, source := range rhs {
		scale[row] = 1
		if source > 0 {
			scale[row] = 1 / source
		}
	}
	w, residual := b.solve(rhs, scale, barrierResidual)
	return w, residual <= usableResidual
}

// eachCell visits those of a piece with the nearest point, and the cell's volume or area over that point's.
func (s *Scheme) eachCell(p *piece, visit func(cell, point int, index [3]int, ratio float64)) {
	p.cells.Each(func(cell int, index [3]int) {
		ratio := 1.0
		for axis, l := range s.blocks[p.block].lines {
			if !p.isNormalTo(axis) {
				ratio *= l.cellLength(index[axis]) / l.dual[l.nearest[index[axis]]]
			}
		}
		index = s.nearestTo(p, index)
		visit(cell, p.shape.Offset(index), index, ratio)
	})
}

// nearestTo returns the indices of the point that is nearest to a cell of a piece.
func (s *Scheme) nearestTo(p *piece, cell [3]int) [3]int {
	for axis, l := range s.blocks[p.block].lines {
		if !p.isNormalTo(axis) {
			cell[axis] = l.nearest[cell[axis]]
		}
	}
	return cell
}

// Influence returns by how much a unit source in each cell raises Σ target·w. It solves the adjoint problem.
func (b *Barrier) Influence(target []float64) Sources {
	s, z := b.scheme, solveRoughly(b.solver.Transposed(), target)
	influence := make(PerCell, len(s.pieces))
	for index, p := range s.pieces {
		influence[index] = make([]float64, p.cells.Len())
		s.eachCell(p, func(cell, point int, _ [3]int, ratio float64) {
			influence[index][cell] = math.Abs(z[p.rows[point]]) * b.weights[index][point] * ratio
		})
	}
	all := Sources{Cells: influence}
	for _, load := range b.cornerLoads {
		all.Corners = append(all.Corners, math.Abs(floats.Dot(z, load)))
	}
	return all
}

// Terms returns the size of those that cancel in the equation for w, in each cell of each piece: the sum over the
// axes of |second differences|, and the sum of the |entries| times |w|. On a face, the first is |flux|.
func (b *Barrier) Terms(w []float64) (differences, entries PerCell) {
	s, m := b.scheme, b.lowOrder
	differences, entries = make(PerCell, len(s.pieces)), make(PerCell, len(s.pieces))
	for index, p := range s.pieces {
		differences[index], entries[index] = make([]float64, p.cells.Len()), make([]float64, p.cells.Len())
		s.eachCell(p, func(cell, point int, _ [3]int, _ float64) {
			row, weight := p.rows[point], b.weights[index][point]
			flows, diagonal := math.Abs(m.Sink[row]*w[row]), math.Abs(m.Sink[row])
			for axis, links := range m.Links {
				along := 0.0
				for end, other := range [2]int{row - m.Stride(axis), row + m.Stride(axis)} {
					if link := links[end][row]; link > 0 {
						along += link * (w[row] - w[other])
						diagonal += link
					}
				}
				flows += math.Abs(along)
			}
			differences[index][cell], entries[index][cell] = flows/weight, diagonal*math.Abs(w[row])/weight
		})
	}
	return differences, entries
}

// EachAlong visits the cells of a face, with the cells of the patches on its sides. A source of 1 in such a cell
// amounts to one of mass on the face.
func (b *Barrier) EachAlong(piece int, visit func(cell, patch, inside int, mass float64)) {
	s := b.scheme
	p := s.pieces[piece]
	side := func(block, end int) {
		inner, axis := s.pieces[block], p.face.Axis
		l := s.blocks[block].lines[axis]
		layer, last := end*(l.cells()-1), end*(l.points()-1)
		s.eachCell(p, func(cell, point int, index [3]int, _ float64) {
			index[axis] = last
			mass := inner.weight[inner.shape.Offset(index)] / l.dual[last] * l.cellLength(layer) / b.weights[piece][point]
			stride := inner.cells.Stride(axis)
			visit(cell, block, cell%stride+(cell/stride*l.cells()+layer)*stride, mass)
		})
	}
	side(p.block, p.face.End)
	if p.face.Beyond != nil {
		side(p.beyond, 0)
	}
}

// Layers returns, for each end of each segment of each axis, the thickness of the thinnest boundary layer that
// the linearisation allows there: that over which a solution of −k·u″ + b·u′ + c·u = 0 falls by a factor of e.
func (state *State) Layers() [][][2]float64 {
	s := state.scheme
	layers := make([][][2]float64, len(s.lines))
	for axis, lines := range s.lines {
		layers[axis] = slices.Repeat([][2]float64{{math.Inf(1), math.Inf(1)}}, len(lines))
	}
	for index, p := range s.pieces[:len(s.blocks)] {
		var slopes derivatives
		for j, v := range p.sources {
			_, axis, order := p.meaning(v)
			slopes[axis][order] = state.terms[index].slopes[j]
		}
		for axis := range layers {
			ends := &layers[axis][s.Layout.Patches[index].Segment[axis]]
			p.shape.Each(func(point int, at [3]int) {
				end := min(at[axis], 1)
				if k := -slopes[axis][2][point]; k > 0 && at[axis] == end*(p.shape[axis]-1) && slopes[axis][1] != nil {
					outflow := slopes[axis][1][point] * float64(2*end-1)
					if outflow > 0 {
						ends[end] = min(ends[end], k/outflow)
					}
				}
			})
		}
	}
	return layers
}

// LeastPositiveSlope returns that of ∂f/∂u, or +Inf if there is none.
func (state *State) LeastPositiveSlope() float64 {
	least := math.Inf(1)
	for _, t := range state.terms[:len(state.scheme.blocks)] {
		for _, slope := range t.slopes[0] {
			if slope > 0 {
				least = min(least, slope)
			}
		}
	}
	return least
}
