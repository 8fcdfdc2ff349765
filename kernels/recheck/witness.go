package recheck

import (
	"math"
	"math/big"
	"slices"

	"github.com/pincer/pincer/kernels/internal/arith/exact"
)

// These sizes are relative to the largest saved bound.
const (
	differenceStep = 0x1p-70  // for the source's slopes
	slopesSettled  = 0x1p-40  // with a smaller margin, the slopes are not taken again
	finestMargin   = 0x1p-150 // at which the search ends
	roundingFloor  = 0x1p-180 // below this, rounding in the test itself would decide
)

const (
	leastScale   = 0x1p-900 // keeps differenceStep times it a double
	mostSteps    = 12       // of Newton's method
	nearEnd      = 0.001    // the fraction of the saved width from an end at which a search starts
	wideFraction = 0.001    // of their size, above which bounds are wide
)

func fresh() *big.Float { return new(big.Float).SetPrec(exact.Precision) }

// approximate returns the lower (0) or upper (1) end as a double, or NaN.
func approximate(x *exact.Number, end int) float64 {
	if x == nil {
		return math.NaN()
	}
	value, _ := [2]*big.Float{x.Lo(), x.Hi()}[end].Float64()
	return value
}

// A guess is near the solution of one end of F. Its margin is about what must be
// taken off it (for L) or added (for U) to make F point outward.
type guess struct {
	u      []*big.Float
	margin []float64
	size   float64 // of the margin, relative to u
	step   []float64
}

func (g *guess) moved(at int, by float64) *big.Float {
	return fresh().Add(g.u[at], big.NewFloat(by*g.margin[at]))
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
	l, err := c.newLinear()
	witness := func(at int) (lo, hi *big.Float) {
		return lower.moved(at, -1), upper.moved(at, 1)
	}
	for step := 0; step < mostSteps && err == nil; step++ {
		if !l.improve(lower, 1, upper == lower) || upper != lower && !l.improve(upper, 0, false) {
			return failure
		}
		switch inside, missed := c.compare(lower, upper); {
		case inside:
			// A thinner one may pass where this does not.
			if failure = c.check(witness); failure == nil || max(lower.size, upper.size) < finestMargin {
				return failure
			}
		case missed >= 0 && c.miranda(witness) == nil:
			return c.missed(missed, witness)
		case max(lower.size, upper.size) < finestMargin || step == mostSteps-1:
			// The solution may lie on a bound, or far nearer to it than the margin.
			if c.check(c.clipped(witness)) == nil {
				return nil
			}
			if c.check(c.clipped(l.followDecay(witness))) == nil {
				return nil
			}
			return c.check(witness)
		}
	}
	return failure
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
// next step, for one end of F. With both set, the margin suits the other end too.
func (l *linear) improve(g *guess, end int, both bool) (ok bool) {
	scale := math.SmallestNonzeroFloat64
	for at, step := range g.step {
		g.u[at].Sub(g.u[at], big.NewFloat(step))
	}
	for at := range g.u {
		scale = max(scale, math.Abs(l.claims.Lower[at]), math.Abs(l.claims.Upper[at]))
	}
	// A ranged problem has two guesses, which take turns with the slopes.
	r, worst, ok := l.residual(g, end, both, scale, g.size > slopesSettled || !both)
	if !ok || l.linearise() != nil {
		return false
	}
	ones := slices.Repeat([]float64{1}, len(r))
	v, err := l.solve(ones)
	if err == nil {
		g.step, err = l.solve(r)
	}
	g.margin, g.size = v, 0
	for at := range v {
		g.margin[at] = max(v[at], 0) * 2 * worst
		g.size = max(g.size, g.margin[at]/scale)
	}
	notFinite := func(x float64) bool { return math.IsNaN(x - x) }
	return err == nil && g.size < math.Inf(1) && !slices.ContainsFunc(g.step, notFinite)
}

// withDirichlet returns u at the unknowns, and the given values elsewhere.
func (c *checker) withDirichlet(u []*big.Float) func(at int) *exact.Number {
	return func(at int) *exact.Number {
		if !c.unknown[at] {
			return c.given[at]
		}
		return exact.Between(u[at], u[at])
	}
}

// residual returns one end of F at a guess, and how much of F the margin must make up for.
func (l *linear) residual(
	g *guess, end int, both bool, scale float64, takeSlopes bool,
) (r []float64, worst float64, ok bool) {
	r, sizes := make([]float64, len(g.u)), make([]float64, len(g.u))
	u := l.withDirichlet(g.u)
	step := big.NewFloat(differenceStep * max(scale, leastScale))
	h := exact.Between(step, step)
	failure := l.each(func(s *system, at int) *Failure {
		if !l.unknown[at] {
			return nil
		}
		source := s.source(at, u(at))
		f := exact.Add(s.apply(at, u), source)
		if f == nil {
			return &Failure{}
		}
		r[at] = approximate(f, end)
		sizes[at] = math.Abs(r[at])
		if both {
			sizes[at] = approximate(exact.Abs(f), 1)
		}
		if !takeSlopes {
			return nil
		}
		if moved := s.source(at, exact.Add(u(at), h)); moved != nil {
			rise := fresh().Sub([2]*big.Float{moved.Lo(), moved.Hi()}[end], [2]*big.Float{source.Lo(), source.Hi()}[end])
			l.slopes[at], _ = rise.Quo(rise, h.Lo()).Float64()
		}
		return nil
	})
	floor := roundingFloor * scale * l.unit
	return r, slices.Max(sizes) + floor, failure == nil
}

// compare reports whether the guesses are inside the saved bounds by their margins,
// and the first point at which one is outside by its margin, or -1.
func (c *checker) compare(lower, upper *guess) (inside bool, missed int) {
	inside = true
	for at, unknown := range c.unknown {
		lo, hi := c.saved(at)
		if unknown && (lower.moved(at, -1).Cmp(lo) < 0 || upper.moved(at, 1).Cmp(hi) > 0) {
			inside = false
			if lower.moved(at, 1).Cmp(lo) < 0 || upper.moved(at, -1).Cmp(hi) > 0 {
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
