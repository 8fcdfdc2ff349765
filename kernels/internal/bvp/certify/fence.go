package certify

import (
	"math"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/kernels/interval"
)

// A Fence is a constant subsolution L₀ and a constant supersolution U₀: all Dirichlet values are
// between them, and source(L₀) ≤ 0 ≤ source(U₀) at every unknown. Either may be infinite, for none.
//
// A box may be cut off at a fence without a new test. Where L is raised to L₀, no neighbour is lower,
// so F(L) ≤ source(L₀) ≤ 0; and at the other points the margin covers every neighbour in the cut box. So the source
// need not be defined beyond the fence, as √u is not beyond 0.
type Fence struct{ chunk vector.Span }

// NewFence returns nil unless the ends are proved to be one.
func (p *Prover) NewFence(ends interval.Interval) (*Fence, error) {
	holds := ends.Lo <= ends.Hi && ends.Lo < math.Inf(1) && ends.Hi > math.Inf(-1)
	for end, c := range [2]float64{slab.Lower: ends.Lo, slab.Upper: ends.Hi} {
		holds = holds && (math.IsInf(c, 0) || p.SourceHasSign(c, slab.End(end)))
	}
	err := slab.Agree(p.c, p.EachDirichlet(func(_ int, value interval.Interval) { holds = holds && value.Within(ends) }))
	if err != nil {
		return nil, err
	}
	if fails, err := comm.Any(p.c, !holds); fails || err != nil {
		return nil, err
	}
	f := &Fence{vector.NewSpan(layout.ChunkSize)}
	f.chunk.Fill(ends)
	return f, nil
}

// Ends returns [L₀, U₀], which is the whole line for a nil fence.
func (f *Fence) Ends() interval.Interval {
	if f == nil {
		return interval.Entire()
	}
	return f.chunk.At(0)
}

// holds reports whether a guess is within the fence at the rank's unknowns.
func (f *Fence) holds(p *Prover, g *Guess) bool {
	if f == nil {
		return true
	}
	for first, n := range p.Chunks() {
		if vector.Escapes(p.UnknownMask[first:first+n], g.Values(p.scratch.sum, first, n), f.chunk) {
			return false
		}
	}
	return true
}

// SourceHasSign reports whether source(c) is proved ≤ 0 for the lower end, or ≥ 0 for the upper, at the rank's unknowns.
func (p *Prover) SourceHasSign(c float64, end slab.End) bool {
	allowed := interval.Interval{Lo: math.Inf(-1)}
	if (end == slab.Upper) != (p.scale.Hi < 0) {
		allowed = interval.Interval{Hi: math.Inf(1)}
	}
	return p.SourceStaysIn(interval.Point(c), allowed)
}

// SourceStaysIn reports whether the source, less its constant factor, is proved defined
// on an interval and to have its values in another, at the rank's unknowns.
func (p *Prover) SourceStaysIn(u, allowed interval.Interval) bool {
	x, box := p.scratch.sum, p.scratch.spare
	if u.IsPoint() {
		x = vector.Thin(x.Lo())
	}
	x.Fill(u)
	box.Fill(allowed)
	sameEverywhere := p.System.Source.Uses&(grid.Indices|grid.Fields) == 0
	for first, n := range p.Chunks() {
		_, values := p.Source(first, x.Cut(0, n))
		if sameEverywhere {
			return values.Defined(0) && values.At(0).Within(allowed)
		}
		if vector.Escapes(p.UnknownMask[first:first+n], values, box) {
			return false
		}
	}
	return true
}
