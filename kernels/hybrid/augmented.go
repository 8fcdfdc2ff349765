package hybrid

import (
	"math"
	"slices"
)

// How the penalty ρ and the accuracy of the inner minimisations are tightened.
const (
	expectedFall     = 10 // of the infeasibility in an iteration; with less, ρ grows
	rhoGrowth        = 10
	runawayRhoGrowth = 100
	largestRho       = 1e12

	firstAccuracy      = 1e-3
	accuracyGrowth     = 10
	belowInfeasibility = 100 // the accuracy is at least so many times finer
)

// roundingError is the relative error that a scaled constraint is taken to have.
const roundingError = 1e-14

// augmentedLagrangian is the method of multipliers:
//
//	repeat
//		x ← the minimiser of L(·, λ), more accurately each time
//		λ ← max(0, λ + ρ·g(x))
//		raise ρ, unless x is much nearer to being feasible
func (s *solver) augmentedLagrangian(at *point) {
	l := s.newLagrangian(at)
	accuracy, lastInfeasibility := firstAccuracy, math.Inf(1)
	for s.isRunning() {
		next, stationary := l.minimise(at, accuracy)
		s.outcome.Iterations++
		infeasibility := l.infeasibility(next)
		if s.hasRunAway(next) {
			l.restrain(next, infeasibility)
			continue
		}

		l.updateMultipliers(next)
		s.accept(next)

		feasible := l.isFeasible(next, infeasibility)
		l.testForEnd(iteration{
			to: next, infeasibility: infeasibility,
			final: feasible && accuracy <= s.tolerance, stationary: stationary, moved: next != at,
		})
		if infeasibility > lastInfeasibility/expectedFall && !feasible {
			l.rho *= rhoGrowth
		}
		accuracy = max(min(accuracy/accuracyGrowth, infeasibility/belowInfeasibility), s.tolerance)
		at, lastInfeasibility = next, infeasibility
	}
}

// An iteration is what the stopping test knows of one.
type iteration struct {
	to            *point
	infeasibility float64
	final         bool // the point is feasible, and was sought to the full accuracy
	stationary    bool // ∇L is about 0 there
	moved         bool
}

// testForEnd is the stopping test.
func (l *lagrangian) testForEnd(it iteration) {
	const mostIterations = 200
	s := l.s
	switch {
	case it.final && it.stationary:
		s.finish(l.solvedOrFlat(it.to))
	case l.rho > largestRho && it.infeasibility > math.Sqrt(s.tolerance):
		s.finish(Infeasible)
	case l.rho > largestRho || it.final && !it.moved || s.outcome.Iterations > mostIterations:
		s.finish(Stuck)
	default:
		s.outcome.Stop = s.dealer.Goal.Spent(s.outcome.Iterations)
	}
}

// isFeasible also asks that each constraint hold in its own units, as far as rounding lets it.
func (l *lagrangian) isFeasible(p *point, infeasibility float64) bool {
	const margin = 10 // tolerances
	s, size := l.s, scaleOf(p.x)
	for j := range s.problem.Equality {
		if s.violation(p, j) > max(margin*s.tolerance, roundingError*size/l.scales[j+1]) {
			return false
		}
	}
	return infeasibility <= s.tolerance*size
}

// hasRunAway reports whether x or f is on its way to infinity.
func (s *solver) hasRunAway(p *point) bool {
	const (
		farthest = 1e15 // times the start
		lowest   = -1e100
	)
	return maxNorm(p.x) > farthest*scaleOf(s.problem.Start) || p.numbers[0] < lowest
}

// restrain raises ρ after a minimisation has run away, since the penalty may have been too
// weak to hold it. If the point is feasible, or ρ can grow no more, f is unbounded.
func (l *lagrangian) restrain(runaway *point, infeasibility float64) {
	const nearlyFeasible = 1e-6
	l.rho *= runawayRhoGrowth
	if infeasibility < nearlyFeasible || l.rho > largestRho {
		l.s.accept(runaway)
		l.s.finish(Unbounded)
	}
}

// solvedOrFlat tells a minimum from a plateau: L must rise both ways along a line that moves every variable.
func (l *lagrangian) solvedOrFlat(p *point) End {
	const step = 1e-2 // relative
	var points [][]float64
	for _, sign := range []float64{-1, 1} {
		x := slices.Clone(p.x)
		for i := range x {
			uneven := 1 + math.Sin(float64(i))/2 // so that no symmetry of the problem hides the rise
			x[i] += sign * step * uneven * max(math.Abs(x[i]), 1)
		}
		points = append(points, x)
	}
	level := l.value(p) + l.noise(p)
	for i, numbers := range l.s.dealer.Evaluate(points...) {
		if l.value(&point{x: points[i], numbers: numbers}) <= level {
			return Flat
		}
	}
	return Solved
}
