package enclose

import (
	"fmt"
	"math"
	"slices"

	"github.com/pincer/pincer/jobs/report"
	"github.com/pincer/pincer/kernels/grid"
)

// A sketch keeps enough of the bounds to draw them: of a line, of a plane, or of
// the three planes through the middle of a box.
type sketch struct {
	system *grid.System
	next   grid.Point // to be taken
	views  []*view
	// logarithmic draws widths by their decades, of which they span many near a corner. Those of given
	// values are then left out: they are rounding, and would take up most of the scale.
	logarithmic bool
}

// A view has a cell for each few points along two axes, with the hull of their
// bounds and their greatest width.
type view struct {
	axes, cells  [2]int
	fixed        int // the axis that it cuts through the middle
	lo, hi, wide []float64
}

// The most cells along an axis.
const (
	cellsOnLine  = 1000
	cellsOnPlane = 360
)

func newSketch(system *grid.System, logarithmic bool) *sketch {
	s := &sketch{system: system, logarithmic: logarithmic}
	s.addView([2]int{0, 1}, 2)
	if system.Dim == 3 {
		s.addView([2]int{0, 2}, 1)
		s.addView([2]int{1, 2}, 0)
	}
	return s
}

func (s *sketch) addView(axes [2]int, fixed int) {
	most := cellsOnPlane
	if s.system.Dim == 1 {
		most = cellsOnLine
	}
	v := &view{axes: axes, fixed: fixed}
	for i, axis := range axes {
		v.cells[i] = min(s.system.Points[axis].Len(), most)
	}
	blank := slices.Repeat([]float64{math.NaN()}, v.cells[0]*v.cells[1])
	v.lo, v.hi, v.wide = blank, slices.Clone(blank), slices.Clone(blank)
	s.views = append(s.views, v)
}

// add widens the cell of a point to hold its bounds, and the width to draw for them.
func (v *view) add(all grid.Box, p grid.Point, lo, hi, width float64) {
	along := func(i int) int { return p[v.axes[i]] * v.cells[i] / all[v.axes[i]].Hi }
	cell := along(1)*v.cells[0] + along(0)
	if math.IsNaN(v.lo[cell]) {
		v.lo[cell], v.hi[cell], v.wide[cell] = lo, hi, 0
	}
	v.lo[cell] = min(v.lo[cell], lo)
	v.hi[cell] = max(v.hi[cell], hi)
	v.wide[cell] = max(v.wide[cell], width)
}

func (s *sketch) middle(axis int) int { return (s.system.Points[axis].Hi - 1) / 2 }

func (s *sketch) hasShape() bool { return s.system.Inside != nil && s.system.Dim > 1 }

// take is a rowSink. In a shape, it leaves out the points outside.
func (s *sketch) take(lo, hi []float64, unknown []byte) {
	all := s.system.Points
	for _, v := range s.views {
		middle := s.middle(v.fixed)
		if v.fixed > 0 && s.next[v.fixed] != middle { // the row misses the plane
			continue
		}
		for i := range lo {
			p := grid.Point{s.next[0] + i, s.next[1], s.next[2]}
			width := hi[i] - lo[i]
			if s.logarithmic && unknown[i] == 0 {
				width = 0
			}
			if p[v.fixed] == middle && (unknown[i] != 0 || !s.hasShape()) {
				v.add(all, p, lo[i], hi[i], width)
			}
		}
	}
	s.next[0] += len(lo)
	for axis := 0; axis < 2 && s.next[axis] == all[axis].Hi; axis++ {
		s.next[axis], s.next[axis+1] = 0, s.next[axis+1]+1
	}
}

func (s *sketch) ends(axis int) [2]float64 {
	a := s.system.Problem.Axes[axis]
	return [2]float64{a.From.Value.Mid(), a.To.Value.Mid()}
}

func (s *sketch) coordinate(axis int, fraction float64) float64 {
	ends := s.ends(axis)
	return ends[0] + fraction*(ends[1]-ends[0])
}

func (s *sketch) figures() (figures []report.Figure) {
	if s.system.Dim == 1 {
		v := s.views[0]
		x := make([]float64, len(v.lo))
		for i := range x {
			x[i] = s.coordinate(0, float64(i)/float64(len(x)-1))
		}
		widthAxes := report.Axes{X: "x", Y: "upper − lower", LogY: s.logarithmic}
		return []report.Figure{
			{Caption: "The bounds on u", SVG: report.Band(report.Axes{X: "x", Y: "u"}, x, v.lo, v.hi)},
			{Caption: "Their width", SVG: report.Curves(widthAxes, report.Series{X: x, Y: v.wide})},
		}
	}
	for _, v := range s.views {
		where, axes := "", report.Axes{X: axisNames[v.axes[0]], Y: axisNames[v.axes[1]]}
		if s.system.Dim == 3 {
			fraction := float64(s.middle(v.fixed)) / float64(s.system.Points[v.fixed].Hi-1)
			where = fmt.Sprintf(", at %s = %.4g", axisNames[v.fixed], s.coordinate(v.fixed, fraction))
		}
		plane := report.Plane{Columns: v.cells[0], X: s.ends(v.axes[0]), Y: s.ends(v.axes[1])}
		plane.Values, plane.Outside = make([]float64, len(v.lo)), make([]bool, len(v.lo))
		for i := range v.lo {
			plane.Values[i] = v.lo[i]/2 + v.hi[i]/2
			plane.Outside[i] = s.hasShape() && math.IsNaN(v.lo[i])
		}
		figures = append(figures, report.Figure{Caption: "u, between its bounds" + where, SVG: report.Heat(axes, plane)})
		caption := "The width of the bounds"
		copy(plane.Values, v.wide)
		if s.logarithmic {
			caption += ", as a power of ten"
			for i, width := range v.wide {
				plane.Values[i] = math.Log10(width)
			}
		}
		figures = append(figures, report.Figure{Caption: caption + where, SVG: report.Heat(axes, plane)})
	}
	return figures
}
