package collocate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pincer/pincer/kernels/internal/pde/spline"
)

const (
	mostSteps = 80
	// leastDamping is the shortest part of a step that is tried.
	leastDamping = 1.0 / 256
	// Within this part of the solution's size, a step is Newton's own even where the Jacobian seems unstable.
	nearSolution = 1e-3
	// Within this part, a step that does not halve the residual has met the rounding errors.
	nearRounding = 1e-9
	// The residual of a step's linear system falls by a factor between these.
	looseForcing = 1e-2
	tightForcing = 1e-9
)

// Solve is Newton's method from some coefficients. It ends when the residual would cost a barrier less than
// the accuracy, or rounding stops it, and reports whether it got there.
//
// Where the Jacobian J is unstable, it takes steps with J + σ·I. Those follow the heat equation to a stable solution.
func (s *Scheme) Solve(start []float64, reading Reading, accuracy float64) (spline.Spline, *State, bool) {
	u := spline.Spline{Head: start, Tail: make([]float64, len(start))}
	state, free := s.At(u, reading), s.freeVolume()
	weight := func(piece, i int) float64 { return s.strongWeight(s.pieces[piece], i) }
	var jacobian, gauge *operator
	lastCost, caution := math.Inf(1), 1.0
	for range mostSteps {
		if jacobian == nil || !s.linear {
			jacobian = state.linearise(weight, nil)
			if !jacobian.prepare(free) {
				break
			}
			gauge = jacobian
		}
		if reading.Steep {
			least := state.LeastPositiveSlope()
			gauge = state.linearise(weight, func(_, slope float64, onFace bool) float64 {
				if onFace {
					return slope
				}
				return min(slope, least)
			})
			if !gauge.prepare(free) {
				break
			}
		}
		size, cost := maxAbs(u.Head), gauge.cost(state.residual)
		if cost <= accuracy || cost <= nearRounding*size && cost > lastCost/2 {
			return u, state, true
		}
		if cost > lastCost/2 && (s.linear || cost < nearSolution*size) {
			caution *= looseForcing // the norm of GMRES is not the cost
		}
		if !(cost <= math.MaxFloat64) || s.IsHalted() || caution < tightForcing {
			break
		}
		lastCost = cost

		forcing := max(accuracy/cost/10, tightForcing)
		if !s.linear {
			forcing = max(forcing, cost/size/10)
		}
		transient := jacobian.shift > 0 && !s.linear && !(cost < nearSolution*size)
		if transient {
			floats.AddScaled(jacobian.diagonal, jacobian.shift, free)
		}
		step := s.Interpolate(jacobian.step(state.residual, gauge, max(caution*min(forcing, looseForcing), tightForcing)))
		next, nextState := jacobian.damp(u, step, reading, state, transient || s.linear || cost < nearRounding*size)
		if nextState == nil {
			break
		}
		u, state = next, nextState
	}
	return u, state, false
}

// damp returns u − α·step for the first α of 1, ½, ¼, … that passes Deuflhard's test: the next step, by the same
// preconditioner, is shorter. If the step is trusted, the next need only be finite.
func (a *operator) damp(u spline.Spline, step []float64, r Reading, at *State, trusted bool) (spline.Spline, *State) {
	length := func(state *State) float64 {
		a.solver.Cycle(a.scratch, state.residual)
		return floats.Norm(a.scratch, 2)
	}
	limit := math.MaxFloat64
	if !trusted {
		limit = length(at)
	}
	for alpha := 1.0; alpha >= leastDamping; alpha /= 2 {
		next := add(u, -alpha, step)
		if state := a.scheme.At(next, r); length(state) < limit {
			return next, state
		}
	}
	return u, nil
}

// add returns u + α·step, with the sum's rounding error as its tail.
func add(u spline.Spline, alpha float64, step []float64) spline.Spline {
	sum := spline.Spline{Head: make([]float64, len(step)), Tail: make([]float64, len(step))}
	for i, a := range u.Head {
		b := u.Tail[i] + alpha*step[i]
		sum.Head[i] = a + b
		taken := sum.Head[i] - a
		sum.Tail[i] = (a - (sum.Head[i] - taken)) + (b - taken)
	}
	return sum
}

// maxAbs is NaN if an entry is.
func maxAbs(x []float64) float64 {
	most := 0.0
	for _, entry := range x {
		most = max(most, math.Abs(entry))
	}
	return most
}

// freeVolume is the volume of each point that has no Dirichlet value.
func (s *Scheme) freeVolume() []float64 {
	free := slices.Clone(s.volume)
	for row, faces := range s.given {
		if faces > 0 {
			free[row] = 0
		}
	}
	return free
}

// cost returns about the greatest value of J⁻¹·|r|.
func (a *operator) cost(r []float64) float64 {
	sizes := make([]float64, len(r))
	for i := range r {
		sizes[i] = math.Abs(r[i])
	}
	a.solver.Cycle(a.scratch, sizes)
	return maxAbs(a.scratch)
}

// step returns J⁻¹·r, with its residual reduced by a factor. A row counts by the effect of a source there, which is
// about the gauge's response there to a uniform source.
func (a *operator) step(r []float64, gauge *operator, forcing float64) []float64 {
	const leastScale = 1e-12
	s := a.scheme
	scale := make([]float64, len(r))
	gauge.solver.Cycle(scale, s.freeVolume())
	least := leastScale * maxAbs(scale)
	for row := range scale {
		scale[row] = max(scale[row], least)
		if s.given[row] > 0 {
			scale[row] = s.volume[row]
		}
	}
	floats.Scale(1/floats.Norm(floats.MulTo(a.scratch, r, scale), 2), scale)
	x := make([]float64, len(r))
	a.solve(x, r, scale, forcing)
	return x
}
