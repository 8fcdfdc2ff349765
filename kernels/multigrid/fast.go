package multigrid

import (
	"math"

	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/certify"
	"github.com/pincer/pincer/kernels/internal/bvp/reason"
	"github.com/pincer/pincer/kernels/until"
)

// solutions has Newton's method for the solution, or with ranges for the least and the greatest.
type solutions []*newton

func (all solutions) lower() *iterate { return &all[0].u }

func (all solutions) upper() *iterate { return &all[len(all)-1].u }

// encloseFast is Newton's method with a line search, and a proof with the cheapest profile that serves.
func (s *solver) encloseFast(near *grid.Bounds) (attempt, error) {
	// Get near enough to the solution to know its Jacobian.
	var all solutions
	for _, e := range s.ends() {
		n, err := s.findStable(e, near, jacobianSettled())
		if err != nil || n.history.diverged {
			return attempt{Outcome: s.unproved(reason.NoGuess)}, err
		}
		all = append(all, n)
	}

	// Try three profiles. Each costs more than the one before, and may give a thinner box.
	if v := s.parabola(); v != nil {
		if found, err := s.tighten(all, v); found.final || err != nil {
			return found, err
		}
	}
	equation := profileEquation{region: certify.Region{Box: s.between(all)}, floor: 1}
	if len(all) == 1 {
		equation.at = all[0]
	}
	uniform, err := s.solveProfile(equation)
	if uniform == nil || err != nil {
		return attempt{Outcome: s.unproved(reason.Unstable)}, err
	}
	found, err := s.tighten(all, uniform)
	if found.final || !found.Exists || len(all) > 1 || err != nil {
		return found, err
	}

	// The third follows the residual, which rounding may leave far larger in one material than in another.
	equation.fit, equation.floor = all[0], fittedFloor
	fitted, err := s.solveProfile(equation)
	if fitted == nil || err != nil {
		return found, err
	}
	refined, err := s.tighten(all, fitted)
	if err == nil && !(refined.Exists && refined.width <= found.width) {
		refined, err = s.tighten(all, uniform) // the iterate may have moved, which voids the earlier proof
	}
	return refined, err
}

// between returns the box between the iterates.
func (s *solver) between(all solutions) certify.Box {
	return func(first, n int) vector.Span {
		x := s.scratch[0].Cut(0, n)
		vector.Hull(x, s.slab.UnknownMask[first:], vector.Thin(all.lower().Hi[first:]), vector.Thin(all.upper().Hi[first:]))
		return x
	}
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
		shape := v
		if residual*v.maxV/v.minJv > radius && all[0].gainOfFitting(v) > 1 {
			shape = all[0].fitToBands()
		}
		found, err := s.prove(all, shape, 2*residual/shape.minJv)
		isSharp := found.Exists && atBest && found.slack <= sharpRadius*lastBitsOfSize
		found.final = isSharp || found.Stop >= until.Met || s.halted != until.Running
		if atBest || found.final || err != nil {
			return found, err
		}
		if expected := residual * shape.maxV / shape.minJv; expected < radius { // not so if it overflows to NaN
			radius = expected
		}
		radius = max(radius/radiusReduction, lastBits)
	}
}

// prove asks for a box ũ ± δ·v, given a δ that should be enough, and for the verdict on it.
func (s *solver) prove(all solutions, v *profile, delta float64) (attempt, error) {
	box, failure, err := s.prover.Prove(certify.Candidate{Guess: &all.lower().Guess, Profile: v.Profile, Delta: delta},
		&all.upper().Guess, nil)
	switch {
	case err != nil:
		return attempt{}, err
	case failure != nil:
		return attempt{Outcome: s.failed(failure)}, nil
	}
	outcome, err := s.judge(box)
	found := attempt{Outcome: outcome}
	if outcome.Exists {
		found.width = box.Width
		if radius := box.Delta() * v.maxV; radius > 0 {
			found.slack = radius / max(all.lower().size, all.upper().size)
		}
		for _, n := range all {
			found.ends = append(found.ends, &n.u)
		}
	}
	return found, err
}
