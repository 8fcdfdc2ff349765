package multigrid

import (
	"math"

	"github.com/pincer/pincer/kernels/until"
)

// newton is Newton's method for F(u) = 0, from one first guess.
type newton struct {
	s        *solver
	u        iterate
	residual residual // F(u)
	jacobian jacobian // J, at u or near it
	solve    linearSolver
	lastStep float64 // the size of the last change of u
	history  history
}

func (s *solver) newNewton(guess []float64, e end, solve linearSolver) (*newton, error) {
	n := &newton{s: s, solve: solve, lastStep: math.Inf(1), history: history{best: math.Inf(1)}}
	var err error
	if n.u, err = s.newIterate(guess, e); err != nil {
		return nil, err
	}
	if s.system.Facts.Quasilinear {
		if err := n.loadFirstJacobian(); err != nil {
			return nil, err
		}
	}
	err = n.evaluateResidual()
	n.history.diverged = n.residual.isUndefined()
	return n, err
}

// run iterates until the test is met, rounding allows no more, the method diverges or a rank halts.
func (n *newton) run(test stoppingTest) error {
	for pass := 0; n.canGoOn() && !test.isMet(n, pass); pass++ {
		var err error
		switch {
		case n.needsMoreDigits():
			n.u.toDoubleDouble()
			n.history.stagnant = 0
			err = n.evaluateResidual()
		case n.isStuck() || n.residual.norm <= n.residual.noise/2:
			n.history.atRoundoff = true
		default:
			err = n.step(test.target(n))
		}
		if err != nil {
			return err
		}
		n.s.goal.Report(n.s.cycles, test.progress(n))
	}
	return nil
}

// step is one Newton step, which aims at a residual of about target:
//
//	J = F′(u);   J·δ = −F(u);   u += α·δ.
func (n *newton) step(target float64) error {
	before := n.residual.norm
	if err := n.s.adaptCycle(); err != nil {
		return err
	}

	// J = F′(u), unless the last one still serves.
	definite, err := n.updateJacobian()
	if err != nil {
		return err
	}

	// J·δ = −F(u), and u += δ.
	var delta correction
	if definite {
		if delta, err = n.correct(target); err != nil {
			return err
		}
	}
	acceptable := before

	// The safeguard: where J is not positive definite, step with one that is. That
	// leads away from unstable solutions, and may well raise the residual.
	if !delta.definite {
		if !n.history.allowIndefiniteStep(n.s.system.Unknowns.Len()) {
			return nil
		}
		if delta, err = n.correctByConvexified(target); err != nil {
			return err
		}
		acceptable = anyResidual
	}

	// α = 1, 1/2, 1/4, … until the new F(u) is acceptable.
	if err := n.lineSearch(delta, acceptable); err != nil {
		return err
	}
	n.chooseLinearSolver(before)
	n.history.record(n.residual)
	return nil
}

func (n *newton) canGoOn() bool {
	return !n.history.atRoundoff && !n.history.diverged && n.s.halted == until.Running
}

// The method is stuck after stuckSteps steps without a gain, if the last was at most tinyStep times u.
const (
	stuckSteps = 2
	tinyStep   = 1e-9
)

func (n *newton) isStuck() bool {
	return n.history.stagnant >= stuckSteps && n.lastStep <= tinyStep*n.u.size
}

// needsMoreDigits reports whether it is the rounding of u that holds the method back. With
// one double, F cannot get below a unit in the last place of u times the weights.
func (n *newton) needsMoreDigits() bool {
	const twoUnits = 0x1p-51
	floor := twoUnits * n.u.size * n.s.linear.unit * float64(n.s.system.Dim)
	return !n.u.isDoubleDouble() && n.u.size > 0 && (n.isStuck() || n.residual.norm <= floor)
}
