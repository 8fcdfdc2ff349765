package recheck

import (
	"fmt"

	"github.com/pincer/pincer/kernels/internal/arith/exact"
)

// checkValues tests that the values between points are those asked for, and follow from the saved arrays.
func (c *checker) checkValues() *Failure {
	if len(c.claims.At) != len(c.At) {
		const format = "the result has %d points under at, and output.at of the job has %d"
		return &Failure{Message: fmt.Sprintf(format, len(c.claims.At), len(c.At))}
	}
	m := newSummer(c, c.systems[0], inRationals)
	for i, value := range c.claims.At {
		var point, steps []*exact.Number
		for axis, typed := range c.At[i] {
			x := m.scope.Compile(typed).At(&exact.Site{})
			point = append(point, x)
			steps = append(steps, exact.Div(exact.Sub(x, m.coordinate(axis, 0)), m.steps[axis]))
		}
		if !c.labels(value.Point, point) {
			const format = "point %d under at is %v, which is not that of output.at"
			return &Failure{Message: fmt.Sprintf(format, i+1, value.Point)}
		}
		if !m.interpolantIsIn(value.Bounds, steps, nil) {
			return unproved(fmt.Sprint("value at ", value.Point), value.Bounds)
		}
	}
	return nil
}

// interpolantIsIn tests a claim for all t = (x − a)/h in their enclosures, of which the first are fixed already.
// Along each axis the interpolant is linear between whole t, so it has its extremes at those or at the ends.
func (m *summer) interpolantIsIn(claim [2]float64, steps, fixed []*exact.Number) bool {
	axis := len(fixed)
	if axis == len(steps) {
		lo, hi := m.interpolate(fixed, 0)
		return covers(claim, lo, hi)
	}
	t := exact.Min(exact.Max(steps[axis], exact.Int(0)), exact.Int(m.Axes[axis].Points+1))
	if t == nil {
		return false
	}
	knots := []*exact.Number{t}
	if !exact.AtMost(t, t) {
		knots = []*exact.Number{m.effort.number(t.Lo()), m.effort.number(t.Hi())}
		for i := wholePart(knots[0]) + 1; i <= wholePart(knots[1]); i++ {
			knots = append(knots, exact.Int(i))
		}
	}
	for _, knot := range knots {
		if !m.interpolantIsIn(claim, steps, append(fixed[:axis:axis], knot)) {
			return false
		}
	}
	return true
}

// wholePart returns ⌊t⌋ for an exact t ≥ 0.
func wholePart(t *exact.Number) int {
	i, _ := t.Lo().Int64()
	return int(i)
}

// interpolate returns the interpolants of the lower and the upper bounds along the first axes, from an offset on:
//
//	u(t) = u_i + (t − i)·(u_{i+1} − u_i),   i = ⌊t⌋.
func (m *summer) interpolate(steps []*exact.Number, at int) (lo, hi *exact.Number) {
	if len(steps) == 0 {
		return m.ends(m.u(at))
	}
	axis := len(steps) - 1
	i := min(wholePart(steps[axis]), m.Axes[axis].Points)
	way := exact.Sub(steps[axis], exact.Int(i))
	mix := func(a, b *exact.Number) *exact.Number { return exact.Add(a, exact.Mul(way, exact.Sub(b, a))) }
	lo, hi = m.interpolate(steps[:axis], at+i*m.stride(axis))
	nextLo, nextHi := m.interpolate(steps[:axis], at+(i+1)*m.stride(axis))
	return mix(lo, nextLo), mix(hi, nextHi)
}
