package recheck

import "github.com/pincer/pincer/kernels/internal/arith/exact"

// A summer adds up terms over the cells, for one goroutine. Its volumes and areas
// take A(x) = xⁿ, without the full angle of 2π or 4π.
type summer struct {
	*system
	checker    *checker
	effort     effort
	lo, hi     *exact.Number // enclose the two ends of the sum; nil after a term that is not defined
	terms      int
	extents    [3]exact.Formula // the integral of A over a point's cell along each axis
	source, k  curve
	sideFluxes [3][2]curve
}

func newSummer(c *checker, s *system, e effort) *summer {
	m := &summer{system: s, checker: c, effort: e, lo: exact.Int(0), hi: exact.Int(0)}
	m.source = newCurve(s.scope, s.F)
	m.k = curve{s.k, s.kSlope}
	for axis, a := range s.Axes {
		m.extents[axis] = s.scope.Remembered(exact.Formula{Uses: 1 << axis,
			At: func(site *exact.Site) *exact.Number { return e.factor(s.cells[axis].extent(site.Halves[axis])) }})
		for end, side := range a.Sides {
			if g := side.inflow(); g != nil {
				m.sideFluxes[axis][end] = newCurve(s.scope, g)
			}
		}
	}
	return m
}

// raised returns a power of the coordinate some half steps along the axis.
func (c cells) raised(halves, power int) *exact.Number {
	if power == 0 {
		return exact.Int(1)
	}
	var site exact.Site
	site.Halves[c.axis] = halves
	return exact.Pow(c.x.At(&site), exact.Int(power))
}

// extent returns the integral of A over a point's cell [a, b]:
//
//	(b − a)·(aⁿ + aⁿ⁻¹·b + … + bⁿ)/(n + 1).
func (c cells) extent(point int) *exact.Number {
	a, b := max(point-1, 0), min(point+1, c.last)
	sum := exact.Int(0)
	for i := range c.power + 1 {
		sum = exact.Add(sum, exact.Mul(c.raised(a, i), c.raised(b, c.power-i)))
	}
	return exact.Div(exact.Mul(exact.Mul(exact.Int(b-a), c.step), sum), exact.Int(2*(c.power+1)))
}

// volume returns V of a point's cell.
func (m *summer) volume(site *exact.Site) *exact.Number {
	v := m.extents[0].At(site)
	for axis := 1; axis < len(m.Axes); axis++ {
		v = exact.Mul(v, m.extents[axis].At(site))
	}
	return v
}

// surface returns S of a face across an axis, given its centre.
func (m *summer) surface(across int, halves [3]int) *exact.Number {
	c := m.cells[across]
	s := m.effort.factor(c.raised(halves[across], c.power))
	for axis := range m.Axes {
		if axis != across {
			s = exact.Mul(s, m.extents[axis].At(&exact.Site{Halves: halves}))
		}
	}
	return s
}

// u returns the saved bounds at an unknown, and the job's value elsewhere.
func (m *summer) u(at int) *exact.Number {
	switch {
	case !m.checker.unknown[at] && m.effort == inRationals:
		value, _ := m.given(at)
		return value
	case !m.checker.unknown[at]:
		return m.checker.given[at]
	}
	lo, hi := m.checker.saved(at)
	if lo.Cmp(hi) == 0 {
		return m.effort.number(lo)
	}
	return exact.Between(lo, hi)
}

func (m *summer) hasInside(at int) bool { return m.checker.unknown[at] || m.isInside(m.index(at)) }

// ends returns those of x, or twice x if that is known exactly.
func (m *summer) ends(x *exact.Number) (lo, hi *exact.Number) {
	if x == nil || m.effort == inRationals && exact.AtMost(x, x) {
		return x, x
	}
	return m.effort.number(x.Lo()), m.effort.number(x.Hi())
}

// add adds weight·x, for a weight whose true value is not negative.
func (m *summer) add(weight, x *exact.Number) {
	lo, hi := m.ends(x)
	m.addEnds(weight, lo, hi)
}

func (m *summer) addEnds(weight, lo, hi *exact.Number) {
	m.lo = exact.Add(m.lo, exact.Mul(weight, lo))
	m.hi = exact.Add(m.hi, exact.Mul(weight, hi))
	m.terms++
}
