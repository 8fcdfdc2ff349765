package enclose

import (
	"fmt"

	"github.com/pincer/pincer/jobs/internal/result"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/interval"
)

// warnOfPointsOutside warns once of the points of output.at that the shape leaves out. The result has their values.
func (t *equationTask) warnOfPointsOutside(r *result.Result) {
	var outside []int
	for i, point := range t.output.At {
		if isOutside(t.system.Problem, point) {
			outside = append(outside, i)
		}
	}
	if outside == nil {
		return
	}
	others := ""
	if len(outside) > 1 {
		others = fmt.Sprintf(" (%d points are outside in all)", len(outside))
	}
	r.Warnings = append(r.Warnings, fmt.Sprintf("output.at: the point of %s is outside grid.inside, so it has the value "+
		"of boundary.all and not the solution's; move it into the shape%s", valueLabel(r.At[outside[0]].Point), others))
}

// isOutside reports whether the shape leaves out all that is near a point. On its edge, the value is still the solution's.
func isOutside(p *grid.Problem, point []*expr.Node) bool {
	const nearness = 0x1p-40 // of an axis's length
	if p.Inside == nil {
		return false
	}
	var near coordinateBox
	for axis, a := range p.Axes {
		whole := a.From.Value.Hull(a.To.Value)
		reach := interval.Interval{Lo: -nearness * whole.Width(), Hi: nearness * whole.Width()}
		near[axis] = point[axis].Value.Add(reach).Intersect(whole)
	}
	truth, defined := expr.Enclose(p.Inside, near)
	return defined && truth == interval.Point(0)
}

// A coordinateBox has an interval for each of x, y and z.
type coordinateBox [3]interval.Interval

// At implements expr.Box.
func (b coordinateBox) At(v expr.Var) (interval.Interval, bool) {
	if v > grid.Z {
		return interval.Entire(), false
	}
	return b[v-grid.X], true
}
