package multigrid

import (
	"fmt"
	"math"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/bvp/certify"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/kernels/until"
	"github.com/pincer/pincer/partition"
)

// Share returns the layers that a rank owns. In one dimension rank 0 has them all.
func Share(s *grid.System, rank, size int) partition.Range { return certify.Shares(s, size)[rank] }

// Solve encloses the solution. It starts from the middle of near, if that is
// not nil. A mistake in the problem comes back as the same *grid.Fault on all
// ranks.
func Solve(c comm.Comm, system *grid.System, goal *grid.Goal, near *grid.Bounds) (grid.Outcome, error) {
	s, err := newSolver(c, system, goal)
	if err == nil {
		err = slab.Agree(c, s.CheckStart(goal.Start))
	}
	if err != nil {
		return grid.Outcome{}, err
	}
	outcome, err := s.enclose(near)
	outcome.Iterations = s.cycles
	return outcome, err
}

func (s *solver) enclose(near *grid.Bounds) (grid.Outcome, error) {
	ends := []end{middle}
	if s.Problem.Ranged {
		ends = []end{lowerEnd, upperEnd}
	}
	for _, e := range ends {
		it, err := s.approach(e, near, settled)
		if err != nil || it.lost {
			return s.unproved(noGuess), err
		}
		s.iterates = append(s.iterates, it)
	}
	// Each profile costs more than the one before, and may give a thinner box.
	if v := s.parabola(); v != nil {
		if found, err := s.tighten(v); found.sharp || err != nil {
			return found.Outcome, err
		}
	}
	even, err := s.solveProfile(s.hull, !s.Problem.Ranged, nil)
	if even == nil || err != nil {
		return s.unproved(unstable), err
	}
	found, err := s.tighten(even)
	if found.sharp || !found.Exists || s.Problem.Ranged || err != nil {
		return found.Outcome, err
	}
	return s.refit(even, found)
}

// An attempt is the outcome with one profile. It lasts until a guess changes.
type attempt struct {
	grid.Outcome
	width float64
	sharp bool // no other profile would do better
}

// refit tries a profile that follows the residual. That helps where rounding
// leaves far more of it in one material than in another.
func (s *solver) refit(even *profile, before attempt) (grid.Outcome, error) {
	fitted, err := s.solveProfile(s.hull, true, s.iterates[0])
	if fitted == nil || err != nil {
		return before.Outcome, err
	}
	found, err := s.tighten(fitted)
	if err == nil && !(found.Exists && found.width <= before.width) {
		found, err = s.tighten(even)
	}
	return found.Outcome, err
}

// tighten improves the guesses until a box of this profile meets the goal or
// they get no better.
func (s *solver) tighten(v *profile) (attempt, error) {
	lower, upper := s.iterates[0], s.iterates[len(s.iterates)-1]
	lastBits := 0x1p-55 * max(lower.size, upper.size)
	for radius := max(0.45*s.goal.Tolerance, lastBits); ; {
		final, residual := true, 0.0
		for _, it := range s.iterates {
			if err := s.converge(it, radius*v.least/v.peak, v.peak/v.least); err != nil || it.lost {
				return attempt{Outcome: s.unproved(noGuess), sharp: true}, err
			}
			final = final && (it.exhausted || radius == lastBits || it.residual == 0)
			residual = max(residual, it.residual+it.noise)
		}
		e, failure, err := s.Prove(&lower.Guess, &upper.Guess, v.Profile, 2*residual/v.least)
		var found attempt
		if err == nil {
			found.Outcome, err = s.conclude(e, failure)
		}
		if found.sharp = found.Stop >= until.Met || s.halted != until.Running; found.Exists {
			found.width, found.sharp = e.Width, found.sharp || final && e.Delta*v.peak <= 16*lastBits
		}
		if final || found.sharp || err != nil {
			return found, err
		}
		radius = max(min(radius, residual*v.peak/v.least)/64, lastBits)
	}
}

// The reasons for which nothing is proved.
const (
	noGuess = "Newton's method found no solution. There may be none, as past the turning point of an ignition problem; " +
		"try a weaker source, or a solver.start around the solution that you expect"
	unstable = "the solution that was found is unstable or too close to it (its Jacobian is not proved an M-matrix), " +
		"and only stable ones can be enclosed; if there is a stable one, give a solver.start around it"
	rough = "f is not proved to be defined and Lipschitz in u around the solution at %s; " +
		`try method = "red-black" with a solver.start, or smooth f there`
	astray = "the solution that was found is not proved to lie in solver.start at %s; widen that, or leave it out"
)

func (s *solver) unproved(reason string) grid.Outcome {
	if s.halted != until.Running {
		return grid.Outcome{Stop: s.halted, Reason: "the guess was still too rough for a proof"}
	}
	return grid.Outcome{Stop: until.Stalled, Reason: reason}
}

// conclude asks for the verdict on an enclosure, and explains why if nothing is proved.
func (s *solver) conclude(e *certify.Enclosure, failure *certify.Failure) (grid.Outcome, error) {
	switch {
	case failure != nil && failure.Rough:
		return s.unproved(fmt.Sprintf(rough, failure.Place)), nil
	case failure != nil:
		return s.unproved(unstable), nil
	}
	outcome, undecidedAt, err := e.Judge(s.goal, s.guessProfile)
	if undecidedAt != "" || err != nil {
		return s.unproved(fmt.Sprintf(astray, undecidedAt)), err
	}
	if outcome.Exists {
		s.goal.Report(s.cycles, e.Width)
	}
	outcome.Stop = max(outcome.Stop, s.halted)
	return outcome, nil
}

// ProveUniqueness tries to prove that the bounds hold at most one solution.
func ProveUniqueness(c comm.Comm, system *grid.System, bounds *grid.Bounds) (bool, error) {
	s, err := newSolver(c, system, &grid.Goal{})
	if err != nil {
		return false, err
	}
	return s.ProveUnique(bounds, s.guessProfile)
}

// guessProfile is a certify.ProfileGuesser.
func (s *solver) guessProfile(box certify.Box) (*certify.Profile, error) {
	v, err := s.solveProfile(box, false, nil)
	if v == nil {
		return nil, err
	}
	return v.Profile, err
}

// powerOfTwo returns the least power of two above x, or 1 if x is 0.
func powerOfTwo(x float64) float64 {
	_, exponent := math.Frexp(x)
	return math.Ldexp(1, max(min(exponent, 1000), -1000))
}
