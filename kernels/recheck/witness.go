package recheck

import (
	"math"
	"math/big"
	"slices"

	"github.com/pincer/pincer/kernels/internal/arith/exact"
)

// These sizes are relative to the largest saved bound.
const (
	thinMargin    = 0x1p-60  // with a larger one, Newton's method has not converged
	finestMargin  = 0x1p-150 // at which the search ends
	roundingFloor = 0x1p-180 // below this, rounding in the test itself would decide
)

const (
	mostSteps    = 12    // of Newton's method, besides those that gain while the source is steep
	nearEnd      = 0.001 // the fraction of the saved width from an end at which a search starts
	wideFraction = 0.001 // of their size, above which bounds are wide
)

// A guess is near the solution of one end of F. Its margin is about what must be
// taken off it (for L) or added (for U) to make F point outward.
type guess struct {
	u []*big.Float
	// These are relative to the largest saved bound.
	margin, step []float64
	size         float64 // the largest margin
	isSteep      bool    // at some point
}

// moved returns a guess plus a multiple of its margin.
func (l *linear) moved(g *guess, at int, by float64) *big.Float {
	return l.fence.clamp(add(g.u[at], times(l.scale, by*g.margin[at])))
}

// search looks for a witness. It returns the given failure if it gets nowhere.
func (c *checker) search(failure *Failure) *Failure {
	if c.ranged() { // the extreme solutions are near the ends of sharp bounds
		failure = c.runNewton(c.firstGuess(nearEnd), c.firstGuess(1-nearEnd), failure)
	} else {
		failure = c.runNewtonFrom(0.5, failure)
	}
	if failure == nil || !c.ranged() && !c.isWide() {
		return failure
	}
	// In wide bounds, Newton's method may lose its way, or find a solution outside them.
	for _, fraction := range []float64{0.5, nearEnd, 0.25, 0.75, 1 - nearEnd} {
		if c.runNewtonFrom(fraction, failure) == nil {
			return nil
		}
	}
	return failure
}

func (c *checker) runNewtonFrom(fraction float64, failure *Failure) *Failure {
	lower := c.firstGuess(fraction)
	if c.ranged() {
		return c.runNewton(lower, c.firstGuess(fraction), failure)
	}
	return c.runNewton(lower, lower, failure)
}

// isWide reports whether it may matter where in the saved bounds a search starts.
func (c *checker) isWide() bool {
	var width, size float64
	for at := range c.unknown {
		lo, hi := c.claimed(at)
		width = max(width, hi-lo)
		size = max(size, -lo, hi)
	}
	return width > wideFraction*size
}

// runNewton improves guesses for L and U, which may be one, until they decide the claims.
func (c *checker) runNewton(lower, upper *guess, failure *Failure) *Failure {
	l := c.newLinear()
	witness := func(at int) (lo, hi *big.Float) {
		return l.moved(lower, at, -1), l.moved(upper, at, 1)
	}
	for at := range lower.u {
		lower.u[at], upper.u[at] = l.fence.clamp(lower.u[at]), l.fence.clamp(upper.u[at])
	}
	// The edge of a dead core may move by only one point at each step.
	steps, spare, best := mostSteps, c.sweepsAcross(), math.Inf(1)
	for ; steps > 0; steps-- {
		if !l.improve(lower, 0, upper == lower) || upper != lower && !l.improve(upper, 1, false) {
			return failure
		}
		size := max(lower.size, upper.size)
		if spare > 0 && size < best && (lower.isSteep || upper.isSteep) {
			steps++
			spare--
		}
		best = min(best, size)
		switch inside, missed := l.compare(lower, upper); {
		case inside:
			// A thinner one may pass where this does not.
			if failure = c.check(witness); failure == nil || size < finestMargin {
				return failure
			}
		case missed >= 0 && c.miranda(witness) == nil:
			return c.missed(missed, witness)
		case size < finestMargin || steps == 1:
			// The solution may lie on a bound, or far nearer to it than the margin.
			if c.check(c.clipped(witness)) == nil {
				return nil
			}
			if size < thinMargin && c.check(c.clipped(l.followDecay(witness))) == nil {
				return nil
			}
			return c.check(witness)
		}
	}
	return failure
}

// sweepsAcross is enough steps of one point each to cross the grid and come back.
func (c *checker) sweepsAcross() (sweeps int) {
	for _, a := range c.Axes {
		sweeps += 2 * (a.Points + 2)
	}
	return sweeps
}

func (c *checker) ranged() bool {
	return slices.ContainsFunc(c.Parameters, func(p Parameter) bool { return len(p.Values) > 1 })
}

// firstGuess lies that fraction of the way from the lower bounds to the upper ones.
func (c *checker) firstGuess(fraction float64) *guess {
	g := &guess{u: make([]*big.Float, c.size()), size: 1}
	for at := range g.u {
		lo, hi := c.claimed(at)
		g.u[at] = fresh().SetFloat64((1-fraction)*lo + fraction*hi)
	}
	return g
}

// improve takes the step that the last call found, and finds the margin and the
// next step, for one end of the witness. With both set, the margin suits the other end too.
func (l *linear) improve(g *guess, end int, both bool) (ok bool) {
	for at, step := range g.step {
		g.u[at] = l.fence.clamp(add(g.u[at], times(l.scale, step)))
	}
	gaps, worst, ok := l.linearise(g, end, both)
	if !ok || l.load() != nil {
		return false
	}
	v, err := l.solve(slices.Repeat([]float64{1}, len(gaps)))
	if err == nil {
		g.step, err = l.solve(gaps)
	}
	g.margin, g.size = v, 0
	for at := range v {
		g.margin[at] = max(v[at], 0) * 2 * (worst + roundingFloor)
		g.size = max(g.size, g.margin[at])
	}
	notFinite := func(x float64) bool { return math.IsNaN(x - x) }
	return err == nil && g.size < math.Inf(1) && !slices.ContainsFunc(g.step, notFinite)
}

// compare reports whether the guesses are inside the saved bounds by their margins,
// and the first point at which one is outside by its margin, or -1.
func (l *linear) compare(lower, upper *guess) (inside bool, missed int) {
	inside = true
	for at, unknown := range l.unknown {
		lo, hi := l.saved(at)
		if unknown && (l.moved(lower, at, -1).Cmp(lo) < 0 || l.moved(upper, at, 1).Cmp(hi) > 0) {
			inside = false
			if l.moved(lower, at, 1).Cmp(lo) < 0 || l.moved(upper, at, -1).Cmp(hi) > 0 {
				return false, at
			}
		}
	}
	return inside, -1
}

func (c *checker) clipped(b box) box {
	return func(at int) (lo, hi *big.Float) {
		x, saved := exact.Between(b(at)), exact.Between(c.saved(at))
		return exact.Max(x, saved).Lo(), exact.Min(x, saved).Hi()
	}
}
