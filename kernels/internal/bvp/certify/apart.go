package certify

import (
	"math"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/kernels/interval"
)

// ProveApart looks for an enclosure between two candidates for the ends of a range, which need not be unique.
//
// Prove bounds the Jacobians on the whole box, and that may be too wide for it. Here F(L) ≤ 0 and F(U) ≥ 0
// each come from a thin tube. Of the whole box, Miranda's theorem then needs only that L ≤ U and that F is continuous;
// and that F_p falls as a neighbour rises, or else that the tubes make up for its rise. The fence may be nil.
func (p *Prover) ProveApart(lower, upper Candidate, fence *Fence) (*Enclosure, *Failure, error) {
	e := &Enclosure{prover: p, lower: lower.tube(), upper: upper.tube(), fence: fence}
	if failure, err := e.takeGuesses(); failure != nil || err != nil {
		return nil, failure, err
	}
	if failure, err := e.findDeltasApart(); failure != nil || err != nil {
		return nil, failure, err
	}
	whole := Region{Box: e.Box, IsWide: true}
	_, found := p.FirstUnknown(func(first, n int) func(int) bool {
		reaction := p.Linearise(whole, first, n).Reaction
		return func(lane int) bool { return math.IsNaN(reaction[lane]) }
	})
	undefined, err := comm.Any(p.c, found)
	if err != nil {
		return nil, nil, err
	}
	ordered, err := e.isOrdered()
	if err != nil {
		return nil, nil, err
	}
	if undefined || !ordered {
		failure, err := p.Diagnose(whole)
		return nil, failure, err
	}
	return e.measure()
}

// findDeltasApart gives each tube its δ. Both trial tubes must hold, since the whole box is made of both.
func (e *Enclosure) findDeltasApart() (*Failure, error) {
	const tries = 6
	for range tries {
		var needed [2]float64
		for end, t := range [2]tube{slab.Lower: e.lower, slab.Upper: e.upper} {
			thin := &Enclosure{prover: e.prover, lower: t, upper: t, epsilon: e.epsilon, fence: e.fence}
			found, failure, err := thin.margin(e.residualAt(t.guess, slab.End(end)))
			if failure != nil || err != nil {
				return failure, err
			}
			needed[end] = found.delta
		}
		if needed[slab.Lower] <= e.lower.delta && needed[slab.Upper] <= e.upper.delta {
			e.lower.delta, e.upper.delta = needed[slab.Lower], needed[slab.Upper]
			return nil, nil
		}
		e.lower.delta = max(e.lower.delta, 2*needed[slab.Lower])
		e.upper.delta = max(e.upper.delta, 2*needed[slab.Upper])
	}
	return e.prover.Diagnose(Region{Box: e.Box})
}

// residualAt returns the end of F at a guess that its tube must make up for. That is wider by as
// much as the adverse couplings on the whole box can raise F_p or lower it.
func (e *Enclosure) residualAt(g *Guess, end slab.End) Box {
	p, r := e.prover, vector.NewSpan(layout.ChunkSize)
	return func(first, n int) vector.Span {
		f := p.Residual(g, first, n)
		worst := f.Hi()
		if end == slab.Upper {
			worst = f.Lo()
		}
		r.Cut(0, n).Copy(vector.Thin(worst))
		if p.Facts.Quasilinear {
			p.Stencil.Move(first, n)
			j := p.lineariseWeights(e.Box, first, n)
			for face, neighbours := range p.jacobian.neighbours[:2*p.Dim] {
				for lane, least := range j.Couplings[face].Lo()[:n] {
					if !(least >= 0) {
						r.Set(lane, spread(r.At(lane), least, neighbours.At(lane).Width()))
					}
				}
			}
		}
		return r.Cut(0, n)
	}
}

// isOrdered reports whether L ≤ U is proved on all ranks.
func (e *Enclosure) isOrdered() (bool, error) {
	_, found := e.prover.FirstUnknown(func(first, n int) func(int) bool {
		gap := e.leastGap(first, n)
		return func(lane int) bool { return !(gap[lane] >= 0) }
	})
	fails, err := comm.Any(e.prover.c, found)
	return !fails && err == nil, err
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
