package certify

import (
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
	"github.com/pincer/pincer/kernels/internal/bvp/reason"
	"github.com/pincer/pincer/kernels/until"
)

// A ProfileGuesser returns a profile that may prove uniqueness on a box, or nil.
// Nothing rests on what it returns. All ranks call it together.
type ProfileGuesser func(Region) (*Profile, error)

// Judge says what the enclosure proves for a goal:
//
//   - Exists with the bounds, and Unique if that is proved too, if there is no start box or the solution is in it (as
//     slab.StartBox rounds it outward);
//   - NoSolution, if the solution is outside the start box and a box around both holds no other;
//   - otherwise nothing. Then it also names a point where the solution may be outside the start box.
//
// The bounds are read from the guesses and the profile, which must stay as they are.
func (e *Enclosure) Judge(goal *grid.Goal, guess ProfileGuesser) (outcome grid.Outcome, undecidedAt string, err error) {
	fit, place := Within, ""
	if goal.Start[0] != nil {
		fit, place, err = e.Clip(goal.Start)
	}
	if err != nil {
		return grid.Outcome{}, "", err
	}
	if fit == Within {
		outcome = grid.Outcome{Stop: until.Stalled, Exists: true, Unique: e.unique, Bounds: e.Bounds()}
		if !e.unique {
			outcome.Unique, err = e.prover.proveUnique(e.Box, guess)
		}
		if e.Width < goal.Tolerance {
			outcome.Stop = until.Met
		}
		return outcome, "", err
	}
	if fit == Outside {
		alone, err := e.prover.proveUnique(e.hullWith(e.prover.StartBox(goal.Start)), guess)
		if err != nil {
			return grid.Outcome{}, "", err
		}
		if alone {
			return grid.Outcome{Stop: until.NoSolution, Reason: reason.OnlySolutionOutside(place)}, "", nil
		}
	}
	return grid.Outcome{}, place, nil
}

// hullWith returns the least box that holds the enclosure and another box.
func (e *Enclosure) hullWith(other Box) Box {
	hull := vector.NewSpan(layout.ChunkSize)
	return func(first, n int) vector.Span {
		x := hull.Cut(0, n)
		vector.Hull(x, e.prover.UnknownMask[first:], e.Box(first, n), other(first, n))
		return x
	}
}
