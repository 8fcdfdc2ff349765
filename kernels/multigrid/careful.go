package multigrid

import (
	"errors"
	"math"
	"slices"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/certify"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
	"github.com/pincer/pincer/kernels/internal/bvp/reason"
	"github.com/pincer/pincer/kernels/interval"
)

// failsOnCoarserGrid reports whether a source with a pole or a root defeats the fast method on a
// small grid. On a large one, finding that out would take longer than the safeguarded method does.
func (s *solver) failsOnCoarserGrid() (bool, error) {
	const smallGrid = 4000
	if !s.hasDomain {
		return false, nil
	}
	small := s
	for system := s.coarserSystem(smallGrid); system != nil; system = small.coarserSystem(smallGrid) {
		small = &solver{system: system}
	}
	if small == s {
		return false, nil
	}
	small, err := s.coarseSolver(small.system)
	var found attempt
	if err == nil {
		small.goal.Tolerance = math.Inf(1)
		found, err = small.encloseFast(nil)
	}
	if _, isFault := errors.AsType[*grid.Fault](err); isFault {
		return false, nil
	}
	return !found.Exists, err
}

// encloseSafeguarded goes on from some iterates, or else starts afresh within a fence.
// If it finds no guess that is worth a word, its outcome has no reason.
func (s *solver) encloseSafeguarded(from []*iterate) (attempt, error) {
	ends, err := s.findFence(true)
	if err != nil {
		return attempt{}, err
	}
	if from != nil || s.goal.Start[0] != nil {
		ends, err = s.fenceAround(ends, from)
	}
	if err == nil && ends.IsPoint() {
		ends, err = s.openOneSide(ends)
	}
	var fence *certify.Fence
	if err == nil {
		fence, err = s.prover.NewFence(ends)
	}
	if err != nil {
		return attempt{}, err
	}
	var iterates []*iterate
	converged := true
	for i, e := range s.ends() {
		var guess []float64
		if from != nil {
			guess = vector.Make[float64](s.slab.Len())
			copy(guess, from[i].Hi)
		}
		g, err := s.runSafeguarded(guess, e, fence.Ends(), lastDigits)
		if err != nil {
			return attempt{}, err
		}
		iterates = append(iterates, &g.u)
		converged = converged && g.converged
	}
	return s.proveCarefully(iterates, fence, converged)
}

// openOneSide drops one end of a fence that is a single point, so that the source's slope there can be seen.
func (s *solver) openOneSide(fence interval.Interval) (interval.Interval, error) {
	above := interval.Point(math.Nextafter(fence.Hi, math.Inf(1)))
	undefined, err := comm.Any(s.c, !s.prover.SourceStaysIn(above, interval.Entire()))
	if undefined {
		return interval.Interval{Lo: math.Inf(-1), Hi: fence.Hi}, err
	}
	return interval.Interval{Lo: fence.Lo, Hi: math.Inf(1)}, err
}

// fenceAround drops an end of a fence that would shut out the solution that is sought: that
// near the iterates if there are any, and else any in the start box.
func (s *solver) fenceAround(fence interval.Interval, iterates []*iterate) (interval.Interval, error) {
	const errorOfIterate = 1e-9
	beyond := []float64{0, 0}
	note := func(values []float64, allowance float64) {
		for at, unknown := range s.slab.UnknownMask {
			if unknown != 0 {
				raise(&beyond[0], fence.Lo-allowance-values[at])
				raise(&beyond[1], values[at]-allowance-fence.Hi)
			}
		}
	}
	for _, u := range iterates {
		note(u.Hi, errorOfIterate*u.size)
	}
	if iterates == nil { // only an end that leaves none of the box is in the way
		lower, _, _ := s.fromFormula(s.goal.Start[0])(middle)
		upper, _, _ := s.fromFormula(s.goal.Start[1])(middle)
		for at := range lower {
			lower[at] = min(max(fence.Lo, lower[at]), upper[at])
		}
		note(lower, 0)
	}
	err := comm.AllReduce(s.c, beyond, comm.Max)
	if beyond[0] > 0 {
		fence.Lo = math.Inf(-1)
	}
	if beyond[1] > 0 {
		fence.Hi = math.Inf(1)
	}
	return fence, err
}

// runSafeguarded runs the method from a guess, or if that is nil from a coarser grid's solution.
func (s *solver) runSafeguarded(guess []float64, e end, fence interval.Interval, fraction float64) (*safeguarded, error) {
	var err error
	coarseFailed := false
	if guess == nil {
		if guess, coarseFailed, err = s.fromCoarserSafeguarded(e, fence); err != nil {
			return nil, err
		}
	}
	if guess == nil {
		if guess, err = s.constantGuess(e, fence); err != nil {
			return nil, err
		}
	}
	g, err := s.newSafeguarded(guess, e, fence)
	if err != nil {
		return nil, err
	}
	// What has failed on a coarser grid will most likely fail here, so it gets little time.
	const fewestSteps, stepsTimesUnknowns = 8, 500_000
	mostSteps := math.MaxInt
	if coarseFailed {
		mostSteps = max(fewestSteps, stepsTimesUnknowns/s.system.Unknowns.Len())
	}
	return g, g.run(fraction, mostSteps)
}

// fromCoarserSafeguarded returns no guess if there is no coarser grid, or its iterate may be anywhere.
func (s *solver) fromCoarserSafeguarded(e end, fence interval.Interval) (guess []float64, failed bool, err error) {
	const fewUnknowns = 40
	system := s.coarserSystem(fewUnknowns)
	if system == nil {
		return nil, false, nil
	}
	coarse, err := s.coarseSolver(system)
	var g *safeguarded
	if err == nil {
		g, err = coarse.runSafeguarded(nil, e, fence, needsTwoDoubles)
	}
	if _, isFault := errors.AsType[*grid.Fault](err); isFault {
		return nil, false, nil
	}
	if err != nil {
		return nil, false, err
	}
	if g.converged || fence.IsBounded() && !g.undefined {
		guess = prolong(s.prover, coarse.slab, g.u.Hi)
	}
	return guess, !g.converged, nil
}

func (s *solver) constantGuess(e end, fence interval.Interval) ([]float64, error) {
	if s.goal.Start[0] == nil {
		if guess, _, err := s.fromBalance(e); guess != nil || err != nil {
			return guess, err
		}
	}
	data, err := s.dirichletRange()
	formula := expr.Number(data.Mid())
	if fence.IsBounded() {
		formula = expr.Number(fence.Mid())
	}
	if s.goal.Start[0] != nil {
		formula = s.centreOfStart()
	}
	if s.hasDomain && !fence.IsBounded() && s.goal.Start[0] == nil && err == nil {
		guess, _, err := s.fromDomain(e)
		return guess, err
	}
	guess, _, _ := s.fromFormula(formula)(e)
	return guess, err
}

// proveCarefully tries tubes of growing radius, each with a profile that suits the Jacobians on it.
func (s *solver) proveCarefully(iterates []*iterate, fence *certify.Fence, converged bool) (attempt, error) {
	const firstRadius, growth, lastRadius = 0x1p-50, 0x1p10, 0x1p-10 // relative to the size of u
	// so that a root is seen to be steep even if u is 0 everywhere
	const leastSize = 0x1p-800
	size := max(iterates[0].size, iterates[len(iterates)-1].size, leastSize)
	for _, u := range iterates {
		if err := s.prover.ExchangeHalos(u.Hi, u.Lo); err != nil {
			return attempt{}, err
		}
	}
	var best *certify.Enclosure
	var failure *certify.Failure
	try := func(candidate func(*iterate) (certify.Candidate, error)) error {
		box, failed, err := s.proveAround(iterates, fence, candidate)
		if box != nil && (best == nil || box.Width < best.Width) {
			best = box
		}
		if failure == nil && failed != nil && failed.Cause != certify.NotStable {
			failure = failed
		}
		return err
	}
	radius := firstRadius
	if !converged {
		radius = lastRadius
	}
	for ; best == nil && radius <= lastRadius; radius *= growth {
		err := try(func(u *iterate) (certify.Candidate, error) {
			v, need, err := s.equilibratedProfile(s.around(u, radius*size, fence), u)
			return certify.Candidate{Guess: &u.Guess, Profile: v, Delta: max(2*need, radius*leastSize)}, err
		})
		if err != nil {
			return attempt{}, err
		}
	}
	// Where a weak sink is all that fixes u, only a constant profile can be held in doubles.
	if best == nil || best.Width > looseSlack*size {
		err := try(func(u *iterate) (certify.Candidate, error) { return s.constantProfile(u, firstRadius*size) })
		if err != nil {
			return attempt{}, err
		}
	}
	if best != nil {
		outcome, err := s.judge(best)
		return attempt{Outcome: outcome, width: best.Width, ends: iterates}, err
	}
	outcome, err := s.explain(iterates, fence, failure, converged)
	return attempt{Outcome: outcome}, err
}

// proveAround returns neither an enclosure nor a failure if some candidate has no profile.
func (s *solver) proveAround(
	iterates []*iterate, fence *certify.Fence, candidate func(*iterate) (certify.Candidate, error),
) (*certify.Enclosure, *certify.Failure, error) {
	var ends []certify.Candidate
	for _, u := range iterates {
		c, err := candidate(u)
		if c.Profile == nil || err != nil {
			return nil, nil, err
		}
		ends = append(ends, c)
	}
	if len(ends) == 1 {
		return s.prover.Prove(ends[0], ends[0].Guess, fence)
	}
	return s.prover.ProveApart(ends[0], ends[1], fence)
}

func (s *solver) constantProfile(u *iterate, radius float64) (certify.Candidate, error) {
	v, err := s.prover.NewProfile(slices.Repeat([]float64{1}, s.slab.Len()))
	return certify.Candidate{Guess: &u.Guess, Profile: v, Delta: radius}, err
}

// around returns the region within some radius of an iterate, and within a fence.
func (s *solver) around(u *iterate, radius float64, fence *certify.Fence) certify.Region {
	box, limits := vector.NewSpan(layout.ChunkSize), vector.NewSpan(layout.ChunkSize)
	limits.Fill(fence.Ends())
	return certify.Region{Box: func(first, n int) vector.Span {
		x := box.Cut(0, n)
		vector.Scale(x, u.Values(x, first, n), interval.Point(1), interval.Interval{Lo: -radius, Hi: radius})
		vector.Meet(x, x, limits)
		return x
	}}
}

// nearby is the distance from an iterate, relative to its size, within which a cause of failure is sought.
const nearby = 1e-6

// explain says why no tube was proved.
func (s *solver) explain(
	iterates []*iterate, fence *certify.Fence, failure *certify.Failure, converged bool,
) (grid.Outcome, error) {
	rises := true
	for _, u := range iterates {
		region := s.around(u, nearby*u.size, fence)
		found, err := s.prover.Diagnose(region)
		if err != nil {
			return grid.Outcome{}, err
		}
		if failure == nil && found.Cause != certify.NotStable {
			failure = found
		}
		for first, n := range s.slab.Chunks() {
			for lane, least := range s.prover.Prime(first, region.Box(first, n)) {
				rises = rises && (s.slab.UnknownMask[first+lane] == 0 || least >= 0)
			}
		}
	}
	if failure == nil && !converged {
		var err error
		if failure, err = s.nearestJump(iterates, fence); err != nil {
			return grid.Outcome{}, err
		}
	}
	falls, err := comm.Any(s.c, !rises)
	isNear := converged || fence.Ends().IsBounded() // to a solution
	switch {
	case failure != nil && (isNear || failure.Cause == certify.SourceUndefined && s.hasDomain):
		return s.failed(failure), err
	case !falls && isNear:
		return s.unproved(reason.IllConditioned), err
	}
	return s.unproved(""), err
}

// nearestJump looks further for a jump in f, which throws the iterates from one side to the other
// so that the last may be some way off. It returns nil if there is none.
func (s *solver) nearestJump(iterates []*iterate, fence *certify.Fence) (*certify.Failure, error) {
	const growth, furthest = 10, 0.05 // so the last radius is 0.01
	for radius := growth * nearby; radius <= furthest; radius *= growth {
		for _, u := range iterates {
			found, err := s.prover.Diagnose(s.around(u, radius*u.size, fence))
			if err != nil || found.Cause == certify.SourceJumps {
				return found, err
			}
		}
	}
	return nil, nil
}
