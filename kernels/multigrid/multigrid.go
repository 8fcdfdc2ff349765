package multigrid

import (
	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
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

// An attempt is the outcome of one way to a proof. It lasts until its iterates change.
type attempt struct {
	grid.Outcome
	width float64
	// slack is about how much of the radius is due to the method, and not to ranges, relative to the size of u.
	slack float64
	ends  []*iterate // the solution, or with ranges the least and the greatest
	final bool       // no other profile would do better
}

// looseSlack is the slack above which the bounds are worth a second attempt.
const looseSlack = 0x1p-42

// enclose tries the fast method, and then if need be the safeguarded one.
func (s *solver) enclose(near *grid.Bounds) (grid.Outcome, error) {
	first := attempt{Outcome: s.unproved(reason.NoGuess)}
	hopeless, err := s.failsOnCoarserGrid()
	if err == nil && !hopeless {
		first, err = s.encloseFast(near)
	}
	if err != nil || s.halted != until.Running || first.Stop == until.NoSolution {
		return first.Outcome, err
	}
	from := first.ends
	if first.Exists {
		astray, err := s.isBeyondFence(first.ends)
		switch {
		case err != nil:
			return grid.Outcome{}, err
		case astray:
			from = nil
		case first.Stop == until.Met || first.slack <= looseSlack:
			return first.Outcome, nil
		}
	}
	second, err := s.encloseSafeguarded(from)
	switch {
	case err != nil:
		return grid.Outcome{}, err
	case hopeless && !second.Exists && second.Stop == until.Stalled:
		if first, err = s.encloseFast(near); err != nil {
			return grid.Outcome{}, err
		}
	}
	return s.better(first, second, from == nil), nil
}

// better chooses between the outcomes of the two methods. The second's solution is preferred if it may be another one.
func (s *solver) better(first, second attempt, mayDiffer bool) grid.Outcome {
	switch {
	case second.Exists && (mayDiffer || second.width < first.width && (second.Unique || !first.Unique)):
		return second.Outcome
	case first.Exists:
		first.Stop = max(first.Stop, s.halted)
		return first.Outcome
	case first.Stop == until.NoSolution, second.Stop == until.Stalled && second.Reason == "":
		return first.Outcome
	}
	return second.Outcome
}

// judge returns the verdict on an enclosure.
func (s *solver) judge(box *certify.Enclosure) (grid.Outcome, error) {
	outcome, undecidedAt, err := box.Judge(s.goal, s.guessProfile)
	if undecidedAt != "" || err != nil {
		return s.unproved(reason.OutsideStart(undecidedAt)), err
	}
	if outcome.Exists {
		s.goal.Report(s.cycles, box.Width)
	}
	outcome.Stop = max(outcome.Stop, s.halted)
	return outcome, nil
}

var reasons = map[certify.Cause]func(place string) string{
	certify.NotStable:          func(string) string { return reason.Unstable },
	certify.SourceUndefined:    reason.SourceUndefined,
	certify.SourceJumps:        reason.SourceJumps,
	certify.SourceFallsSteeply: reason.SourceFallsSteeply,
	certify.BadConductivity:    reason.BadConductivity,
	certify.SteepConductivity:  reason.SteepConductivity,
}

func (s *solver) failed(f *certify.Failure) grid.Outcome {
	return s.unproved(reasons[f.Cause](f.Place))
}

func (s *solver) unproved(why string) grid.Outcome {
	if s.halted != until.Running {
		return grid.Outcome{Stop: s.halted, Reason: reason.Halted}
	}
	if why == reason.NoGuess || why == reason.Unstable {
		if !s.system.Facts.Quasilinear && !expr.Derivative(s.system.Source, grid.U).Has(grid.U) {
			why = reason.LinearUnstable
		}
	}
	return grid.Outcome{Stop: until.Stalled, Reason: why}
}
