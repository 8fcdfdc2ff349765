package multigrid

import (
	"math"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/certify"
	"github.com/pincer/pincer/kernels/internal/bvp/reason"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/kernels/until"
	"github.com/pincer/pincer/partition"
)

// Share returns the layers that a rank owns. In one dimension rank 0 has them all.
func Share(s *grid.System, rank, size int) partition.Range { return certify.Layers(s, size)[rank] }

// Solve encloses the solution. It starts from the middle of near, if that is
// not nil. A mistake in the problem comes back as the same *grid.Fault on all
// ranks.
func Solve(c comm.Comm, system *grid.System, goal *grid.Goal, near *grid.Bounds) (grid.Outcome, error) {
	s, err := newSolver(c, system, goal)
	if err == nil {
		err = slab.Agree(c, s.slab.CheckStart(goal.Start))
	}
	if err != nil {
		return grid.Outcome{}, err
	}
	outcome, err := s.enclose(near)
	outcome.Iterations = s.cycles
	return outcome, err
}

// ProveUniqueness tries to prove that the bounds hold at most one solution.
func ProveUniqueness(c comm.Comm, system *grid.System, bounds *grid.Bounds) (bool, error) {
	s, err := newSolver(c, system, &grid.Goal{})
	if err != nil {
		return false, err
	}
	return s.prover.ProveUnique(bounds, s.guessProfile)
}

// solutions has Newton's method for the solution, or with ranges for the least and the greatest.
type solutions []*newton

func (all solutions) lower() *iterate { return &all[0].u }

func (all solutions) upper() *iterate { return &all[len(all)-1].u }

func (s *solver) enclose(near *grid.Bounds) (grid.Outcome, error) {
	// Get near enough to the solution to know its Jacobian.
	ends := []end{middle}
	if s.system.Problem.Ranged {
		ends = []end{leastSolution, greatestSolution}
	}
	var all solutions
	for _, e := range ends {
		n, err := s.findStable(e, near, jacobianSettled())
		if err != nil || n.history.diverged {
			return s.unproved(reason.NoGuess), err
		}
		all = append(all, n)
	}

	// Try three profiles. Each costs more than the one before, and may give a thinner box.
	if v := s.parabola(); v != nil {
		if found, err := s.tighten(all, v); found.final || err != nil {
			return found.Outcome, err
		}
	}
	equation := profileEquation{box: s.between(all), floor: 1}
	if len(all) == 1 {
		equation.at = all[0]
	}
	uniform, err := s.solveProfile(equation)
	if uniform == nil || err != nil {
		return s.unproved(reason.Unstable), err
	}
	found, err := s.tighten(all, uniform)
	if found.final || !found.Exists || len(all) > 1 || err != nil {
		return found.Outcome, err
	}

	// The third follows the residual, which rounding may leave far larger in one material than in another.
	equation.fit, equation.floor = all[0], fittedFloor
	fitted, err := s.solveProfile(equation)
	if fitted == nil || err != nil {
		return found.Outcome, err
	}
	refined, err := s.tighten(all, fitted)
	if err == nil && !(refined.Exists && refined.width <= found.width) {
		refined, err = s.tighten(all, uniform) // the iterate may have moved, which voids the earlier proof
	}
	return refined.Outcome, err
}

// between returns the box between the iterates.
func (s *solver) between(all solutions) certify.Box {
	return func(first, n int) vector.Span {
		x := s.scratch[0].Cut(0, n)
		vector.Hull(x, s.slab.UnknownMask[first:], vector.Thin(all.lower().Hi[first:]), vector.Thin(all.upper().Hi[first:]))
		return x
	}
}

// An attempt is the outcome with one profile. It lasts until an iterate changes.
type attempt struct {
	grid.Outcome
	width float64
	final bool // no other profile would do better
}

const (
	// radiusOfTolerance is the first radius to aim at, relative to the tolerance: a little under half.
	radiusOfTolerance = 0.45
	// lastBitsOfSize is the least radius worth having, relative to u: an eighth of a unit in the last place.
	lastBitsOfSize = 0x1p-55
	// A box whose radius is within sharpRadius times that cannot get visibly thinner.
	sharpRadius = 16
	// radiusReduction is how much thinner each further box is meant to be.
	radiusReduction = 64
)

// tighten improves the iterates until a box of this profile meets the goal, or they get no better.
func (s *solver) tighten(all solutions, v *profile) (attempt, error) {
	lastBits := lastBitsOfSize * max(all.lower().size, all.upper().size)
	radius := max(radiusOfTolerance*min(s.goal.Tolerance, math.MaxFloat64), lastBits) // finite, so that it can fall
	for {
		atBest, residual := true, 0.0
		for _, n := range all {
			if err := n.run(radiusBelow(radius, v)); err != nil || n.history.diverged {
				return attempt{Outcome: s.unproved(reason.NoGuess), final: true}, err
			}
			atBest = atBest && (n.history.atRoundoff || !(radius > lastBits) || n.residual.norm == 0)
			residual = max(residual, n.residual.bound())
		}
		outcome, box, err := s.prove(all, v, 2*residual/v.minJv)
		found := attempt{Outcome: outcome, final: outcome.Stop >= until.Met || s.halted != until.Running}
		if outcome.Exists {
			found.width = box.Width
			found.final = found.final || atBest && box.Delta*v.maxV <= sharpRadius*lastBits
		}
		if atBest || found.final || err != nil {
			return found, err
		}
		if expected := residual * v.maxV / v.minJv; expected < radius { // not so if it overflows to NaN
			radius = expected
		}
		radius = max(radius/radiusReduction, lastBits)
	}
}

// prove asks for a box ũ ± δ·v, given a δ that should be enough, and for the verdict on it.
func (s *solver) prove(all solutions, v *profile, delta float64) (grid.Outcome, *certify.Enclosure, error) {
	box, failure, err := s.prover.Prove(&all.lower().Guess, &all.upper().Guess, v.Profile, delta)
	switch {
	case err != nil:
		return grid.Outcome{}, nil, err
	case failure != nil && failure.NotLipschitz:
		return s.unproved(reason.NotLipschitzAtSolution(failure.Place)), nil, nil
	case failure != nil:
		return s.unproved(reason.Unstable), nil, nil
	}
	outcome, undecidedAt, err := box.Judge(s.goal, s.guessProfile)
	if undecidedAt != "" || err != nil {
		return s.unproved(reason.OutsideStart(undecidedAt)), nil, err
	}
	if outcome.Exists {
		s.goal.Report(s.cycles, box.Width)
	}
	outcome.Stop = max(outcome.Stop, s.halted)
	return outcome, box, nil
}

func (s *solver) unproved(why string) grid.Outcome {
	if s.halted != until.Running {
		return grid.Outcome{Stop: s.halted, Reason: reason.Halted}
	}
	return grid.Outcome{Stop: until.Stalled, Reason: why}
}
