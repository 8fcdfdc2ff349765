package recheck

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/pincer/pincer/kernels/internal/arith/exact"
)

// A summand returns what adds the terms of one point to a summer.
type summand func(m *summer) (add func(at int))

// checkSums tests that the weighted mean, the integrals and the fluxes follow from the saved arrays.
func (c *checker) checkSums() *Failure {
	if mean := c.claims.Mean; c.AreaPower > 0 && !(isFinite(mean) && c.encloses([2]float64{}, deviation(mean))) {
		return unproved("mean", mean)
	}
	for _, name := range slices.Sorted(maps.Keys(c.claims.Integrals)) {
		what, claim := fmt.Sprintf("integral %.60q", name), c.claims.Integrals[name]
		switch {
		case c.Integrands[name] == nil:
			return unasked(what)
		case !c.encloses(claim, integral(name)):
			return unproved(what, claim)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(c.claims.Fluxes)) {
		what, claim := fmt.Sprintf("flux %.60q", name), c.claims.Fluxes[name]
		switch terms := c.flux(name); {
		case terms == nil:
			return unasked(what)
		case !c.encloses(claim, terms):
			return unproved(what, claim)
		}
	}
	return nil
}

// deviation has the ends Σ V·(lower − mean₀) and Σ V·(upper − mean₁). The bounds on the mean
// hold if the first is not negative, and the second is not positive.
func deviation(mean [2]float64) summand {
	return func(m *summer) func(int) {
		least, most := m.effort.factor(exact.Double(mean[0])), m.effort.factor(exact.Double(mean[1]))
		return func(at int) {
			if m.hasInside(at) {
				lo, hi := m.ends(m.u(at))
				m.addEnds(m.volume(siteOf(m.index(at))), exact.Sub(lo, least), exact.Sub(hi, most))
			}
		}
	}
}

// integral is Σ V·g over the inside points.
func integral(name string) summand {
	return func(m *summer) func(int) {
		g := newCurve(m.scope, m.Integrands[name])
		return func(at int) {
			if m.hasInside(at) {
				site := siteOf(m.index(at))
				m.add(m.volume(site), g.over(site.Halves, m.u(at), m.effort))
			}
		}
	}
}

// flux returns nil if the problem has no side of that name.
func (p *Problem) flux(name string) summand {
	switch side := slices.Index(sideNames[:2*len(p.Axes)], name); {
	case side >= 0:
		return func(m *summer) func(int) { return func(at int) { m.addSideFlux(at, side/2, side%2) } }
	case name == shapeName && p.Inside != nil:
		return func(m *summer) func(int) { return m.addShapeFlux }
	}
	return nil
}

// encloses reports whether a sum has terms, and is proved to be within a claim. It takes no more effort than it needs.
func (c *checker) encloses(claim [2]float64, terms summand) bool {
	for e := plain; e <= inRationals; e++ {
		if lo, hi, count := c.sum(terms, e); count > 0 && covers(claim, lo, hi) {
			return true
		}
	}
	return false
}

// sum encloses the two ends of a sum, with the geometry's full angle, and counts its terms.
func (c *checker) sum(terms summand, e effort) (lo, hi *exact.Number, count int) {
	var summers []*summer
	add := map[*system]func(int){}
	for _, s := range c.systems {
		m := newSummer(c, s, e)
		summers = append(summers, m)
		add[s] = terms(m)
	}
	c.each(func(s *system, at int) *Failure {
		add[s](at)
		return nil
	})
	lo, hi = exact.Int(0), exact.Int(0)
	for _, m := range summers {
		lo, hi, count = exact.Add(lo, m.lo), exact.Add(hi, m.hi), count+m.terms
	}
	if c.AreaPower == 0 {
		return lo, hi, count
	}
	angle := exact.Mul(exact.Int(2*c.AreaPower), exact.Pi())
	return exact.Mul(angle, lo), exact.Mul(angle, hi), count
}

func isFinite(claim [2]float64) bool {
	return math.Abs(claim[0]) <= math.MaxFloat64 && math.Abs(claim[1]) <= math.MaxFloat64
}

// covers reports whether a claim is finite, and claim₀ ≤ lo and hi ≤ claim₁ are proved.
func covers(claim [2]float64, lo, hi *exact.Number) bool {
	return isFinite(claim) && exact.AtMost(exact.Double(claim[0]), lo) && exact.AtMost(hi, exact.Double(claim[1]))
}
