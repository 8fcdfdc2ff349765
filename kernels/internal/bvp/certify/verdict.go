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
type ProfileGuesser func(Box) (*Profile, error)

// Judge says what the enclosure proves for a goal:
//
//   - Exists and Unique, with the bounds, if there is no start box or the solution is in it (as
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
		outcome = grid.Outcome{Stop: until.Stalled, Exists: true, Unique: true, Bounds: e.Bounds()}
		if e.Width < goal.Tolerance {
			outcome.Stop = until.Met
		}
		return outcome, "", nil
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

// ProveUnique reports whether it is proved that the bounds hold at most one
// solution, for each value of the parameters.
func (p *Prover) ProveUnique(bounds *grid.Bounds, guess ProfileGuesser) (bool, error) {
	x := vector.NewSpan(p.Len())
	p.Load(x, bounds)
	return p.proveUnique(x.Cut, guess)
}

// proveUnique tests J·v > 0 on a box, for a guessed profile v.
func (p *Prover) proveUnique(box Box, guess ProfileGuesser) (bool, error) {
	v, err := guess(box)
	if v == nil || err != nil {
		return false, err
	}
	_, failure, err := p.margin(box, v, 0, func(first, n int) vector.Span {
		// Zero, where the source is defined on the box.
		_, source := p.Source(first, box(first, n))
		defined := p.scratch.spare.Cut(0, n)
		vector.Mul(defined, source, vector.Thin(p.zeros))
		return defined
	})
	return failure == nil && err == nil, err
}
