package multigrid

import (
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/certify"
	"github.com/pincer/pincer/kernels/interval"
)

// A profile is a v that should have J·v > 0. The box that it proves has a radius of
// about residual·maxV/minJv, for maxV/minJv estimates ‖J⁻¹‖∞.
type profile struct {
	*certify.Profile
	maxV, minJv float64 // estimates
}

// parabola returns the profile that costs nothing, or nil if a negative source′ would
// take more than half of its A·v.
func (s *solver) parabola() *profile {
	v, peak, applied := s.prover.Parabola()
	loss := s.linear.mostNegative * peak
	if v == nil || loss > applied/2 {
		return nil
	}
	return &profile{v, peak, applied - loss}
}

// A profileEquation is J·v = unit·(floor + |F(fit)|/‖F(fit)‖), for the J with the least
// derivatives on a box. Without a method to fit, the right side is constant.
type profileEquation struct {
	box   certify.Box
	floor float64
	fit   *newton
	// at, if set, is a method whose iterate is all of the box, so that its Jacobian may serve.
	at *newton
}

const (
	// fittedFloor keeps J·v well above 0 where the residual vanishes.
	fittedFloor = 1e-4
	// profileTolerance is the error that J·v may have, relative to the floor.
	profileTolerance = 0.15
	// mostRefinements limits the rounds of iterative refinement, each a solve in single precision.
	mostRefinements = 6
	// leastImage is what J·v/unit is taken to be at least, if the rounds fall short.
	leastImage = 0.1
)

// solveProfile returns nil if J is plainly no M-matrix.
func (s *solver) solveProfile(eq profileEquation) (*profile, error) {
	w := s.linear
	prime := func(first, n int) vector.Span { return vector.Thin(s.prover.Prime(first, eq.box(first, n))) }
	if eq.at == nil || !eq.at.hasJacobian() {
		reaction, _ := w.overwriteReaction()
		found, err := s.pack(reaction, prime, 1/w.unit, 0, 0)
		if err != nil {
			return nil, err
		}
		if _, err := w.cycle.SetReaction(found.largest); err != nil {
			return nil, err
		}
	}
	v := iterate{Guess: certify.Guess{Hi: vector.Make[float64](s.slab.Len())}}
	tolerance, peak := profileTolerance*eq.floor, 0.0
	for round := 0; ; round++ {
		candidate, err := s.prover.NewProfile(v.Hi)
		if err != nil {
			return nil, err
		}
		// The equation's residual, over unit.
		rightSide, _ := w.overwriteRightSide()
		found, err := s.pack(rightSide, func(first, n int) vector.Span {
			image := s.scratch[1].Cut(0, n)
			vector.Mul(image, prime(first, n), vector.Thin(v.Hi[first:]))
			vector.Add(image, image, vector.Thin(s.prover.ApplyToProfile(candidate, first, n)))
			if eq.fit != nil {
				f := s.prover.Residual(&eq.fit.u.Guess, first, n)
				vector.Abs(f, f)
				vector.AddScaled(image, vector.Thin(f.Hi()), interval.Point(-w.unit/eq.fit.residual.bound()), image)
			}
			return image
		}, -1/w.unit, 0, eq.floor)
		if err != nil || found.largest <= tolerance || round == mostRefinements {
			// A fitted J·v is small only where the residual is, so for the radius it counts as about unit too.
			return &profile{candidate, peak, w.unit * max(1-found.largest, leastImage)}, err
		}
		// It aims a little lower, since the residual in single precision is optimistic.
		_, definite, err := w.cycle.Solve(0.8*tolerance, mostCycles, func(alpha float64, p []float32) {
			_, peak = v.add(w.own, alpha, w.inSlabOrder(p))
		})
		if !definite || err != nil {
			return nil, err
		}
		if peak, err = maxOverRanks(s.c, peak); err != nil {
			return nil, err
		}
	}
}

// guessProfile is a certify.ProfileGuesser.
func (s *solver) guessProfile(box certify.Box) (*certify.Profile, error) {
	v, err := s.solveProfile(profileEquation{box: box, floor: 1})
	if v == nil {
		return nil, err
	}
	return v.Profile, err
}
