package hybrid

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pincer/pincer/kernels/extrapolate"
)

// uzawa is the published algorithms: minimise L(·, λ) by gradient steps, and then
// take λ ← max(0, λ + ρ·g(x)), until nothing moves.
func (s *solver) uzawa(at *point) {
	s.estimateSteps(at)
	var recent []*point
	for s.going() {
		weights, before := append([]float64{1}, s.Multipliers...), at
		if at, recent = s.descend(at, recent, weights); at == nil {
			s.finish(Stuck)
			return
		}
		for j, g := range at.numbers[1:] {
			if s.Multipliers[j] += s.Rho * g; !s.Equality[j] {
				s.Multipliers[j] = max(s.Multipliers[j], 0)
			}
		}
		s.reach(at)
		s.Iterations++
		switch still := moved(before.x, at.x) <= s.tolerance; {
		case still && moved(weights[1:], s.Multipliers) <= s.tolerance*s.Rho:
			s.finish(Solved)
		case still && s.Iterations > 1000 && s.Violation > math.Sqrt(s.tolerance):
			s.finish(Infeasible)
		case s.Iterations > 100_000:
			s.finish(Stuck)
		default:
			s.Stop = s.dealer.Goal.Spent(s.Iterations)
		}
	}
}

// descend takes gradient steps until they, or their hybrids, stop moving. It
// returns nil if they run away. The window of recent points lasts from one λ to
// the next, since the gradient at a point is known for every λ.
func (s *solver) descend(at *point, recent []*point, weights []float64) (*point, []*point) {
	const mostSteps = 100_000
	var last []float64
	for step := range mostSteps {
		g := s.gradient(at, weights)
		if !s.going() || s.Step*floats.Norm(g, math.Inf(1)) <= s.tolerance/100 {
			return at, recent
		}
		if s.Accelerate && (recent == nil || recent[0] != at) {
			recent = slices.Insert(recent, 0, at)[:min(len(recent)+1, len(at.x)+1, longestWindow)]
		}
		if len(recent) > 1 {
			// With a fixed step the gradient is the step but for a factor, and the two cases are one.
			var w window
			for _, p := range recent {
				w.ys, w.gs = append(w.ys, p.x), append(w.gs, s.gradient(p, weights))
			}
			t := extrapolate.Henrici(w.ys, w.gs)
			// For a new λ, the window that settled the last one is worth a try at once.
			if step == 0 || last != nil && moved(last, t) <= s.tolerance/10 {
				if better := s.at(t); better.numbers != nil && floats.Norm(s.gradient(better, weights), 2) < floats.Norm(g, 2) {
					at, last = better, nil
					continue
				}
			}
			last = t
		}
		if at = s.gradientStep(at, g, weights); at.numbers == nil || floats.Norm(at.x, math.Inf(1)) > 1e50 {
			break
		}
	}
	return nil, nil
}

// gradientStep goes by the fixed step, or to the vertex of a parabola along the line.
func (s *solver) gradientStep(at *point, g, weights []float64) *point {
	next := s.at(along(at.x, -s.Step, g))
	if s.Variant == FixedStep || next.numbers == nil {
		return next
	}
	// Slopes still show the curvature where values have long drowned in rounding.
	before := floats.Dot(g, g)
	if fall := before - floats.Dot(g, s.gradient(next, weights)); fall > 0 {
		return s.at(along(at.x, -s.Step*before/fall, g))
	}
	return next
}

// estimateSteps sets those that are not given, from the curvature of f and the
// slopes of the constraints at the start.
func (s *solver) estimateSteps(at *point) {
	const rounds = 8
	g := s.gradient(at, s.only(0))
	// largest returns about the largest eigenvalue of shift − sign·f″, by the power method.
	largest := func(shift, sign float64) (size float64) {
		v := make([]float64, len(g))
		for i := range v {
			v[i] = math.Sin(float64(i*i + 1))
		}
		for range rounds {
			floats.Scale(1/floats.Norm(v, 2), v)
			p := s.at(along(at.x, 1e-3, v))
			if p.numbers == nil {
				break
			}
			change := floats.SubTo(make([]float64, len(g)), s.gradient(p, s.only(0)), g)
			floats.Scale(shift, v)
			floats.AddScaled(v, -sign/1e-3, change)
			if size = floats.Norm(v, 2); !(size > 1e-9*shift) {
				break
			}
		}
		return size
	}
	if s.Step > 0 && s.Rho > 0 {
		return
	}
	steepest := largest(0, -1)
	if !(steepest > 0) {
		steepest = 1
	}
	if s.Step == 0 {
		s.Step = 0.5 / steepest // that is only the curvature here
	}
	if slopes := 0.0; s.Rho == 0 {
		for j := range s.Equality {
			slopes += math.Pow(floats.Norm(s.gradient(at, s.only(j+1)), 2), 2)
		}
		s.Rho = max(steepest-largest(steepest, 1), steepest/1000) / max(slopes, 1e-12)
	}
}
