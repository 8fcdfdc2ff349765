package collocate

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// reach is β in the condition w + β·h·∂w/∂n = defect, which a barrier has on a Dirichlet side. Given values of w
	// could not fit at a corner. Here h is the thickness of the cells along that side.
	reach = 1.0
	// The residuals of the rows, as parts of their sources, should have this 2-norm. None may be above the next.
	barrierResidual, usableResidual = 0.1, 0.6
)

// A Barrier is the linearised problem whose solution w is added to a guess and taken from it.
type Barrier struct {
	*operator
	weights [][]float64 // by piece and point
	state   *State
	last    []float64 // the w that Solve found, from which it starts again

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
			floats.Scale(1/(reach*s.thickness(p)), weights)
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
			outward := float64(2*p.face.End-1) * reach * s.thickness(p)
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
	if b.last == nil {
		b.last = make([]float64, len(rhs))
	}
	residual := b.solve(b.last, rhs, scale, barrierResidual)
	return slices.Clone(b.last), maxAbs(residual) <= usableResidual
}
