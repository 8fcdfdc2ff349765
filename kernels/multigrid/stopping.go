package multigrid

// A stoppingTest says how far Newton's method is to go.
type stoppingTest struct {
	isMet    func(n *newton, passes int) bool
	target   func(n *newton) float64 // the residual that the next linear solve aims at; 0 for no particular one
	progress func(n *newton) float64 // the figure to report
}

// stepBelow is met once a step is at most that fraction of u.
func stepBelow(fraction float64) stoppingTest {
	return stoppingTest{
		isMet:    func(n *newton, _ int) bool { return !(n.lastStep > fraction*n.u.size && n.residual.norm > 0) },
		target:   func(*newton) float64 { return 0 },
		progress: func(n *newton) float64 { return n.lastStep },
	}
}

// jacobianSettled is met once J is as good as final, so that a profile can be found from it.
func jacobianSettled() stoppingTest {
	const settledStep = 1e-4
	test := stepBelow(settledStep)
	stepIsSmall := test.isMet
	test.isMet = func(n *newton, passes int) bool { return stepIsSmall(n, passes) || !n.s.nonlinear && passes > 0 }
	return test
}

// radiusBelow is met once the residual is so small that the profile, or one
// fitted in its place, should prove a box of that radius.
func radiusBelow(radius float64, v *profile) stoppingTest {
	target := func(n *newton) float64 { return radius * v.minJv / v.maxV * n.gainOfFitting(v) }
	return stoppingTest{
		isMet:    func(n *newton, _ int) bool { return !(n.residual.norm+n.residual.noise/2 > target(n)) },
		target:   target,
		progress: func(n *newton) float64 { return 2 * (v.maxV / v.minJv) * n.residual.norm / n.gainOfFitting(v) },
	}
}

// A history decides when Newton's method is given up.
type history struct {
	best            float64 // the least residual so far
	steps           int
	stagnant        int // steps since the last gain
	indefiniteSteps int
	atRoundoff      bool // rounding allows no better u
	diverged        bool
}

const (
	gainFactor   = 0.7 // a step gains if it leaves less than this times the best residual
	mostSteps    = 300
	mostStagnant = 20 // in a row, not counting the indefinite steps
)

func (h *history) record(after residual) {
	h.steps++
	h.stagnant++
	if after.norm < gainFactor*h.best {
		h.best, h.stagnant = after.norm, 0
	}
	h.diverged = h.steps > mostSteps || h.stagnant > mostStagnant+h.indefiniteSteps || after.isUndefined()
}

// allowIndefiniteStep counts one, and gives the method up after too many. A small grid
// gets about 50. A large one gets 2: they cost more, and its coarser grids have had many.
func (h *history) allowIndefiniteStep(unknowns int) bool {
	const fewest, budget, smallGrid = 2, 200_000, 4000
	h.indefiniteSteps++
	h.diverged = h.indefiniteSteps > fewest+budget/max(unknowns, smallGrid)
	return !h.diverged
}
