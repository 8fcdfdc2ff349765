package jobs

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
}

// A view has a cell for each few points along two axes, with the hull of their
// bounds and their greatest width.
type view struct {
	axes, cells  [2]int
	fixed        int // the axis that it cuts, or -1
	lo, hi, wide []float64
}

func newSketch(system *grid.System) *sketch {
	s := &sketch{system: system}
	for _, axes := range [][3]int{{0, 1, 2}, {0, 2, 1}, {1, 2, 0}}[:1+system.Dim/3*2] {
		v := &view{axes: [2]int(axes[:2]), fixed: axes[2]}
		for i, axis := range v.axes {
			v.cells[i] = min(system.Points[axis].Len(), []int{1000, 360, 360}[system.Dim-1])
		}
		blank := slices.Repeat([]float64{math.NaN()}, v.cells[0]*v.cells[1])
		v.lo, v.hi, v.wide = blank, slices.Clone(blank), slices.Clone(blank)
		s.views = append(s.views, v)
	}
	return s
}

func (s *sketch) middle(axis int) int { return (s.system.Points[axis].Hi - 1) / 2 }

// take is a rowSink. In a shape, it leaves the points outside blank.
func (s *sketch) take(lo, hi []float64, unknown []byte) {
	all := s.system.Points
	for _, v := range s.views {
		for i, p := 0, s.next; i < len(lo) && (v.fixed == 0 || p[v.fixed] == s.middle(v.fixed)); i, p[0] = i+1, p[0]+1 {
			if p[v.fixed] != s.middle(v.fixed) || unknown[i] == 0 && s.system.Inside != nil && s.system.Dim > 1 {
				continue
			}
			cell := p[v.axes[1]]*v.cells[1]/all[v.axes[1]].Hi*v.cells[0] + p[v.axes[0]]*v.cells[0]/all[v.axes[0]].Hi
			if math.IsNaN(v.lo[cell]) {
				v.lo[cell], v.hi[cell], v.wide[cell] = lo[i], hi[i], 0
			}
			v.lo[cell], v.hi[cell], v.wide[cell] = min(v.lo[cell], lo[i]), max(v.hi[cell], hi[i]), max(v.wide[cell], hi[i]-lo[i])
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

func (s *sketch) coordinate(axis int, way float64) float64 {
	ends := s.ends(axis)
	return ends[0] + way*(ends[1]-ends[0])
}

func (s *sketch) figures() (figures []report.Figure) {
	if v := s.views[0]; s.system.Dim == 1 {
		x := make([]float64, len(v.lo))
		for i := range x {
			x[i] = s.coordinate(0, float64(i)/float64(len(x)-1))
		}
		return []report.Figure{
			{Caption: "The bounds on u", SVG: report.Band(report.Axes{X: "x", Y: "u"}, x, v.lo, v.hi)},
			{Caption: "Their width", SVG: report.Curves(report.Axes{X: "x", Y: "upper − lower"}, report.Series{X: x, Y: v.wide})},
		}
	}
	for _, v := range s.views {
		where, axes := "", report.Axes{X: axisNames[v.axes[0]], Y: axisNames[v.axes[1]]}
		if s.system.Dim == 3 {
			way := float64(s.middle(v.fixed)) / float64(s.system.Points[v.fixed].Hi-1)
			where = fmt.Sprintf(", at %s = %.4g", axisNames[v.fixed], s.coordinate(v.fixed, way))
		}
		plane := report.Plane{Values: make([]float64, len(v.lo)), Columns: v.cells[0], X: s.ends(v.axes[0]), Y: s.ends(v.axes[1])}
		for i := range v.lo {
			plane.Values[i] = v.lo[i]/2 + v.hi[i]/2
		}
		figures = append(figures, report.Figure{Caption: "u, between its bounds" + where, SVG: report.Heat(axes, plane)})
		plane.Values = v.wide
		figures = append(figures, report.Figure{Caption: "The width of the bounds" + where, SVG: report.Heat(axes, plane)})
	}
	return figures
}

func (e *enclosed) describe(page *report.Page, picture *sketch) {
	problem := report.Table{Caption: "The problem", Rows: [][]string{{"equation", "∇·(k∇u) = f"}}}
	problem.Rows = append(problem.Rows, e.typed("equation", "parameters", "fields", "grid", "boundary")...)
	page.Tables = append(page.Tables, problem)
	page.Notes = append(page.Notes, "Not proved: how far the discrete system's solution is from that of the differential equation.")
	if picture != nil {
		page.Figures = picture.figures()
	}
	page.Figures = append(page.Figures, e.result.convergence())
}
