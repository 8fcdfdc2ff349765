package multigrid

import (
	"math"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/internal/arith/approx"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/certify"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/kernels/interval"
)

// An end says which solution an iterate is after, where parameters have ranges:
// the share of F's upper end in the equation that it solves.
type end float64

const (
	upperEnd end = 0 // the least F has the greatest solution
	middle   end = 0.5
	lowerEnd end = 1
)

// of returns the value in x that suits the end.
func (e end) of(x interval.Interval) float64 {
	switch e {
	case lowerEnd:
		return x.Lo
	case upperEnd:
		return x.Hi
	}
	return x.Mid()
}

// An iterate is a guess on its way to a solution. Its numbers are the greatest
// over all ranks.
type iterate struct {
	certify.Guess
	end end

	size, floor float64 // of u, and what that is taken to be at least
	residual    float64 // of F; +Inf if that is undefined somewhere
	noise       float64 // the width of F's enclosure
	step        float64 // of the last change
	drift       float64 // of all changes since the Jacobian was taken
	conjugate   bool    // one cycle for each step is not enough

	best               float64 // the least residual so far
	steps, slow, wrong int     // Newton steps; those since the last real gain; those with an indefinite Jacobian
	exhausted, lost    bool    // rounding stops it; it does not converge
}

// setGiven stores the boundary values in a fresh guess, and measures it.
func (s *solver) setGiven(it *iterate) error {
	given := 0.0
	err := s.EachGiven(func(at int, value interval.Interval) { it.Hi[at], given = it.end.of(value), max(given, value.Mag()) })
	if err = slab.Agree(s.c, err); err != nil {
		return err
	}
	it.step, it.best = math.Inf(1), math.Inf(1)
	size, zeros := []float64{0, given}, make([]float32, slab.Width)
	slab.Split(0, len(it.Hi), func(first, n int) bool {
		_, largest := approx.Correct(it.Hi[first:first+n], 0, zeros)
		size[0] = max(size[0], largest)
		return true
	})
	if err := comm.AllReduce(s.c, size, comm.Max); err != nil {
		return err
	}
	it.size, it.floor = size[0], max(size[1], 0x1p-60*size[0])
	return s.measure(it)
}

// measure makes the iterate's residual the cycle's right side.
func (s *solver) measure(it *iterate) error {
	if err := s.Share(it.Hi, it.Lo); err != nil {
		return err
	}
	for expected := it.residual; ; expected = it.residual {
		s.packed, s.rScale = it, powerOfTwo(expected)
		found, err := s.packResidual(it, (float64(it.end)-1)/s.rScale, -float64(it.end)/s.rScale)
		if it.residual = found.largest * s.rScale; found.undefined {
			it.residual = math.Inf(1)
		}
		if it.end == middle {
			it.noise = found.width
		}
		inRange := found.largest < 1e8 && (found.largest > 1e-8 || found.largest == 0)
		if err != nil || found.undefined || inRange || powerOfTwo(it.residual) == s.rScale {
			return err
		}
	}
}

// packResidual stores wLo·lo + wHi·hi for the ends of F. While the iterate is one
// double, constant weights need no intervals: its own rounding is far larger.
func (s *solver) packResidual(it *iterate, wLo, wHi float64) (sizes, error) {
	if it.Lo != nil || !s.Uniform() || s.Dim == 1 || s.Problem.Ranged {
		return s.pack(s.linear.R(), func(first, n int) vector.Span { return s.Residual(&it.Guess, first, n) }, wLo, wHi, 0)
	}
	var w [3]float64
	for axis, weight := range s.Weights[:s.Dim] {
		w[axis] = (wLo + wHi) * weight.Value.Mid()
	}
	r, u := s.linear.R(), it.Hi
	scale, _ := slab.Factor(s.System.Source)
	wLo, wHi = wLo*scale.Mid(), wHi*scale.Mid()
	found, err := s.survey(func(at, n int) (largest, lowest, width float64, undefined bool) {
		_, f := s.Source(at, vector.Thin(u[at:at+n]))
		dst, free, d := r[at:at+n], s.Free[at:], s.Rows.Neighbours(at)
		if s.Dim == 2 {
			return approx.PackResidual4(dst, free, f, wLo, wHi, u[at:], w[0], u[at+d[0]:], u[at+d[1]:], w[1], u[at+d[2]:], u[at+d[3]:])
		}
		return approx.PackResidual6(dst, free, f, wLo, wHi, u[at:], w[0], u[at+d[0]:], u[at+d[1]:], w[1], u[at+d[2]:], u[at+d[3]:],
			w[2], u[at+d[4]:], u[at+d[5]:])
	})
	found.width *= scale.Mag()
	return found, err
}

// move adds alpha times one of the cycle's arrays to the iterate, and returns
// the sizes of the step and the result on this rank.
func (s *solver) move(it *iterate, alpha float64, p []float32) (step, size float64) {
	first, end := s.ownRange()
	if first == end {
		return 0, 0
	}
	if alpha *= s.rScale / s.unit; it.Lo == nil {
		return approx.Correct(it.Hi[first:end], alpha, p[s.skip+first:])
	}
	return approx.CorrectPair(it.Hi[first:end], it.Lo[first:], anchor(it), alpha, p[s.skip+first:])
}

// anchor is so far above u that a sum of six differences of its multiples is exact.
func anchor(it *iterate) float64 { return 24 * powerOfTwo(it.size) }

// split gives the iterate a second double at every point. In one, F cannot get
// below the rounding of u times the weights.
func (s *solver) split(it *iterate) error {
	it.Lo = vector.Make[float64](len(it.Hi))
	zeros := make([]float32, slab.Width)
	slab.Split(0, len(it.Hi), func(first, n int) bool {
		approx.CorrectPair(it.Hi[first:first+n], it.Lo[first:], anchor(it), 0, zeros)
		return true
	})
	it.slow = 0
	return s.measure(it)
}

// linearise takes the Jacobian at the iterate, by differences: those follow the
// iterate's end of a range, and give a usable slope where f has none.
func (s *solver) linearise(it *iterate) (definite bool, err error) {
	h := 0x1p-27 * powerOfTwo(it.size)
	factor, _ := slab.Factor(s.System.Source)
	side := func(values vector.Span) vector.Span {
		if values = values.Facing(factor); it.end == upperEnd {
			return vector.Thin(values.Lo())
		}
		return vector.Thin(values.Hi())
	}
	rise := func(first, n int) vector.Span {
		u, moved, difference := vector.Thin(it.Hi[first:first+n]), s.scratch[0].Cut(0, n), s.scratch[1].Cut(0, n)
		_, values := s.Source(first, u)
		copy(difference.Lo(), side(values).Lo())
		vector.Scale(moved, u, interval.Point(1), interval.Point(h))
		_, values = s.Source(first, vector.Thin(moved.Hi()))
		vector.Sub(difference, side(values), vector.Thin(difference.Lo()))
		return difference
	}
	found, err := s.pack(s.linear.C(), rise, 0, factor.Mid()/h/s.unit, 0)
	if s.linearised, s.lowest, s.largest, it.drift = it, found.lowest*s.unit, found.largest, 0; err != nil {
		return false, err
	}
	return s.linear.Linearise(s.largest)
}

// convexify turns the sign of the negative derivatives. Steps then lead away
// from unstable solutions instead of toward them.
func (s *solver) convexify() error {
	c := s.linear.C()
	for i, x := range c {
		c[i] = max(x, -x)
	}
	s.linearised = nil
	_, err := s.linear.Linearise(s.largest)
	return err
}
