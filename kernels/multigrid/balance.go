package multigrid

import (
	"math"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/internal/arith/exactsum"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/kernels/interval"
)

// Without a Dirichlet point, only the source fixes the level of u. Symmetric weights cancel in the
// sum of all equations, so a solution has Σ source = 0; and with a velocity that is still a fair guess.

func (s *solver) hasNoDirichletPoint() bool {
	return s.system.Unknowns == s.system.Points && s.system.Inside == nil
}

// fromBalance is the constant at which the sum of the sources rises through 0. That of a
// body which only radiates its heat, say, is far from any other first guess.
func (s *solver) fromBalance(e end) ([]float64, linearSolver, error) {
	if !s.hasNoDirichletPoint() {
		return nil, nil, nil
	}
	from, err := s.pointInDomain(interval.Interval{})
	if err != nil {
		return nil, nil, err
	}
	first, err := s.sumOfSources(from.Lo, e)
	if err != nil || math.IsNaN(first) {
		return nil, nil, err
	}
	outward := slab.Upper
	if first > 0 {
		outward = slab.Lower
	}
	level, err := searchOutward(from.Lo, from.Mag(), outward, true, func(_, next float64) (stop, error) {
		switch sum, err := s.sumOfSources(next, e); {
		case math.IsNaN(sum):
			return undefined, err
		case sum != 0 && (sum > 0) == (first > 0):
			return wrongSign, err
		default:
			return rightSign, err
		}
	})
	if err != nil || math.IsInf(level, 0) {
		return nil, nil, err
	}
	return s.fromFormula(expr.Number(level))(e)
}

// sumOfSources is NaN if one is undefined or too large.
func (s *solver) sumOfSources(u float64, e end) (float64, error) {
	level := s.scratch[0].Lo()
	vector.Fill(level, u)
	return s.sumOverUnknowns(func(dst []float64, first int) { s.sourceAt(dst, level[:len(dst)], first, e) })
}

// sumOverUnknowns adds up what fill gives for each chunk, exactly, so that the ranks do not matter.
func (s *solver) sumOverUnknowns(fill func(dst []float64, first int)) (float64, error) {
	var sum exactsum.Sum
	for first, n := range s.slab.Chunks() {
		values := s.scratch[1].Lo()[:n]
		fill(values, first)
		for lane, unknown := range s.slab.UnknownMask[first : first+n] {
			if unknown == 0 {
				values[lane] = 0
			}
		}
		sum.Add(values...)
	}
	err := exactsum.AllReduce(s.c, &sum)
	if sum.Rat() == nil {
		return math.NaN(), err
	}
	return sum.Float(), err
}

// weakSink is the reaction, relative to the diagonal, below which single precision loses the level of u.
const weakSink = 1e-10

// relevel adds to u the constant −ΣF/Σsource′, if the sink is so weak that the V-cycle cannot find it.
// It returns the reaction to add to the V-cycle's, so that it does not try.
func (g *safeguarded) relevel() (addedReaction float64, err error) {
	s := g.s
	if !s.hasNoDirichletPoint() || !s.system.Facts.Symmetric {
		return 0, nil
	}
	sum := func(of func(first, n int) vector.Span, pick func(interval.Interval) float64) (total float64) {
		if err == nil {
			total, err = s.sumOverUnknowns(func(dst []float64, first int) {
				values := of(first, len(dst))
				for lane := range dst {
					dst[lane] = pick(values.At(lane))
				}
			})
		}
		return total
	}
	slopes := sum(func(first, n int) vector.Span {
		return s.prover.Derivative(first, vector.Thin(g.u.Hi[first:first+n]))
	}, interval.Interval.Mid)
	weights := sum(func(first, n int) vector.Span {
		sums := s.scratch[0].Cut(0, n)
		g.points.scaled.sum(sums.Lo(), s.couplingsAt(g.u.Hi, first, n, sums))
		return vector.Thin(sums.Lo())
	}, interval.Interval.Mid)
	if err != nil || !(slopes > 0 && slopes < weakSink*weights) {
		return 0, err
	}
	residuals := sum(func(first, n int) vector.Span { return s.prover.Residual(&g.u.Guess, first, n) }, g.u.end.ofResidual)
	if err != nil || math.IsNaN(residuals) {
		return 0, err
	}
	for at, unknown := range s.slab.UnknownMask {
		if unknown != 0 {
			g.u.addWithin(at, -residuals/slopes, g.fence)
		}
	}
	return weakSink, s.prover.ExchangeHalos(g.u.Hi, g.u.Lo)
}
