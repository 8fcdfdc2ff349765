package adapt

import (
	"math"
	"slices"

	"github.com/pincer/pincer/kernels/internal/pde/collocate"
	"github.com/pincer/pincer/kernels/internal/pde/signs"
)

const (
	mostRounds, roundsInHaste = 12, 3
	// A failed cell's source is raised to these multiples of what it was and of what it lacked.
	keep, overpay = 1.5, 2
	// Each round after the second adds a constant to w, of this part of the width: where w falls far below its value
	// at the targets, long cells cannot follow it. It also allows so many times more for w's own residual,
	// unless there are singular corners, which that would feed.
	levelStep, persistence = 0.01, 1.5
	// The rounds end when they have widened the barrier so many times.
	mostGrowth = 1e4
)

// certify has an attempt's bounds tested, and raises its barrier where they fail. It returns the proved width,
// which is infinite if there is no proof. Then s.obstacle says why.
func (s *search) certify(a *attempt) (float64, error) {
	a.tested = true
	first, widest := a.width, min(mostGrowth*a.width, s.width)
	for round := 0; round < s.rounds && a.width <= widest; round++ {
		sources, barriers, stable := a.barriers()
		switch {
		case s.equations.IsHalted():
			a.tested = false
			return math.Inf(1), nil
		case !stable:
			s.obstacle = unstable
			return math.Inf(1), nil
		}
		width, failure, err := s.judge.Prove(s.certificate(a, barriers))
		switch {
		case err != nil, failure.Shortfall == nil && failure.Hypothesis == "":
			return width, err
		case failure.Hypothesis == signs.Crossed:
			a.lift(sources.Cells, barriers)
		case failure.Hypothesis != "":
			s.obstacle = failure.Hypothesis
			return math.Inf(1), nil
		}
		shortfall := collocate.PerCell(failure.Shortfall)
		if marks := takeUndefined(shortfall); marks != nil {
			s.obstacle = undefinedAt(a.scheme, marks)
			return math.Inf(1), nil
		}
		if round > 0 {
			a.spread = safeSpread
			a.level += levelStep * first
		}
		if round > 0 && len(a.needs.Corners) == 0 {
			a.differences *= persistence
		}
		a.raise(sources, shortfall)
		a.estimate(a.sources())
	}
	s.obstacle = noBarrier(a)
	return math.Inf(1), nil
}

// raise lets the failed cells and corners need more. So do the cells around them, since a barrier fails next to a peak
// in its source.
func (a *attempt) raise(sources collocate.Sources, shortfall collocate.PerCell) {
	const nearness, leastNearness = 0.7, 0.1 // it is 1 in a failed cell, and falls by that factor from cell to cell
	if shortfall == nil {
		return
	}
	for corner, lack := range absorb(a.lower().barrier, shortfall) {
		if lack > 0 {
			a.needs.Corners[corner] = keep*sources.Corners[corner] + overpay*lack
		}
	}
	for piece, lacks := range shortfall {
		near := make([]float64, len(lacks))
		for cell, lack := range lacks {
			if lack > 0 {
				near[cell] = 1
			}
		}
		spreadOut(near, a.scheme.Cells(piece), nearness)
		for cell, source := range sources.Cells[piece] {
			if near[cell] > leastNearness {
				a.needs.Cells[piece][cell] = source*math.Pow(keep, near[cell]) + overpay*lacks[cell]
			}
		}
	}
}

// barriers returns the sources, the coefficients of w for each side, and whether w is positive, as it is for a
// stable solution.
func (a *attempt) barriers() (sources collocate.Sources, all [][]float64, stable bool) {
	const (
		noise = 0.1 // of the greatest value; a coarse mesh may let w swing below 0 by so much
		// If w cannot be found, the least sources rise by a factor, up to a part of the entries.
		rise, mostRounding = 10, 1e-10
	)
	sources = a.sources()
	for _, one := range a.sides {
		w, ok := one.barrier.Solve(sources)
		if !ok && rise*a.rounding <= mostRounding && !a.scheme.IsHalted() {
			a.rounding *= rise
			return a.barriers()
		}
		if !(slices.Min(w) >= -noise*slices.Max(w)) {
			return sources, nil, false
		}
		all = append(all, a.scheme.Interpolate(w))
	}
	return sources, all, true
}

// lift raises the barrier on the Dirichlet faces, where the two splines are nearest, and by a constant if it dips below 0.
func (a *attempt) lift(sources collocate.PerCell, barriers [][]float64) {
	const factor = 4
	for _, w := range barriers {
		a.level += factor * overpay * max(-slices.Min(w), 0)
	}
	l := a.scheme.Layout
	for i, f := range l.Faces {
		piece := len(l.Patches) + i
		for cell := 0; cell < len(sources[piece]) && f.Value != nil; cell++ {
			a.needs.Cells[piece][cell] = factor * sources[piece][cell]
		}
	}
}
