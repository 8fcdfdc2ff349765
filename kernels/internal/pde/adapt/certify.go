package adapt

import (
	"math"
	"slices"

	"github.com/pincer/pincer/kernels/internal/pde/collocate"
	"github.com/pincer/pincer/kernels/internal/pde/signs"
)

const (
	mostRounds = 12
	// A failed cell's source is raised to these multiples of what it was and of what it lacked.
	keep, overpay = 1.5, 2
	// The rounds end when they have widened the barrier so many times.
	mostGrowth = 1e4
)

// certify has an attempt's bounds tested, and raises its barrier where they fail. It returns the proved width,
// which is infinite if there is no proof. Then s.obstacle says why.
func (s *search) certify(a *attempt) (float64, error) {
	a.tested = true
	widest := min(mostGrowth*a.width, s.width)
	for round := 0; round < mostRounds && a.width <= widest; round++ {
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
		if Trace != nil {
			Trace("  round %d estimate %.3g width %.3g %s fails %v", round, a.width, width, failure.Hypothesis, countFails(a, failure.Shortfall, sources.Cells))
		}
		switch {
		case err != nil, failure.Shortfall == nil && failure.Hypothesis == "":
			return width, err
		case failure.Hypothesis == signs.Crossed:
			a.lift(sources.Cells, barriers[0])
		case failure.Hypothesis != "":
			s.obstacle = failure.Hypothesis
			return math.Inf(1), nil
		}
		shortfall := collocate.PerCell(failure.Shortfall)
		if marks := takeUndefined(shortfall); marks != nil {
			s.obstacle = undefinedAt(a.scheme, marks)
			return math.Inf(1), nil
		}
		if shortfall != nil {
			lacks := absorb(a.lower().barrier, shortfall)
			raise(a.needs.Corners, sources.Corners, lacks)
		}
		for piece, lacks := range shortfall {
			raise(a.needs.Cells[piece], sources.Cells[piece], lacks)
		}
		a.estimate(a.sources())
	}
	s.obstacle = noBarrier(a)
	return math.Inf(1), nil
}

func raise(needs, sources, lacks []float64) {
	for i, lack := range lacks {
		if lack > 0 {
			needs[i] = keep*sources[i] + overpay*lack
		}
	}
}

// barriers returns the sources, the coefficients of w for each side, and whether w is positive, as it is for a
// stable solution.
func (a *attempt) barriers() (sources collocate.Sources, all [][]float64, stable bool) {
	const (
		noise = 0.1 // of the greatest value; a coarse mesh may let w swing below 0 by so much
		// If w cannot be found, the least sources rise by a factor, up to a part of the entries.
		rise, mostRounding = 100, 1e-9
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

// lift raises the barrier where its coefficients are negative, and on the Dirichlet faces, where it is least.
func (a *attempt) lift(sources collocate.PerCell, coefficients []float64) {
	const factor = 4
	l, deficit := a.scheme.Layout, make([]float64, len(coefficients))
	for i, c := range coefficients {
		deficit[i] = max(-c, 0)
	}
	_, lacks := a.lower().barrier.Terms(deficit)
	for piece := range l.Patches {
		raise(a.needs.Cells[piece], sources[piece], lacks[piece])
	}
	for i, f := range l.Faces {
		piece := len(l.Patches) + i
		for cell := 0; cell < len(sources[piece]) && f.Value != nil; cell++ {
			a.needs.Cells[piece][cell] = factor * sources[piece][cell]
		}
	}
}
