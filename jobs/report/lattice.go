package report

import (
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"
)

// Lattice draws the lines of a rectangular mesh, whose coordinates ascend. It returns nil if there is no cell.
func Lattice(a Axes, x, y []float64) []byte {
	const lineWidth = 0.3
	if len(x) < 2 || len(y) < 2 {
		return nil
	}
	left, right, bottom, top := x[0], x[len(x)-1], y[0], y[len(y)-1]
	var segments []plotter.XYs
	for _, at := range x {
		segments = append(segments, plotter.XYs{{X: at, Y: bottom}, {X: at, Y: top}})
	}
	for _, at := range y {
		segments = append(segments, plotter.XYs{{X: left, Y: at}, {X: right, Y: at}})
	}
	p := newPlot(a)
	for _, ends := range segments {
		p.Add(&plotter.Line{XYs: ends, LineStyle: draw.LineStyle{Color: colours[0], Width: lineWidth}})
	}
	return render(func(c draw.Canvas) { drawInShape(p, c, (top-bottom)/(right-left)) })
}
