package certify

import (
	"math"

	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
	"github.com/pincer/pincer/kernels/internal/bvp/reference"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/kernels/interval"
)

// A Region is a box on which Jacobians are bounded.
type Region struct {
	// Box must also give the halos and the Dirichlet values, if the system is quasilinear.
	Box Box
	// IsWide makes the bounds sharper, and dearer, by taking the box in pieces.
	IsWide bool
}

// A Linearisation bounds the Jacobians on a chunk of a region:
//
//	(J·z)_p = Σ coupling·(z_p − z_q) + reaction·z_p + Σ adverse·z_q,
//
// with no coupling and no adverse coupling negative. It lasts until the prover's next call.
type Linearisation struct {
	Couplings *slab.Around
	Reaction  []float64 // a lower bound, or NaN
	// adverse bounds, by face, how fast F_p may rise with a neighbour. It is nil where that is nowhere, as without
	// k(u). With it that happens where k changes fast, and downstream in a fast flow, though by very little there.
	adverse [6][]float64
}

// eachAdverse visits the adverse couplings of the stencil's chunk, with the positions of their neighbours.
func (p *Prover) eachAdverse(j *Linearisation, visit func(lane, neighbour int, size float64)) {
	for face, sizes := range j.adverse {
		for lane, size := range sizes {
			if size > 0 {
				visit(lane, p.Stencil.First+p.Stencil.Offsets[face]+lane, size)
			}
		}
	}
}

// jacobian is the memory for a Linearisation.
type jacobian struct {
	operator           *reference.Operator
	neighbours         slab.Around
	centre, piece, sum vector.Span
	adverse            [6][]float64
	least, primes      []float64
	// last is the last interval on which the reference took a source that is the same at all points.
	last         interval.Interval
	lastQuotient float64
}

func newJacobian(s *grid.System) *jacobian {
	chunk := func() vector.Span { return vector.NewSpan(layout.ChunkSize) }
	j := &jacobian{operator: reference.New(s), centre: chunk(), piece: chunk(), sum: chunk(), last: interval.Empty()}
	j.least, j.primes = vector.Make[float64](layout.ChunkSize), vector.Make[float64](layout.ChunkSize)
	if s.Facts.Quasilinear {
		for face := range 2 * s.Dim {
			j.neighbours[face] = chunk()
			j.adverse[face] = vector.Make[float64](layout.ChunkSize)
		}
	}
	return j
}

// Derivative encloses the source's over a chunk of a box, where that is proved Lipschitz.
func (p *Prover) Derivative(first int, x vector.Span) vector.Span {
	*p.primeAt = x
	p.prime.Run(first, x.Len())
	return p.prime.Output(0).Cut(0, x.Len())
}

// Prime bounds the source's difference quotients over a chunk of a box from below. At an unknown,
// the bound is NaN unless the source is proved defined and continuous; and it may be −Inf.
func (p *Prover) Prime(first int, x vector.Span) []float64 {
	primes := p.Derivative(first, x)
	if !vector.AnyUndefined(primes) {
		return primes.Lo()
	}
	// The source is not proved Lipschitz everywhere, but a root that is steep at 0 still has a lower bound.
	j := p.jacobian
	least := j.primes[:x.Len()]
	copy(least, primes.Lo())
	for lane, unknown := range p.UnknownMask[first : first+x.Len()] {
		if unknown == 0 || primes.Defined(lane) || !x.At(lane).IsBounded() {
			continue
		}
		if u := x.At(lane); u != j.last || p.System.Source.Uses&(grid.Indices|grid.Fields) != 0 {
			j.last, j.lastQuotient = u, j.operator.LeastQuotient(p.Point(first+lane), u)
		}
		least[lane] = j.lastQuotient
	}
	return least
}

// primeInPieces is Prime, as the least of its bounds on pieces that cover the box. A quotient
// across several pieces is a mean of theirs.
func (p *Prover) primeInPieces(first int, x vector.Span) []float64 {
	const pieces = 64
	least, piece := p.jacobian.least[:x.Len()], p.jacobian.piece.Cut(0, x.Len())
	vector.Fill(least, math.Inf(1))
	copy(piece.Hi(), x.Lo())
	for i := 1; i <= pieces; i++ {
		copy(piece.Lo(), piece.Hi())
		for lane, lo := range piece.Lo() {
			hi := x.Hi()[lane]
			if i < pieces {
				hi = min(max(lo+(hi-lo)/float64(pieces+1-i), lo), hi)
			}
			piece.Hi()[lane] = hi
		}
		for lane, bound := range p.Prime(first, piece) {
			least[lane] = min(least[lane], bound)
		}
	}
	return least
}

// Linearise moves the stencil to a chunk, and bounds the Jacobians there.
func (p *Prover) Linearise(r Region, first, n int) Linearisation {
	p.Stencil.Move(first, n)
	if !p.Facts.Quasilinear {
		return Linearisation{Couplings: &p.Stencil.Weights, Reaction: p.primeOn(r, first, n)}
	}
	j, sum := p.lineariseWeights(r.Box, first, n), p.jacobian.sum.Cut(0, n)
	sum.Copy(vector.Thin(p.primeOn(r, first, n)))
	bounds := Linearisation{Couplings: &j.Couplings, Reaction: sum.Lo()}
	for face := range 2 * p.Dim {
		vector.Add(sum, sum, j.Tilts[face])
		bounds.adverse[face] = p.splitCoupling(face, j.Couplings[face].Cut(0, n), sum)
	}
	return bounds
}

func (p *Prover) primeOn(r Region, first, n int) []float64 {
	if r.IsWide {
		return p.primeInPieces(first, r.Box(first, n))
	}
	return p.Prime(first, r.Box(first, n))
}

// lineariseWeights is Stencil.Linearise, on a box.
func (p *Prover) lineariseWeights(box Box, first, n int) *slab.Jacobian {
	around, centre := &p.jacobian.neighbours, p.jacobian.centre.Cut(0, n)
	for face, offset := range p.Stencil.Offsets[:2*p.Dim] {
		around[face].Cut(0, n).Copy(box(first+offset, n))
	}
	centre.Copy(box(first, n))
	return p.Stencil.Linearise(centre, around)
}

// splitCoupling takes the negative part −n off a coupling, and returns n; or nil if there is none. Since
//
//	−n·(z_p − z_q) = −n·z_p + n·z_q,
//
// it also takes n off the reaction. Where either is not bounded, that becomes undefined.
func (p *Prover) splitCoupling(face int, coupling, reaction vector.Span) (adverse []float64) {
	for lane, least := range coupling.Lo() {
		if least >= 0 || p.UnknownMask[p.Stencil.First+lane] == 0 {
			continue
		}
		c := coupling.At(lane)
		if !c.IsBounded() || !reaction.At(lane).IsBounded() {
			reaction.Set(lane, vector.Undefined())
			coupling.Set(lane, interval.Interval{})
			continue
		}
		if adverse == nil {
			adverse = p.jacobian.adverse[face][:coupling.Len()]
			clear(adverse)
		}
		adverse[lane] = -least
		reaction.Set(lane, reaction.At(lane).Add(interval.Interval{Lo: least}))
		coupling.Set(lane, interval.Interval{Hi: max(c.Hi, 0)})
	}
	return adverse
}
