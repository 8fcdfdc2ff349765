package recheck

import (
	"fmt"
	"math"

	"github.com/pincer/pincer/kernels/internal/arith/exact"
)

// checkLabels tests that the domain and the coordinates of grid points are those of the problem.
func (c *checker) checkLabels() *Failure {
	s := c.systems[0]
	if domain := c.claims.Domain; domain != nil && !s.hasDomain(domain) {
		return &Failure{Message: fmt.Sprintf("the domain, %v, is not that of the job", domain)}
	}
	for _, label := range c.claims.Labels {
		var point []*exact.Number
		for axis := range c.Axes {
			point = append(point, s.coordinate(axis, c.index(label.Offset)[axis]))
		}
		if !c.labels(label.Point, point) {
			return c.fail(label.Offset, "the coordinates %v are not those of the job", label.Point)
		}
	}
	return nil
}

func (s *system) coordinate(axis, index int) *exact.Number { return s.cells[axis].raised(2*index, 1) }

func (s *system) hasDomain(domain [][2]float64) bool {
	if len(domain) != len(s.Axes) {
		return false
	}
	for axis, a := range s.Axes {
		if !a.labels(domain[axis][0], s.coordinate(axis, 0)) || !a.labels(domain[axis][1], s.coordinate(axis, a.Points+1)) {
			return false
		}
	}
	return true
}

func (p *Problem) labels(label []float64, point []*exact.Number) bool {
	if len(label) != len(point) {
		return false
	}
	for axis, x := range point {
		if !p.Axes[axis].labels(label[axis], x) {
			return false
		}
	}
	return true
}

// labels reports whether a double is the nearest to some number within the slack of x.
// A subnormal label may have been rounded twice.
func (a Axis) labels(label float64, x *exact.Number) bool {
	if x == nil || !isFinite([2]float64{label, a.Slack}) {
		return false
	}
	halfWay := func(toward float64) *exact.Number {
		return exact.Div(exact.Add(exact.Double(label), exact.Double(math.Nextafter(label, toward))), exact.Int(2))
	}
	slack := exact.Add(exact.Double(a.Slack), exact.Double(math.SmallestNonzeroFloat64))
	return !exact.Less(exact.Add(x, slack), halfWay(-math.MaxFloat64)) &&
		!exact.Less(halfWay(math.MaxFloat64), exact.Sub(x, slack))
}
