package multigrid

import (
	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/certify"
	"github.com/pincer/pincer/kernels/interval"
)

// A profile is a v with J·v > 0, it is hoped.
type profile struct {
	*certify.Profile
	peak, least float64 // about the greatest v and the least J·v
}

// parabola returns the profile that costs nothing, or nil if it would not do.
func (s *solver) parabola() *profile {
	v, peak, bend := s.Parabola()
	if v == nil || s.lowest*peak > bend/2 {
		return nil
	}
	return &profile{v, peak, bend - s.lowest*peak}
}

// hull is the box between the iterates.
func (s *solver) hull(first, n int) vector.Span {
	x := s.scratch[0].Cut(0, n)
	vector.Hull(x, s.Free[first:], vector.Thin(s.iterates[0].Hi[first:]), vector.Thin(s.iterates[len(s.iterates)-1].Hi[first:]))
	return x
}

// solveProfile solves J·v = 1 roughly, for the J with the least derivatives on a
// box. It returns nil if J is plainly no M-matrix. If thin is set, the box is the
// one iterate, whose Jacobian the cycle may have already. With an iterate to fit,
// the right side is instead the size of its residual, scaled to 1, plus a floor.
func (s *solver) solveProfile(box certify.Box, thin bool, fit *iterate) (*profile, error) {
	const mostRounds = 6
	floor := 1.0
	if fit != nil {
		floor = 1e-4
	}
	tolerance := 0.15 * floor
	prime := func(first, n int) vector.Span { return vector.Thin(s.Prime(first, box(first, n))) }
	if !thin || s.linearised == nil {
		s.linearised = nil
		found, err := s.pack(s.linear.C(), prime, 1/s.unit, 0, 0)
		if err != nil {
			return nil, err
		}
		if _, err := s.linear.Linearise(found.largest); err != nil {
			return nil, err
		}
	}
	s.packed, s.rScale = nil, s.unit
	v, peak := &iterate{Guess: certify.Guess{Hi: vector.Make[float64](s.Len())}}, []float64{0}
	for round := 0; ; round++ {
		shape, err := s.NewProfile(v.Hi)
		if err != nil {
			return nil, err
		}
		found, err := s.pack(s.linear.R(), func(first, n int) vector.Span {
			image := s.scratch[1].Cut(0, n)
			vector.Mul(image, prime(first, n), vector.Thin(v.Hi[first:]))
			vector.Add(image, image, vector.Thin(s.Bend(shape, first, n)))
			if fit != nil {
				r := s.Residual(&fit.Guess, first, n)
				vector.Abs(r, r)
				scale := interval.Point(-s.unit / (fit.residual + fit.noise))
				vector.AddScaled(image, vector.Thin(r.Hi()), scale, image)
			}
			return image
		}, -1/s.unit, 0, floor)
		if err != nil || found.largest <= tolerance || round == mostRounds {
			return &profile{shape, peak[0], s.unit * max(1-found.largest, 0.1)}, err
		}
		_, definite, err := s.linear.Solve(0.8*tolerance, mostCycles, func(alpha float64, p []float32) { _, peak[0] = s.move(v, alpha, p) })
		if err == nil {
			err = comm.AllReduce(s.c, peak, comm.Max)
		}
		if !definite || err != nil {
			return nil, err
		}
	}
}
