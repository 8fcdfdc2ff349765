package vcycle

import (
	"math"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/internal/arith/approx"
	"github.com/pincer/pincer/kernels/internal/arith/exactsum"
)

// biconjugate is the state of BiCGSTAB (van der Vorst, 1992), with the cycle M as its preconditioner:
//
//	v = J·M·p;   α = r̂·r/r̂·v;   x += α·M·p;   r −= α·v;
//	t = J·M·r;   ω = t·r/t·t;   x += ω·M·r;   r −= ω·t;
//	p = r + β·(p − ω·v),   β = (r̂·r/the r̂·r before)·α/ω.
type biconjugate struct {
	shadow, p, v, t, sum *array // shadow is r̂, the first residual; sum is x
	products
}

// solveGeneral is Solve for a system that is not symmetric. It also stops if the method breaks down.
func (s *Solver) solveGeneral(
	target float64, most int, step func(alpha float64, p []float32),
) (cycles int, definite bool, err error) {
	l := s.top
	if l.direct != nil { // the residual of its step is only the rounding to single precision
		cycles, err = s.Cycle(1)
		step(1, s.Solution())
		return cycles, true, err
	}
	if s.bicg == nil {
		s.bicg = &biconjugate{l.c.like(), l.c.like(), l.c.like(), l.c.like(), l.c.like(), newProducts()}
	}
	g, r := s.bicg, l.r
	s.step = g.sum
	clear(g.sum.Data)
	copy(g.shadow.Data, r.Data)
	copy(g.p.Data, r.Data)

	// halfStep adds length·M·direction to x, for a length that is a quotient of dot products with J·M·direction.
	halfStep := func(direction, image *array, length func() (float64, error)) (_ float64, done bool, err error) {
		if err := s.precondition(direction, image); err != nil {
			return 0, true, err
		}
		cycles++
		alpha, err := length()
		if err != nil || alpha == 0 || !(math.Abs(alpha) < math.MaxFloat32) {
			return 0, true, err
		}
		left, err := s.advance(float32(alpha), image)
		step(float64(float32(alpha)), s.from(l.e, l.rhsOwned.Lo-1))
		return alpha, err != nil || !(left > target) || cycles >= most, err
	}
	rho, _, err := s.dots(g.shadow, r, nil)
	if err != nil {
		return 0, true, err
	}
	for {
		alpha, done, err := halfStep(g.p, g.v, func() (float64, error) {
			shadowV, _, err := s.dots(g.shadow, g.v, nil)
			return rho / shadowV, err
		})
		if done {
			return cycles, true, err
		}
		omega, done, err := halfStep(r, g.t, func() (float64, error) {
			tr, tt, err := s.dots(g.t, r, g.t)
			return tr / tt, err
		})
		if done {
			return cycles, true, err
		}
		before := rho
		rho, _, err = s.dots(g.shadow, r, nil)
		if err != nil {
			return cycles, true, err
		}
		for k := l.rhsOwned.Lo; k < l.rhsOwned.Hi; k++ {
			approx.Axpy(g.p.layer(k), float32(-omega), g.v.layer(k), g.p.layer(k))
			approx.Axpy(g.p.layer(k), float32(rho/before*alpha/omega), g.p.layer(k), r.layer(k))
		}
	}
}

// precondition sets e = M·direction and image = J·e.
func (s *Solver) precondition(direction, image *array) error {
	l, r := s.top, s.top.r
	l.r = direction
	err := l.vCycle()
	l.r = r
	for k := l.rhsOwned.Lo; k < l.rhsOwned.Hi; k++ {
		l.apply(image, l.c, l.e, k)
	}
	return err
}

// advance is x += α·e and r −= α·image. It returns the greatest size in r.
func (s *Solver) advance(alpha float32, image *array) (float64, error) {
	l, left := s.top, []float64{0}
	for k := l.rhsOwned.Lo; k < l.rhsOwned.Hi; k++ {
		approx.Axpy(s.bicg.sum.layer(k), alpha, l.e.layer(k), s.bicg.sum.layer(k))
		left[0] = max(left[0], float64(approx.Axpy(l.r.layer(k), -alpha, image.layer(k), l.r.layer(k))))
	}
	err := comm.AllReduce(s.c, left, comm.Max)
	return left[0], err
}

// dots returns a·b, and a·c unless c is nil.
func (s *Solver) dots(a, b, c *array) (withB, withC float64, err error) {
	var ab, ac exactsum.Sum
	for k := s.top.rhsOwned.Lo; k < s.top.rhsOwned.Hi; k++ {
		ab.Add(s.bicg.dot(a.layer(k), b.layer(k)))
		if c != nil {
			ac.Add(s.bicg.dot(a.layer(k), c.layer(k)))
		}
	}
	err = exactsum.AllReduce(s.c, &ab, &ac)
	return ab.Float(), ac.Float(), err
}
