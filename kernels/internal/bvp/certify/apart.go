package certify

import (
	"math"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/kernels/interval"
)

// ProveApart looks for an enclosure between two candidates for the ends of a range, which need not be unique.
//
// Prove bounds the Jacobians on the whole box, and that may be too wide for it. Here F(L) ≤ 0 and F(U) ≥ 0
// each come from a thin tube. Of the whole box, Miranda's theorem then needs only that L ≤ U, that F is
// continuous, and that F_p falls as a neighbour rises. The fence may be nil.
func (p *Prover) ProveApart(lower, upper Candidate, fence *Fence) (*Enclosure, *Failure, error) {
	e := &Enclosure{prover: p, lower: lower.tube(), upper: upper.tube(), fence: fence}
	if failure, err := e.takeGuesses(); failure != nil || err != nil {
		return nil, failure, err
	}
	for end, t := range [2]*tube{slab.Lower: &e.lower, slab.Upper: &e.upper} {
		thin := &Enclosure{prover: p, lower: *t, upper: *t, epsilon: e.epsilon, fence: fence}
		failure, err := thin.findDelta(e.isPinned, func(first, n int) vector.Span {
			r := p.Residual(t.guess, first, n)
			if slab.End(end) == slab.Lower {
				return vector.Thin(r.Hi())
			}
			return vector.Thin(r.Lo())
		})
		if failure != nil || err != nil {
			return nil, failure, err
		}
		t.delta = thin.lower.delta
	}

	whole := Region{Box: e.Box, IsWide: true, isPinned: e.isPinned}
	_, found := p.FirstUnknown(func(first, n int) func(int) bool {
		reaction, gap := p.Linearise(whole, first, n).Reaction, e.leastGap(first, n)
		return func(lane int) bool { return math.IsNaN(reaction[lane]) || !(gap[lane] >= 0) }
	})
	fails, err := comm.Any(p.c, found)
	if err != nil {
		return nil, nil, err
	}
	if fails {
		failure, err := p.Diagnose(whole)
		return nil, failure, err
	}
	return e.measure()
}

// leastGap bounds U − L on a chunk from below, before the fence cuts them. That keeps
// their order, since it holds both guesses.
func (e *Enclosure) leastGap(first, n int) []float64 {
	p := e.prover
	gap, part := p.scratch.residual.Cut(0, n), p.scratch.spare.Cut(0, n)
	vector.Sub(gap, vector.Thin(e.upper.guess.Hi[first:]), vector.Thin(e.lower.guess.Hi[first:]))
	vector.Sub(part, vector.Thin(e.upper.guess.low(first, p.zeros)), vector.Thin(e.lower.guess.low(first, p.zeros)))
	vector.Add(gap, gap, part)
	for _, t := range [2]tube{e.lower, e.upper} {
		part.Fill(interval.Point(t.delta))
		vector.Mul(part, part, vector.Thin(t.v.at(first, n)))
		vector.Add(gap, gap, part)
	}
	return gap.Lo()
}
