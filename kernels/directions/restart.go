package directions

import (
	"math"
	"slices"

	"github.com/pincer/pincer/kernels/until"
)

// iterateWithRestarts runs the adaptive variant, and again from the start while it ends
// at a doubtful point. Which way it goes depends much on the order of the variables, so
// each attempt takes them in another. The best is the outcome.
func (s *solver) iterateWithRestarts(start point) {
	const (
		mostAttempts = 4
		clearGain    = 1e-9 // relative to f, for a later attempt to count as better
	)
	var best Outcome
	pattern := s.options.Pattern
	for attempt := range min(len(start.x), mostAttempts) {
		a := newAdaptive(s, pattern, start)
		s.iterate(a, start)
		if attempt == 0 || s.outcome.Value < best.Value-clearGain*math.Abs(best.Value) {
			best = s.outcome
		}
		if !s.isWorthRestarting(a, start) {
			best.Stop = s.outcome.Stop
			break
		}
		pattern = fullPattern(reordered(s.options.Pattern.Order, attempt))
		s.outcome.X, s.outcome.Value, s.outcome.Stop = start.x, start.numbers[0], until.Running
	}
	best.Cycles, best.Lines = s.outcome.Cycles, s.outcome.Lines
	s.outcome = best
}

// reordered returns the order to try after an attempt: first reversed, then rotated by
// half, then both.
func reordered(order []int, attempt int) []int {
	n := len(order)
	halfTurns := (attempt + 1) / 2
	cut := halfTurns * n / 2 % n
	next := slices.Concat(order[cut:], order[:cut])
	if attempt%2 == 0 {
		slices.Reverse(next)
	}
	return next
}

// isWorthRestarting reports whether an attempt has ended on a plateau or at a degenerate point.
func (s *solver) isWorthRestarting(a *adaptive, start point) bool {
	const vanished = 1e-20 // relative to f at the start: a sum of squares so small is at its minimum
	o := &s.outcome
	if o.Stop != until.Met || a.sparse || o.Value >= 0 && o.Value <= vanished*start.numbers[0] {
		return false
	}
	return o.End == Plateau || o.End == Minimum && a.isDegenerate(o.X, o.Value)
}

// isDegenerate reports whether variables make up for one another at x, where f has that
// value: along some direction, f curves far less than along the direction's components.
func (a *adaptive) isDegenerate(x []float64, value float64) bool {
	const (
		fewCycles  = 12    // a run that has settled within these was not stuck
		step       = 1e-3  // of the differences, relative to the variables
		leastRatio = 1e-11 // of the two curvatures
	)
	s := a.s
	if a.cycles <= fewCycles && a.kind != alongCoordinates || s.options.Equations {
		return false
	}
	// f″ along each coordinate, from one value, since the gradient is about 0.
	n := len(x)
	points, diagonal := make([][]float64, n), make([]float64, n)
	for v := range points {
		points[v] = along(x, 1, coordinate(n, v, step*s.scale(x, v)))
	}
	for v, numbers := range s.dealer.Evaluate(points...) {
		diagonal[v] = 2 * math.Abs(s.merit(numbers)-value) / math.Pow(step*s.scale(x, v), 2)
	}
	ratio := 1.0
	for v, w := range a.directions {
		uncoupled := 0.0
		for i := range w {
			uncoupled += w[i] * w[i] * diagonal[i]
		}
		ratio = min(ratio, a.curvatures[v]/uncoupled)
	}
	return ratio < leastRatio
}
