package certify

import (
	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/kernels/interval"
)

// ProveUnique reports whether it is proved that the bounds hold at most one
// solution, for each value of the parameters.
func (p *Prover) ProveUnique(bounds *grid.Bounds, guess ProfileGuesser) (bool, error) {
	x := vector.NewSpan(p.Len())
	p.Load(x, bounds)
	return p.proveUnique(x.Cut, guess)
}

// proveUnique tests J·v > 0 on a box, for a guessed profile v; first as it is, and then in pieces.
func (p *Prover) proveUnique(box Box, guess ProfileGuesser) (bool, error) {
	if p.Facts.Quasilinear {
		stored, err := p.Store(box)
		if err != nil {
			return false, err
		}
		box = stored.Cut
	}
	// Zero, where the source is defined on the box.
	noResidual := func(first, n int) vector.Span {
		_, source := p.Source(first, box(first, n))
		defined := p.scratch.spare.Cut(0, n)
		vector.Mul(defined, source, vector.Thin(p.zeros))
		return defined
	}
	for _, region := range []Region{{Box: box}, {Box: box, IsWide: true}} {
		if conserves, err := p.hasDominantColumns(region); conserves || err != nil {
			return conserves, err
		}
		v, err := guess(region)
		if err != nil {
			return false, err
		}
		if v == nil {
			continue
		}
		if _, failure, err := p.margin(region, v, 0, noResidual, func(int) float64 { return 0 }); failure == nil || err != nil {
			return err == nil, err
		}
	}
	return false, nil
}

// hasDominantColumns is a test of uniqueness for k(u) without a velocity, which still works on a wide box.
//
// What leaves a point through a face enters its neighbour, so the terms of a face between two unknowns
// cancel in each column of J. That leaves the source's quotient, and ∂φ/∂u_p on the faces to Dirichlet
// points. If the first is nowhere negative, and the second and all couplings between unknowns are positive, then
// each column is linked to one whose sum is positive, and J is regular. Without a Dirichlet side, the
// quotient must be positive somewhere.
func (p *Prover) hasDominantColumns(r Region) (bool, error) {
	if !p.Facts.Quasilinear || !p.Facts.Symmetric {
		return false, nil
	}
	strict := p.Unknowns != p.Points
	_, found := p.FirstUnknown(func(first, n int) func(int) bool {
		p.Stencil.Move(first, n)
		j, least := p.lineariseWeights(r.Box, first, n), p.primeOn(r, first, n)
		_, source := p.Source(first, r.Box(first, n))
		return func(lane int) bool {
			strict = strict || least[lane] > 0
			return !(least[lane] >= 0 && source.Defined(lane) && p.hasPositiveFaces(j, lane))
		}
	})
	flags := []float64{comm.Flag(found), comm.Flag(strict)}
	err := comm.AllReduce(p.c, flags, comm.Max)
	return flags[0] == 0 && flags[1] == 1 && err == nil, err
}

func (p *Prover) hasPositiveFaces(j *slab.Jacobian, lane int) bool {
	for face := range 2 * p.Dim {
		q, onGrid := p.Stencil.Neighbour(lane, face)
		least := j.Couplings[face].Lo()[lane]
		if onGrid && !p.IsUnknown(q) && j.Couplings[face].Defined(lane) { // ∂φ/∂u_p = w + w′·Δ/2
			least = p.Stencil.Weights[face].At(lane).Add(j.Tilts[face].At(lane).Mul(interval.Point(0.5))).Lo
		}
		if onGrid && !(least > 0) {
			return false
		}
	}
	return true
}
