package multigrid

import (
	"math"
	"time"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/approx"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/certify"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/kernels/internal/bvp/vcycle"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/kernels/until"
)

// A solver is one rank's part of the work on one grid. Its methods are collective:
// all ranks call them in the same order, and get the same numbers.
type solver struct {
	c      comm.Comm
	system *grid.System
	goal   *grid.Goal
	prover *certify.Prover // evaluates F, and proves
	slab   *slab.Slab      // the prover's
	linear *workspace
	// reactions holds those of a matrix while its weights are being loaded.
	reactions []float32
	pool      vcycle.Pool
	pooled    *workspace // that has the pool's memory

	coarser *coarseSolution // the latest from which a first guess came, or nil
	bands   *bands          // nil if no profile can be fitted to them

	dirichlet    *interval.Interval // the hull of those values, once it is known
	nonlinear    bool               // the Jacobian depends on u
	hasDomain    bool               // the source is undefined for some u
	scratch      [2]vector.Span
	scaledSource vector.Span

	wantsRows, byRows bool // whether sweeps by rows are needed, and whether the workspace has them

	began  time.Duration
	cycles int        // V-cycles so far
	halted until.Stop // Running, until some rank meets a limit or a signal
}

func newSolver(c comm.Comm, system *grid.System, goal *grid.Goal) (*solver, error) {
	s := &solver{c: c, system: system, goal: goal, began: c.Now()}
	s.scratch = [2]vector.Span{vector.NewSpan(layout.ChunkSize), vector.NewSpan(layout.ChunkSize)}
	s.scaledSource = vector.NewSpan(layout.ChunkSize)
	s.nonlinear = system.Problem.Ranged || system.Facts.Quasilinear || expr.Derivative(system.Source, grid.U).Has(grid.U)
	s.hasDomain = hasDomain(system.Source)
	var err error
	if s.prover, err = certify.New(c, system); err != nil {
		return nil, err
	}
	s.slab = s.prover.Slab
	s.bands = newBands(system)
	s.linear, err = newWorkspace(c, s.prover)
	return s, err
}

// hasDomain reports whether a formula may be undefined for some values of u.
func hasDomain(n *expr.Node) (found bool) {
	expr.Rewrite(n, func(n *expr.Node) *expr.Node {
		switch n.Op {
		case expr.OpDiv:
			found = found || n.Args[1].Has(grid.U)
		case expr.OpSqrt, expr.OpLog, expr.OpPow, expr.OpTan:
			found = found || n.Has(grid.U)
		case expr.OpPowInt:
			found = found || n.Has(grid.U) && n.Power < 0
		}
		return nil
	})
	return found
}

// sourceAt stores the source at some values of u, as an end takes it; or NaN.
func (s *solver) sourceAt(dst, u []float64, first int, e end) {
	scale, values := s.prover.Source(first, vector.Thin(u))
	scaled := s.scaledSource.Cut(0, len(u))
	vector.Scale(scaled, values.Facing(scale), scale, interval.Interval{})
	if e == greatestSolution {
		copy(dst, scaled.Lo())
	} else {
		copy(dst, scaled.Hi())
	}
}

// norms are what a packing kernel of package approx returns, over all ranks.
type norms struct {
	largest      float64 // size of what it stored
	mostNegative float64 // likewise, of the negative numbers
	width        float64 // of its input
	undefined    bool
	byBand       []float64 // largest, in each of the solver's bands
}

// pack fills an array of the workspace with wLo·lo + wHi·hi + shift, for the ends of some values.
func (s *solver) pack(dst []float32, values certify.Box, wLo, wHi, shift float64) (norms, error) {
	return s.packBy(func(first, n int) (largest, mostNegative, width float64, undefined bool) {
		return approx.Pack(dst[first:][:n], s.slab.UnknownMask[first:], values(first, n), wLo, wHi, shift)
	})
}

// packBy runs a packing kernel on every chunk.
func (s *solver) packBy(kernel func(first, n int) (largest, mostNegative, width float64, undefined bool)) (norms, error) {
	var own norms
	if s.bands != nil {
		own.byBand = make([]float64, s.bands.count)
	}
	for first, n := range s.slab.Chunks() {
		largest, mostNegative, width, undefined := kernel(first, n)
		if s.bands != nil {
			raise(&own.byBand[s.bands.of[s.prover.LayerOf(first)]], largest)
		}
		raise(&own.largest, largest)
		raise(&own.mostNegative, mostNegative)
		raise(&own.width, width)
		own.undefined = own.undefined || undefined
	}
	return s.reduce(own)
}

// reduce returns the norms over all ranks. Every Newton step does that, so it also carries the ranks' reasons to halt.
func (s *solver) reduce(own norms) (norms, error) {
	halt := s.goal.Halt(s.cycles, s.c.Now()-s.began)
	all := []float64{own.largest, own.mostNegative, own.width, comm.Flag(own.undefined), float64(halt)}
	all = append(all, own.byBand...)
	err := comm.AllReduce(s.c, all, comm.Max)
	s.halted = max(s.halted, until.Stop(all[4]))
	return norms{all[0], all[1], all[2], all[3] > 0, all[5:]}, err
}

// raise is max, but ignores an x that is NaN.
func raise(greatest *float64, x float64) {
	if x > *greatest {
		*greatest = x
	}
}

// maxOverRanks returns the greatest x of any rank.
func maxOverRanks(c comm.Comm, x float64) (float64, error) {
	values := []float64{x}
	err := comm.AllReduce(c, values, comm.Max)
	return values[0], err
}

// powerOfTwo returns the least power of two above x, or 1 if x is 0. It stays far
// enough from overflow and underflow to be divided by.
func powerOfTwo(x float64) float64 {
	const mostExponent = 1000
	_, exponent := math.Frexp(x)
	return math.Ldexp(1, max(min(exponent, mostExponent), -mostExponent))
}
