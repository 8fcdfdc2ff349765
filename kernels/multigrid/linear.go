package multigrid

import (
	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/internal/arith/approx"
	"github.com/pincer/pincer/partition"
)

// A correction is a solution δ of J·δ = −F(u) that has been added to u.
type correction struct {
	values   []float32 // e, in the workspace
	toDelta  float64   // δ = e·toDelta
	definite bool      // J has shown no sign of being indefinite
}

// A linearSolver solves the loaded system roughly, in at most so many V-cycles, and
// passes the solution to add as a sum of terms alpha·p.
type linearSolver func(n *newton, target float64, most int, add adder) (cycles int, definite bool, err error)

type adder = func(alpha float64, p []float32)

// mostCycles is the limit for one linear system.
const mostCycles = 60

// vCycles is the cheaper solver, which suits constant weights and a small source′.
func vCycles(n *newton, target float64, most int, add adder) (cycles int, definite bool, err error) {
	const (
		reductionPerCycle = 25
		mostUseful        = 3 // after these, single precision has no more to give
	)
	wanted, reduction := 1, n.residual.norm/max(target, n.residual.noise/2)
	for ; reduction > reductionPerCycle && wanted < mostUseful; wanted++ {
		reduction /= reductionPerCycle
	}
	cycle := n.s.linear.cycle
	if cycles, err = cycle.Cycle(min(wanted, most)); err == nil {
		add(1, cycle.Solution())
	}
	return cycles, true, err
}

// conjugateGradients, preconditioned by the V-cycle, also copes with jumps, holes and source′ < 0.
func conjugateGradients(n *newton, target float64, most int, add adder) (cycles int, definite bool, err error) {
	// The forcing term: the factor by which the linear residual is to fall. In Newton's
	// method, the next step is about as much smaller than this one as this is than u.
	const leastForcing, mostForcing = 1e-5, 1e-2
	forcing := leastForcing
	if n.s.nonlinear {
		forcing = min(max(n.lastStep/n.u.size, leastForcing), mostForcing)
	}
	r := n.residual
	return n.s.linear.cycle.Solve(max(forcing*r.norm, target/2, r.noise/4)/r.scale, most, add)
}

// chooseLinearSolver turns to conjugate gradients for good once a step has reduced the
// residual too little, unless that step was only rounding.
func (n *newton) chooseLinearSolver(before float64) {
	const poorReduction, roundingStep = 0.3, 0x1p-50
	if n.residual.norm > poorReduction*before && n.lastStep > roundingStep*n.u.size {
		n.solve = conjugateGradients
	}
}

// correct solves J·δ = −F(u), and adds δ to u. It adds each term of δ as it is made, since
// their sum in single precision would be less accurate than the solver thinks.
func (n *newton) correct(target float64) (correction, error) {
	s, w := n.s, n.s.linear
	if n.residual.stamp != w.rightSideStamp {
		if err := n.evaluateResidual(); err != nil {
			return correction{}, err
		}
	}
	w.overwriteRightSide()
	most := s.mostCycles()
	if limit := s.goal.MaxIterations; limit > 0 {
		most = max(min(most, limit-s.cycles), 1)
	}
	toDelta := n.residual.scale / w.unit
	var terms int
	var change, size float64
	cycles, definite, err := n.solve(n, target, most, func(alpha float64, p []float32) {
		change, size = n.u.add(w.own, alpha*toDelta, w.inSlabOrder(p))
		terms++
	})
	if err != nil {
		return correction{}, err
	}
	s.noteSolve(cycles)
	delta := correction{w.inSlabOrder(w.cycle.Solution()), toDelta, definite}
	if terms > 1 {
		change = delta.size(w.own)
	}
	sizes := []float64{change, size}
	err = comm.AllReduce(s.c, sizes, comm.Max)
	n.lastStep = sizes[0]
	n.jacobian.drift += sizes[0]
	n.u.setSize(sizes[1])
	return delta, err
}

func (n *newton) correctByConvexified(target float64) (correction, error) {
	if err := n.convexify(); err != nil {
		return correction{}, err
	}
	return n.correct(target)
}

// size returns the greatest |δ| at some positions.
func (d correction) size(positions partition.Range) float64 {
	if positions.Len() == 0 {
		return 0
	}
	own := d.values[positions.Lo:positions.Hi]
	return float64(approx.Axpy(own, 0, own, own)) * d.toDelta
}

// slowSolve is the most cycles of one linear solve, for a system with a velocity, before it turns to sweeps by rows.
const slowSolve = 30

// mostCycles returns the limit for the next linear system.
func (s *solver) mostCycles() int {
	if !s.system.Facts.Symmetric && !s.wantsRows {
		return slowSolve
	}
	return mostCycles
}

// noteSolve counts the cycles of a linear solve. If they were too many, later matrices are loaded for sweeps by rows.
func (s *solver) noteSolve(cycles int) {
	s.cycles += cycles
	s.wantsRows = s.wantsRows || !s.system.Facts.Symmetric && cycles >= slowSolve
}

// adaptCycle turns to sweeps by rows if they are wanted, which empties the workspace.
func (s *solver) adaptCycle() error {
	if s.byRows || !s.wantsRows {
		return nil
	}
	s.byRows = true
	s.linear.reactionStamp++
	s.linear.rightSideStamp++
	if s.system.Facts.Quasilinear {
		return nil
	}
	return s.linear.loadWeights(s.c, s.prover, true)
}
