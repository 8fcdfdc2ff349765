package hybrid

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pincer/pincer/kernels/extrapolate"
)

// minimise lowers L until the next step would be below the accuracy, and reports whether
// it has ended at a stationary point. Each step is
//
//	d = −H·∇L(x);   x ← x + α·d, or the hybrid of the latest iterates if L is lower there.
func (l *lagrangian) minimise(at *point, accuracy float64) (end *point, stationary bool) {
	const mostSteps = 20_000
	// The gradient must be below the first with a short step, and below the second where no step gains.
	noise := roundingError * l.rho
	slopeIfConverged, slopeIfStalled := max(100*accuracy, noise), max(math.Sqrt(accuracy)/10, noise)

	var w window
	history := history{leastValue: math.Inf(1), leastSlope: math.Inf(1)}
	for steps := 0; steps < mostSteps && l.s.isRunning() && !l.s.hasRunAway(at); steps++ {
		g := l.gradient(at)
		slope := maxNorm(g)
		if slope == 0 || math.IsNaN(slope) || math.IsInf(slope, 0) {
			return at, slope == 0
		}
		w.push(at.x, g)
		d, hasCurvature := w.quasiNewtonDirection()
		if hasCurvature && relativeChange(at.x, along(at.x, 1, d)) <= accuracy && slope <= slopeIfConverged {
			return at, true
		}
		history.record(l.value(at), l.noise(at), slope)
		if history.isStagnant() {
			return at, slope <= slopeIfStalled
		}

		next := l.lineSearch(at, d, floats.Dot(g, d))
		if l.s.options.Accelerate {
			next = l.hybridIfLower(&w, next)
		}
		if next == at {
			if len(w.iterates) == 1 {
				return at, slope <= slopeIfStalled
			}
			w = window{} // H may be to blame, so try steepest descent
		}
		at = next
	}
	return at, false
}

// hybridIfLower returns the hybrid of the last n + 1 iterates if L is clearly lower there than at the other point.
func (l *lagrangian) hybridIfLower(w *window, other *point) *point {
	const fewestIterates = 3
	if len(w.iterates) < fewestIterates {
		return other
	}
	count := min(len(w.iterates), len(other.x)+1)
	hybrid := l.s.evaluate(extrapolate.Hybrid(w.iterates[:count], w.gradients[:count]))
	if l.value(hybrid)+l.noise(hybrid) < l.value(other) {
		return hybrid
	}
	return other
}

// A history tells whether a descent still gains.
type history struct {
	leastValue, leastSlope float64
	stagnant               int // steps since either fell
}

func (h *history) record(value, noise, slope float64) {
	h.stagnant++
	if value < h.leastValue-noise || slope < h.leastSlope {
		*h = history{leastValue: min(value, h.leastValue), leastSlope: min(slope, h.leastSlope)}
	}
}

// isStagnant reports whether so many steps have gained nothing that they only stir rounding errors.
func (h *history) isStagnant() bool { return h.stagnant > 2*longestWindow }

// lineSearch backtracks along d, on which L has that slope, until Armijo's condition holds.
// It returns the same point if it never does.
func (l *lagrangian) lineSearch(at *point, d []float64, slope float64) *point {
	const (
		armijo            = 1e-4
		shortest, longest = 0.1, 0.5 // the next α, relative to the last
		oneUnit           = 0x1p-52  // in the last place of x
	)
	before, noise := l.value(at), l.noise(at)
	for alpha := 1.0; l.s.isRunning(); {
		x := along(at.x, alpha, d)
		if !(relativeChange(at.x, x) > oneUnit) {
			break
		}
		p := l.s.evaluate(x)
		value := l.value(p)
		switch {
		case value > before+armijo*alpha*slope+noise:
			vertex := -alpha * slope / (2 * (value - before - alpha*slope)) // of the parabola, relative to α
			alpha *= min(max(vertex, shortest), longest)
		case alpha == 1:
			return l.lengthen(at, p, d, slope)
		default:
			return p
		}
	}
	return at
}

// lengthen makes a full step, from at to p, longer while L falls about as fast as at
// its start. Such a step is too short to show any curvature.
func (l *lagrangian) lengthen(at, p *point, d []float64, slope float64) *point {
	const nearlyLinear, growth = 0.9, 4
	before, noise := l.value(at), l.noise(at)
	for alpha := 1.0; l.value(p) < before+nearlyLinear*alpha*slope-noise && !l.s.hasRunAway(p); alpha *= growth {
		further := l.s.evaluate(along(at.x, growth*alpha, d))
		if !(l.value(further) < l.value(p)) {
			break
		}
		p = further
	}
	return p
}
