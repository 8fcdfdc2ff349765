package recheck

import (
	"math"
	"math/big"
	"slices"
	"sync/atomic"

	"github.com/pincer/pincer/kernels/internal/arith/exact"
)

// The step of the source's difference quotient is a small part of the distance to a singularity,
// between two limits that are relative to the largest saved bound.
const (
	partOfRoom          = 0x1p-30
	leastStep, mostStep = 0x1p-160, 0x1p-70
)

// A diffusionRow has the derivatives of Σ w·(u_p − u_q), in the form that linear gives to J.
type diffusionRow struct {
	couplings [3][2]*big.Float // nil where there is no neighbour
	reaction  *big.Float
	sum       *big.Float // of the couplings that are positive; not 0
}

// worstOf returns the end of F that decides the test of the lower (0) or upper (1) end of a box, or nil.
func worstOf(f *exact.Number, end int) *big.Float {
	if f == nil {
		return nil
	}
	return endOf(f, 1-end)
}

// pointValues returns u at the unknowns, and the given values elsewhere.
func (c *checker) pointValues(u []*big.Float) func(at int) *exact.Number {
	return c.values(func(at int) (lo, hi *big.Float) { return u[at], u[at] })
}

// differentiate takes, with Δ = u_p − u_q, the coupling w − w′·Δ/2 and the reaction Σ w′·Δ.
func (s *system) differentiate(at, end int, values func(at int) *exact.Number) (row diffusionRow, ok bool) {
	row.reaction, row.sum = fresh(), fresh()
	own := values(at)
	for f := range s.faces(at) {
		other := thin(endOf(values(f.neighbour), end))
		m := f.mean(own, other)
		w := f.weight(m)
		if w == nil {
			return row, false
		}
		coupling := w.Lo()
		if s.hasNonlinearWeights() {
			if change := exact.Mul(exact.Mul(w, f.growth(m)), exact.Sub(own, other)); change != nil {
				coupling = sub(coupling, times(change.Lo(), 0.5))
				row.reaction = add(row.reaction, change.Lo())
			}
		}
		row.couplings[f.axis][f.end] = coupling
		row.sum = add(row.sum, positivePart(coupling))
	}
	if row.sum.Sign() == 0 { // all flows away from this point
		row.sum.SetMantExp(big.NewFloat(1), 2*belowDoubles)
	}
	return row, true
}

// sourceSlope returns a difference quotient at t, given the source there and the least step; or 0.
// It follows the end of a range, and is finite at the foot of a root.
func (l *linear) sourceSlope(s *system, at, end int, t *big.Float, source *exact.Number, floor *big.Float) *big.Float {
	h := least(greatest(times(l.fence.room(t), partOfRoom), floor), times(l.scale, mostStep))
	if add(t, h).Cmp(l.fence.hi) > 0 {
		h = times(h, -1)
	}
	moved := s.source(at, thin(add(t, h)))
	if source == nil || moved == nil {
		return fresh()
	}
	return quo(sub(worstOf(moved, end), worstOf(source, end)), h)
}

// linearise sets the rows of Newton's method for u − T(u) = 0, where T_p(u) solves the equation at p with
// the neighbours as they are. However steep the source, T has slopes of at most about 1. It returns the
// gaps T(u) − u, and the largest that the margin must make up for.
func (l *linear) linearise(g *guess, end int, both bool) (gaps []float64, worst float64, ok bool) {
	gaps = make([]float64, len(g.u))
	sizes, values := make([]float64, len(g.u)), l.pointValues(g.u)
	floor, shortest := times(l.scale, roundingFloor), times(l.scale, leastStep)
	var isSteep atomic.Bool
	failure := l.each(func(s *system, at int) *Failure {
		if !l.unknown[at] {
			return nil
		}
		u := g.u[at]
		source := s.source(at, thin(u))
		f := exact.Add(s.outflows(at, boxEnd{end, thin}, thin(u), values), source)
		row, ok := s.differentiate(at, end, values)
		if f == nil || !ok {
			return &Failure{}
		}

		// φ(t) = F_p(u) + D·(t − u_p) + source(t) − source(u_p), with D the sum of the couplings.
		e := scalar{u: u, value: worstOf(f, end), fence: l.fence, floor: floor}
		e.phi = func(t *big.Float) *big.Float {
			rise := exact.Sub(s.source(at, thin(t)), thin(worstOf(source, end)))
			return worstOf(exact.Add(rise, thin(add(e.value, mul(row.sum, sub(t, u))))), end)
		}
		slope := l.sourceSlope(s, at, end, u, source, shortest)
		diagonal := add(row.sum, positivePart(slope))
		gap := quo(fresh().Neg(e.value), diagonal)
		if slope.Sign() >= 0 && e.mayBeSteep(gap) && !e.isLinearUpTo(add(u, gap), nonlinearity) {
			t := e.bisect(row.sum)
			gap = sub(t, u)
			slope = l.sourceSlope(s, at, end, t, s.source(at, thin(t)), shortest)
			diagonal = add(row.sum, positivePart(slope))
			isSteep.Store(true)
		}

		l.setRow(at, row, slope, diagonal)
		gaps[at] = ratio(gap, l.scale)
		sizes[at] = math.Abs(gaps[at])
		if both {
			sizes[at] += ratio(sub(f.Hi(), f.Lo()), mul(diagonal, l.scale))
		}
		return nil
	})
	g.isSteep = isSteep.Load()
	return gaps, slices.Max(sizes), failure == nil
}

func (l *linear) setRow(at int, row diffusionRow, slope, diagonal *big.Float) {
	l.reactions[at] = ratio(add(row.reaction, slope), diagonal)
	for axis := range l.Axes {
		for end, coupling := range row.couplings[axis] {
			if coupling != nil {
				l.couplings[axis][end][at] = ratio(coupling, diagonal)
			}
		}
	}
}
