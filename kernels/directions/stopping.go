package directions

import "math"

// hasStalled is the stopping test of both variants: the cycle has lowered f by no more
// than rounding errors, or has moved x by no more than the tolerance.
func (s *solver) hasStalled(c *cycle) bool {
	const roundingErrors = 64 // that a cycle may pile up, in units of noise
	return !s.options.Equations && c.decrease <= roundingErrors*noise(c.to.numbers[0]) ||
		s.relativeChange(c.from.x, c.to.x) <= s.tolerance
}

// isSettling reports whether the decreases fall so fast that the next would be lost in
// rounding. That saves a last cycle, unless the goal has a tolerance of its own.
func (s *solver) isSettling(c *cycle, previousDecrease float64) bool {
	const (
		tinyDecrease  = 1e-9 // relative to f, for this cycle
		smallDecrease = 1e-3 // relative to f, for the one before
		fastRate      = 1e-3 // the ratio of the two
		smallChange   = 1e-4 // of x, relative
	)
	if s.options.Equations || c.end != Minimum || s.dealer.Goal.Tolerance != 0 {
		return false
	}
	size := math.Abs(c.to.numbers[0])
	return c.decrease <= tinyDecrease*size && previousDecrease <= smallDecrease*size &&
		c.decrease <= fastRate*previousDecrease && s.relativeChange(c.from.x, c.to.x) <= smallChange
}

// missesRoot reports whether the equations are further from zero than an error of x as
// large as the tolerance would explain, to judge by how they changed along the last lines.
func (s *solver) missesRoot(last *cycle) bool {
	const (
		margin         = 100
		leastTolerance = 1e-15 // x itself is rounded by about that
	)
	size := 0.0
	for i := range s.outcome.X {
		size = math.Hypot(size, s.scale(s.outcome.X, i))
	}
	return s.outcome.Value > margin*max(s.tolerance, leastTolerance)*size*last.steepest
}
