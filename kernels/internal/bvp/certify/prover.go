package certify

import (
	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/partition"
)

// A Guess is the grid function Hi + Lo, laid out as the prover's slab. Lo may be nil.
type Guess struct{ Hi, Lo []float64 }

// A Prover works on one rank's slab. All ranks must call the methods that
// return an error in the same order.
type Prover struct {
	*slab.Slab
	Rows    *layout.Rows
	Stencil *slab.Stencil

	c             comm.Comm
	halos         *comm.Swap
	source, prime *slab.Formulas
	sourceAt      *vector.Span
	primeAt       *vector.Span
	scale         interval.Interval // of the source
	around        slab.Around
	zeros         []float64
	scratch       scratch
	jacobian      *jacobian
}

// scratch has a chunk for each result that must outlast the computing of another.
type scratch struct{ residual, sum, profile, spare, box, upperBox vector.Span }

// Layers returns those of each rank. A row is not divided, so in one
// dimension rank 0 has them all.
func Layers(s *grid.System, size int) []partition.Range {
	if s.Dim > 1 {
		return s.Layers().Shares(size)
	}
	blocks := make([]partition.Range, size)
	blocks[0] = s.Layers()
	return blocks
}

// New returns a prover, or the same *grid.Fault on all ranks.
func New(c comm.Comm, s *grid.System) (*Prover, error) {
	blocks := Layers(s, c.Size())
	p := &Prover{c: c, Rows: layout.NewRows(s, blocks[c.Rank()]), zeros: make([]float64, layout.ChunkSize)}
	p.Slab = slab.New(s, blocks[c.Rank()], p.Rows)
	withHalos := partition.Map(blocks, func(r partition.Range) partition.Range { return r.Grow(1) })
	p.halos = comm.NewSwap(c, blocks, withHalos)
	scale, core := slab.Factor(s.Source)
	p.Stencil, p.scale = p.NewStencil(), scale
	p.source, p.prime = p.Compile(core), p.Compile(expr.Derivative(s.Source, grid.U))
	p.sourceAt, p.primeAt = p.source.Input(grid.U), p.prime.Input(grid.U)
	chunk := func() vector.Span { return vector.NewSpan(layout.ChunkSize) }
	p.jacobian = newJacobian(s)
	p.scratch = scratch{chunk(), chunk(), chunk(), chunk(), chunk(), chunk()}
	return p, slab.Agree(c, p.Stencil.Check())
}

// ExchangeHalos copies the neighbours' outer layers of some arrays into their halos.
func (p *Prover) ExchangeHalos(arrays ...[]float64) error {
	layers := p.Window[p.Dim-1]
	for _, array := range arrays {
		if array == nil || p.Own.Len() == 0 {
			continue
		}
		if err := comm.SwapArray(p.halos, array, layers.Lo, len(array)/layers.Len()); err != nil {
			return err
		}
	}
	return nil
}

// Source encloses the source over a chunk of a box, as scale·values.
func (p *Prover) Source(first int, x vector.Span) (scale interval.Interval, values vector.Span) {
	*p.sourceAt = x
	p.source.Run(first, x.Len())
	return p.scale, p.source.Output(0)
}

var one = interval.Point(1)

// Residual encloses F at a chunk of a guess whose halos are up to date. The
// result lasts until the next call.
func (p *Prover) Residual(g *Guess, first, n int) vector.Span {
	r, x := p.scratch.residual.Cut(0, n), g.Values(p.scratch.sum, first, n)
	scale, source := p.Source(first, x)
	p.Stencil.Move(first, n)
	if p.Facts.Quasilinear {
		p.Stencil.Freeze(x, p.aroundGuess(g))
	}
	p.addApplied(r, scale, source, g.Hi)
	if g.Lo != nil {
		p.addApplied(r, one, r, g.Lo)
	}
	return r
}

// Values encloses Hi + Lo on a chunk, in the buffer if need be.
func (g *Guess) Values(buffer vector.Span, first, n int) vector.Span {
	if g.Lo == nil {
		return vector.Thin(g.Hi[first : first+n])
	}
	buffer = buffer.Cut(0, n)
	vector.Add(buffer, vector.Thin(g.Hi[first:]), vector.Thin(g.Lo[first:]))
	return buffer
}

// aroundGuess returns its values at the neighbours of the stencil's chunk.
func (p *Prover) aroundGuess(g *Guess) *slab.Around {
	for face, offset := range p.Stencil.Offsets[:2*p.Dim] {
		p.around[face] = g.Values(p.jacobian.neighbours[face], p.Stencil.First+offset, p.Stencil.N)
	}
	return &p.around
}

// addApplied stores scale·a + A·x for the stencil's chunk.
func (p *Prover) addApplied(dst vector.Span, scale interval.Interval, a vector.Span, x []float64) {
	p.Stencil.Around(&p.around, vector.Thin(x))
	p.Stencil.ApplyFrozen(dst, scale, a, x[p.Stencil.First:], &p.around)
}

func (g *Guess) low(first int, zeros []float64) []float64 {
	if g.Lo == nil {
		return zeros
	}
	return g.Lo[first:]
}
