package hybrid

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pincer/pincer/kernels/extrapolate"
)

// uzawa is the published algorithms. With L(x, λ) = f + λ·g:
//
//	repeat until neither moves
//		x ← the minimiser of L(·, λ), by gradient steps and their hybrids
//		λ ← max(0, λ + ρ·g(x)), without the max for an equality
func (s *solver) uzawa(at *point) {
	step, rho := s.stepSizes(at)
	descent := &gradientDescent{s: s, step: step}
	lambda := s.outcome.Multipliers
	for s.isRunning() {
		weights := append([]float64{1}, lambda...)
		next := descent.minimise(at, weights)
		if next == nil {
			s.finish(Stuck)
			return
		}
		for j, g := range next.numbers[1:] {
			lambda[j] += rho * g
			if !s.problem.Equality[j] {
				lambda[j] = max(lambda[j], 0)
			}
		}
		s.accept(next)
		s.outcome.Iterations++
		xIsStill := relativeChange(at.x, next.x) <= s.tolerance
		lambdaIsStill := relativeChange(weights[1:], lambda) <= s.tolerance*rho
		s.testForUzawaEnd(xIsStill, lambdaIsStill)
		at = next
	}
}

// testForUzawaEnd is the stopping test of the published algorithms.
func (s *solver) testForUzawaEnd(xIsStill, lambdaIsStill bool) {
	const (
		patience       = 1000 // iterations that λ gets to move x out of a violation
		mostIterations = 100_000
	)
	o := &s.outcome
	switch {
	case xIsStill && lambdaIsStill:
		s.finish(Solved)
	case xIsStill && o.Iterations > patience && o.Violation > math.Sqrt(s.tolerance):
		s.finish(Infeasible)
	case o.Iterations > mostIterations:
		s.finish(Stuck)
	default:
		o.Stop = s.dealer.Goal.Spent(o.Iterations)
	}
}

// A gradientDescent minimises L(·, λ) for one λ after another.
type gradientDescent struct {
	s    *solver
	step float64
	// recent is the window, the newest first. It lasts from one λ to the next, since the
	// gradient at a point is known for every λ.
	recent []*point
}

// minimise takes gradient steps until they stop moving, and goes on from their hybrid t
// whenever that has stopped. It returns nil if they run away. The weights are 1 and λ.
func (d *gradientDescent) minimise(at *point, weights []float64) *point {
	const (
		mostSteps = 100_000
		farthest  = 1e50
		// How many times finer than the tolerance a step, and a move of t, must be to count as none.
		stepMargin, hybridMargin = 100, 10
	)
	s := d.s
	var lastHybrid []float64
	for steps := range mostSteps {
		g := s.gradient(at, weights)
		if !s.isRunning() || d.step*maxNorm(g) <= s.tolerance/stepMargin {
			return at
		}
		if t := d.hybrid(at, weights); t != nil {
			// For a new λ, the window that settled the last one is worth a try at once.
			if steps == 0 || lastHybrid != nil && relativeChange(lastHybrid, t) <= s.tolerance/hybridMargin {
				p := s.evaluate(t)
				if p.numbers != nil && floats.Norm(s.gradient(p, weights), 2) < floats.Norm(g, 2) {
					at, lastHybrid = p, nil
					continue
				}
			}
			lastHybrid = t
		}
		if at = d.gradientStep(at, g, weights); at.numbers == nil || maxNorm(at.x) > farthest {
			break
		}
	}
	return nil
}

// hybrid adds a point to the window, and returns the window's hybrid, or nil if there is none.
//
// A fixed step is a multiple of the gradient, so Henrici's transformation is then reduced
// rank extrapolation, and serves both algorithms.
func (d *gradientDescent) hybrid(at *point, weights []float64) []float64 {
	if d.s.options.Accelerate && (d.recent == nil || d.recent[0] != at) {
		d.recent = pushFront(d.recent, at, min(len(at.x)+1, longestWindow))
	}
	if len(d.recent) < 2 {
		return nil
	}
	var iterates, gradients [][]float64
	for _, p := range d.recent {
		iterates = append(iterates, p.x)
		gradients = append(gradients, d.s.gradient(p, weights))
	}
	return extrapolate.Henrici(iterates, gradients)
}

// gradientStep goes by the fixed step, or to the vertex of a parabola along the line.
func (d *gradientDescent) gradientStep(at *point, g, weights []float64) *point {
	next := d.s.evaluate(along(at.x, -d.step, g))
	if d.s.options.Variant == FixedStep || next.numbers == nil {
		return next
	}
	// Slopes still show the curvature where values have long drowned in rounding.
	before := floats.Dot(g, g)
	if fall := before - floats.Dot(g, d.s.gradient(next, weights)); fall > 0 {
		return d.s.evaluate(along(at.x, -d.step*before/fall, g))
	}
	return next
}

// stepSizes returns those for x and for λ. Where the options give none, it takes
// ones that are stable at the start, from the extreme eigenvalues of f″:
//
//	step = 1/(2·greatest);   ρ = least/Σ‖∇g_j‖².
func (s *solver) stepSizes(start *point) (step, rho float64) {
	const (
		worstCondition = 1000  // of f″ that is assumed, so that ρ > 0
		leastSlopes    = 1e-12 // so that ρ is finite
	)
	step, rho = s.options.Step, s.options.Rho
	g := s.gradientOf(start, 0)
	if step > 0 && rho > 0 {
		return step, rho
	}
	greatest := s.dominantEigenvalue(start, g, 0, 1)
	if !(greatest > 0) {
		greatest = 1
	}
	if step == 0 {
		step = 0.5 / greatest
	}
	if rho == 0 {
		slopes := 0.0
		for j := range s.problem.Equality {
			slopes += math.Pow(floats.Norm(s.gradientOf(start, j+1), 2), 2)
		}
		least := greatest - s.dominantEigenvalue(start, g, greatest, -1)
		rho = max(least, greatest/worstCondition) / max(slopes, leastSlopes)
	}
	return step, rho
}

// dominantEigenvalue estimates the size of that of shift + sign·f″ by the power method. It
// multiplies by f″ through differences of f's gradient, which is g at the point.
func (s *solver) dominantEigenvalue(at *point, g []float64, shift, sign float64) (size float64) {
	const (
		powerSteps = 8
		h          = 1e-3
		vanished   = 1e-9 // relative to the shift: what is left of v is rounding errors
	)
	v := make([]float64, len(g))
	for i := range v {
		v[i] = math.Sin(float64(i*i + 1)) // as good as random, and the same in every run
	}
	for range powerSteps {
		floats.Scale(1/floats.Norm(v, 2), v)
		p := s.evaluate(along(at.x, h, v))
		if p.numbers == nil {
			break
		}
		change := floats.SubTo(make([]float64, len(g)), s.gradientOf(p, 0), g)
		floats.Scale(shift, v)
		floats.AddScaled(v, sign/h, change)
		if size = floats.Norm(v, 2); !(size > vanished*shift) {
			break
		}
	}
	return size
}
