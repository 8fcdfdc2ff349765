package multigrid

import (
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/certify"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/kernels/interval"
)

// A profile is a v that should have J·v > 0. The box that it proves has a radius of
// about residual·maxV/minJv, for maxV/minJv estimates ‖J⁻¹‖∞.
type profile struct {
	*certify.Profile
	maxV, minJv float64 // estimates
	// replaceable says that a profile which is fitted to the residual's bands may take its place.
	replaceable bool
}

// parabola returns the profile that costs nothing, or nil if a negative source′ would
// take more than half of its A·v.
func (s *solver) parabola() *profile {
	v, peak, applied := s.prover.Parabola()
	loss := s.linear.mostNegative * peak
	if v == nil || loss > applied/2 {
		return nil
	}
	return &profile{v, peak, applied - loss, s.bands != nil && !s.system.Problem.Ranged}
}

// A profileEquation is J·v = unit·(floor + |F(fit)|/‖F(fit)‖), for the J with the least
// derivatives on a box. Without a method to fit, the right side is constant.
type profileEquation struct {
	region certify.Region
	floor  float64
	fit    *newton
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
	if err := s.adaptCycle(); err != nil {
		return nil, err
	}
	if eq.at == nil || !eq.at.hasJacobian() {
		if err := s.loadJacobianOn(eq.region); err != nil {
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
			if round == 0 { // v is 0
				image.Fill(interval.Interval{})
			} else {
				image, _ = s.image(eq.region, candidate, v.Hi, first, n)
			}
			if eq.fit != nil {
				f := s.prover.Residual(&eq.fit.u.Guess, first, n)
				vector.Abs(f, f)
				vector.AddScaled(image, vector.Thin(f.Hi()), interval.Point(-w.unit/eq.fit.residual.bound()), image)
			}
			return image
		}, -1/w.unit, 0, eq.floor)
		if err != nil || found.largest <= tolerance || round == mostRefinements {
			// A fitted J·v is small only where the residual is, so for the radius it counts as about unit too.
			return &profile{candidate, peak, w.unit * max(1-found.largest, leastImage), false}, err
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

// loadJacobianOn loads the J with the least derivatives on a region.
func (s *solver) loadJacobianOn(region certify.Region) error {
	w := s.linear
	rows := func(first, n int) (*slab.Around, []float64) {
		j := s.prover.Linearise(region, first, n)
		return j.Couplings, j.Reaction
	}
	if s.system.Facts.Quasilinear {
		_, _, err := s.loadGeneral(w, rows)
		return err
	}
	reaction, _ := w.overwriteReaction()
	found, err := s.pack(reaction, func(first, n int) vector.Span {
		_, least := rows(first, n)
		return vector.Thin(least)
	}, 1/w.unit, 0, 0)
	if err == nil {
		_, err = w.cycle.SetReaction(found.largest)
	}
	return err
}

// image returns a chunk of J·v as the proof will bound it, for a profile and its values.
func (s *solver) image(
	region certify.Region, v *certify.Profile, values []float64, first, n int,
) (vector.Span, certify.Linearisation) {
	image, j := s.scratch[1].Cut(0, n), s.prover.Linearise(region, first, n)
	vector.Mul(image, vector.Thin(j.Reaction), vector.Thin(values[first:]))
	vector.Add(image, image, vector.Thin(s.prover.ApplyToProfile(v, j)))
	return image, j
}

// guessProfile is a certify.ProfileGuesser. For a wide region, which comes second, it takes more care.
func (s *solver) guessProfile(region certify.Region) (*certify.Profile, error) {
	if region.IsWide || s.system.Facts.Quasilinear {
		v, _, err := s.equilibratedProfile(region, nil)
		return v, err
	}
	v, err := s.solveProfile(profileEquation{region: region, floor: 1})
	if v == nil {
		return nil, err
	}
	return v.Profile, err
}
