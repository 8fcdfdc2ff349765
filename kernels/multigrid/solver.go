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
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/kernels/internal/bvp/vcycle"
	"github.com/pincer/pincer/kernels/until"
	"github.com/pincer/pincer/partition"
)

// A solver is one rank's part of the work on one grid.
type solver struct {
	*certify.Prover
	c        comm.Comm
	goal     *grid.Goal
	began    time.Duration
	halted   until.Stop
	cycles   int
	iterates []*iterate

	linear *vcycle.Solver
	// The cycle's system is the Jacobian over unit, to keep it in the range of singles.
	unit       float64
	skip       int      // from the start of the cycle's arrays to the slab's
	linearised *iterate // where the cycle's c was taken
	lowest     float64  // the most negative derivative of the source there, as a size
	largest    float64  // the largest size of the cycle's c
	packed     *iterate // whose residual the cycle's right side is
	rScale     float64  // what that was divided by

	simple, curved, partial bool // constant weights on a box; a source nonlinear in u; one with a domain
	scratch                 [2]vector.Span
}

func newSolver(c comm.Comm, system *grid.System, goal *grid.Goal) (*solver, error) {
	s := &solver{c: c, goal: goal, began: c.Now(), scratch: [2]vector.Span{vector.NewSpan(slab.Width), vector.NewSpan(slab.Width)}}
	var err error
	if s.Prover, err = certify.New(c, system); err != nil {
		return nil, err
	}
	s.simple = system.Uniform() && system.Inside == nil
	s.curved = system.Problem.Ranged || expr.Derivative(system.Source, grid.U).Has(grid.U)
	s.partial = hasDomain(system.Source)
	if err := s.findUnit(); err != nil {
		return nil, err
	}
	s.linear, err = vcycle.New(c, s.describe())
	return s, err
}

// hasDomain reports whether a formula may be undefined for some values of u.
func hasDomain(n *expr.Node) (found bool) {
	expr.Rewrite(n, func(n *expr.Node) *expr.Node {
		switch n.Op {
		case expr.OpDiv:
			found = found || n.Args[1].Has(grid.U)
		case expr.OpSqrt, expr.OpLog, expr.OpPow, expr.OpTan, expr.OpPowInt:
			found = found || n.Has(grid.U) && (n.Op != expr.OpPowInt || n.Power < 0)
		}
		return nil
	})
	return found
}

// findUnit sets unit to about the largest weight.
func (s *solver) findUnit() error {
	largest, singles := []float64{0}, make([]float32, slab.Width)
	for first, n := range s.Chunks() {
		s.Stencil.Move(first, n)
		for _, w := range s.Stencil.Weights[:2*s.Dim] {
			size, _, _, _ := approx.Pack(singles[:n], s.Free[first:], w, 0, 1, 0)
			largest[0] = max(largest[0], size)
		}
		if s.simple {
			break
		}
	}
	err := comm.AllReduce(s.c, largest, comm.Max)
	s.unit = powerOfTwo(largest[0]) / 2
	return err
}

// describe presents the weights to the cycle. To that, a line is a plane with
// one row and no weights across.
func (s *solver) describe() vcycle.Grid {
	ring := slab.Window(s.System, s.Layers())
	g := vcycle.Grid{Size: [3]int{ring[0].Len(), 1, 3}, Own: make([]partition.Range, s.c.Size())}
	axes := [][3]int{{0, -1, -1}, {0, -1, 1}, {0, 1, 2}}[s.Dim-1] // ours, for each of the cycle's
	var weights [3]*slab.Formulas
	for i, axis := range axes {
		if axis >= 0 {
			g.Size[i], weights[i] = ring[axis].Len(), s.Compile(s.Weights[axis])
			g.Strength[i] = math.Pow(s.Steps[0].Value.Mid()/s.Steps[axis].Value.Mid(), 2)
		}
		if axis >= 0 && s.simple {
			g.Uniform[i] = float32(s.Weights[axis].Value.Mid() / s.unit)
		}
	}
	if s.Dim == 1 {
		g.Own[0], s.skip = partition.Range{Lo: 1, Hi: 2}, 2*s.Rows.Half
	} else {
		g.Own = partition.Range{Lo: 1, Hi: g.Size[2] - 1}.Shares(s.c.Size())
	}
	everywhere, lastFirst := make([]int8, slab.Width), [4]int{-1, -1, -1, -1}
	for i := range everywhere {
		everywhere[i] = -1
	}
	g.Row = func(row []float32, what, j, k int) (same bool) {
		p := grid.Point{ring[0].Lo, ring[1].Lo, ring[2].Lo}
		if s.Dim == 3 {
			p[1] += j
		}
		if s.Dim > 1 {
			p[s.Dim-1] += k
		} else if k == 0 || what == 2 {
			clear(row)
			return false
		}
		first, last := s.Position(p), lastFirst[what]
		if lastFirst[what] = first; what == vcycle.Free {
			return freeRow(row, s.Free, first, last)
		}
		if last >= 0 && s.Weights[axes[what]].Uses&^expr.SetOf(grid.I) == 0 {
			return true
		}
		slab.Split(0, len(row), func(from, n int) bool {
			weights[what].Run(first+from, n)
			// Away from the unknowns a weight may be anything, and must do no harm.
			w := s.scratch[0].Cut(0, n)
			vector.Abs(w, weights[what].Output(0))
			approx.Pack(row[from:from+n], everywhere, w, 0, 1/s.unit, 0)
			return true
		})
		return false
	}
	return g
}

// freeRow fills a row from the flags at first, unless they are those at last.
func freeRow(row []float32, flags []int8, first, last int) (same bool) {
	if last >= 0 && vector.SameFlags(flags[first:][:len(row)], flags[last:][:len(row)]) {
		return true
	}
	for i := range row {
		row[i] = float32(-flags[first+i])
	}
	return false
}

// ownRange returns the positions of the slab's own layers.
func (s *solver) ownRange() (first, end int) {
	if s.Dim == 1 || s.Own.Len() == 0 {
		return 0, s.Len() * min(s.Own.Len(), 1)
	}
	layer := s.Len() / (s.Own.Len() + 2)
	return layer, s.Len() - layer
}

// sizes is what approx.Pack returns, over all ranks.
type sizes struct {
	largest, lowest, width float64
	undefined              bool
}

// pack fills one of the cycle's arrays with wLo·lo + wHi·hi + shift for the ends
// of some values.
func (s *solver) pack(dst []float32, values certify.Box, wLo, wHi, shift float64) (sizes, error) {
	return s.survey(func(first, n int) (largest, lowest, width float64, undefined bool) {
		return approx.Pack(dst[s.skip+first:][:n], s.Free[first:], values(first, n), wLo, wHi, shift)
	})
}

// survey runs a packing kernel on every chunk. It also finds out whether to halt.
func (s *solver) survey(kernel func(first, n int) (largest, lowest, width float64, undefined bool)) (sizes, error) {
	var all [5]float64
	for first, n := range s.Chunks() {
		largest, lowest, width, undefined := kernel(first, n)
		raise(&all[0], largest)
		raise(&all[1], lowest)
		raise(&all[2], width)
		raise(&all[3], comm.Flag(undefined))
	}
	all[4] = float64(s.goal.Halt(s.cycles, s.c.Now()-s.began))
	err := comm.AllReduce(s.c, all[:], comm.Max)
	s.halted = max(s.halted, until.Stop(all[4]))
	return sizes{all[0], all[1], all[2], all[3] > 0}, err
}

func raise(greatest *float64, x float64) {
	if x > *greatest {
		*greatest = x
	}
}
