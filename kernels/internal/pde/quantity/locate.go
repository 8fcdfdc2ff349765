package quantity

import (
	"slices"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/internal/pde/patch"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
	"github.com/pincer/pincer/kernels/interval"
)

// A Coordinate is a number along an axis, between its ends.
type Coordinate struct {
	Value interval.Interval
	// Exact returns it as a constant. It is called only where Value is too near a break.
	Exact func() *expr.Node
}

// Constant returns the coordinate that a constant formula gives.
func Constant(n *expr.Node) Coordinate { return Coordinate{n.Value, func() *expr.Node { return n }} }

// A spot is a window in which one of some coordinates may lie.
type spot struct {
	coordinate int
	window     spline.Window
	certain    bool    // it is proved to lie in the closed segment
	onEnd      [2]bool // it is proved to be that end of the segment
}

// locate returns all spots of some coordinates, by segment.
func locate(cover *spline.Cover, axis int, coordinates []Coordinate) [][]spot {
	l := cover.Layout
	spots := make([][]spot, l.Segments(axis))
	for segment := range spots {
		from, to := l.Breaks[axis][segment], l.Breaks[axis][segment+1]
		length, knots := l.Length(axis, segment), cover.Mesh[axis][segment]
		for i, x := range coordinates {
			if x.Value.Hi < from.Value.Lo || x.Value.Lo > to.Value.Hi {
				continue
			}
			s := spot{coordinate: i, certain: true}
			t := x.Value.Sub(from.Value).Div(length.Value)
			if len(coordinates) == 1 || !(x.Value.Lo > from.Value.Hi && x.Value.Hi < to.Value.Lo) {
				exact := x.Exact()
				if patch.IsBefore(exact, from) && segment > 0 || patch.IsBefore(to, exact) && segment < len(spots)-1 {
					continue
				}
				s.onEnd = [2]bool{expr.Same(exact, from), expr.Same(exact, to)}
				s.certain = s.onEnd[0] || s.onEnd[1] || patch.IsBefore(from, exact) && patch.IsBefore(exact, to)
				if quotient := expr.Div(expr.Sub(exact, from), length); quotient.IsConst() {
					t = quotient.Value
				}
			}
			for end, on := range s.onEnd {
				if on {
					t = interval.Point(float64(end))
				}
			}
			for _, s.window = range windowsOf(knots, t) {
				spots[segment] = append(spots[segment], s)
			}
		}
	}
	return spots
}

// windowsOf returns those that together hold the part of an interval of t that is in the segment, or its nearest end.
func windowsOf(knots []float64, t interval.Interval) (windows []spline.Window) {
	within := func(x float64) float64 { return max(0, min(x, 1)) }
	after, _ := slices.BinarySearch(knots, within(t.Lo))
	for cell := max(after-1, 0); cell < len(knots)-1 && (windows == nil || knots[cell] < t.Hi); cell++ {
		first := interval.Point(knots[cell])
		local := t.Sub(first).Div(interval.Point(knots[cell+1]).Sub(first))
		windows = append(windows, spline.Window{Cell: cell, Lo: within(local.Lo), Hi: within(local.Hi)})
	}
	return windows
}
