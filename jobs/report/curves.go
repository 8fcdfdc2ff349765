package report

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Style is how a series is drawn.
type Style int

// The styles.
const (
	Line Style = iota
	Marked
	Dots
	Guide // thin, grey and dashed
)

// A Series is a curve. Points that cannot be drawn are left out.
type Series struct {
	Name  string
	X, Y  []float64
	Style Style
}

func (s Series) points(positive bool) (points plotter.XYs) {
	for i, x := range s.X {
		if y := s.Y[i]; drawable(x) && drawable(y) && (!positive || y > smallestDrawable) {
			points = append(points, plotter.XY{X: x, Y: y})
		}
	}
	return points
}

// Curves draws some series. It returns nil if there is nothing to draw.
func Curves(a Axes, all ...Series) []byte {
	p, drawn := newPlot(a), 0
	addGrid(p)
	for _, s := range all {
		points := s.points(a.LogY)
		line, marks, err := plotter.NewLinePoints(points)
		if err != nil || len(points) == 0 {
			continue
		}
		line.Color, line.Width = colours[drawn%len(colours)], 1.5
		marks.Color, marks.Shape, marks.Radius = line.Color, draw.CircleGlyph{}, 2.2
		var parts []plot.Thumbnailer
		if s.Style == Guide {
			line.Color, line.Width, line.Dashes = color.Gray{130}, 0.8, []vg.Length{4, 3}
		} else {
			drawn++
			if drawn == 1 { // the legend goes above the lower end of the first curve
				p.Legend.Top, p.Legend.Left = true, points[0].Y < points[len(points)-1].Y
			}
		}
		if s.Style != Dots {
			p.Add(line)
			parts = append(parts, line)
		}
		if s.Style == Dots || s.Style == Marked || len(points) == 1 {
			p.Add(marks)
			parts = append(parts, marks)
		}
		if s.Name != "" {
			p.Legend.Add(s.Name, parts...)
		}
	}
	if drawn == 0 {
		return nil
	}
	widen(&p.X, false)
	widen(&p.Y, a.LogY)
	return render(p.Draw)
}

// Band draws the area between two bounds.
func Band(a Axes, x, lower, upper []float64) []byte {
	outline, back := Series{X: x, Y: lower}.points(false), Series{X: x, Y: upper}.points(false)
	slices.Reverse(back)
	area, err := plotter.NewPolygon(append(outline, back...))
	if err != nil || len(outline) == 0 {
		return nil
	}
	area.Color, area.LineStyle.Color, area.Width = color.RGBA{190, 220, 240, 255}, colours[0], 1.2
	p := newPlot(a)
	addGrid(p)
	p.Add(area)
	widen(&p.X, false)
	widen(&p.Y, false)
	return render(p.Draw)
}
