package linear

import (
	"math"

	"github.com/pincer/pincer/jobs/internal/result"
	"github.com/pincer/pincer/jobs/report"
)

// outline returns the least and the greatest of each run of numbers, and their places from 1.
func outline(n int, ends func(i int) (lo, hi float64)) (places, least, greatest []float64) {
	const mostRuns = 1000
	run := (n + mostRuns - 1) / mostRuns
	for first := 0; first < n; first += run {
		low, high := math.Inf(1), math.Inf(-1)
		for i := first; i < min(first+run, n); i++ {
			lo, hi := ends(i)
			low, high = min(low, lo), max(high, hi)
		}
		places = append(places, float64(first+1))
		least, greatest = append(least, low), append(greatest, high)
	}
	return places, least, greatest
}

// dots draws n values against their numbers.
func dots(n int, axes report.Axes, value func(i int) float64) []byte {
	places, least, greatest := outline(n, func(i int) (float64, float64) { return value(i), value(i) })
	axes.WholeX = true
	return report.Curves(axes, report.Series{X: append(places, places...), Y: append(least, greatest...), Style: report.Dots})
}

func (e *ending) describe(page *report.Page, r *result.Result) {
	t, o := e.task, e.outcome
	n, sides := t.size()
	form, which := "A·x = b", ""
	if t.job.Method == fixedPoint {
		form = "x = A·x + b"
	}
	if sides > 1 {
		which = ", for the first right-hand side"
	}
	rows := append([][]string{{"system", form + ", " + sizeText(r.Linear)}}, t.job.Typed("system")...)
	page.Tables = append(page.Tables, report.Table{Caption: "The problem", Rows: rows})

	add := func(caption string, svg []byte) {
		page.Figures = append(page.Figures, report.Figure{Caption: caption, SVG: svg})
	}
	if o.Bounds != nil {
		bounds := o.Bounds[0]
		places, lower, upper := outline(n, func(i int) (float64, float64) { return bounds[i].Lo, bounds[i].Hi })
		add("The bounds on x"+which, report.Band(report.Axes{X: "unknown", Y: "x", WholeX: true}, places, lower, upper))
		width := func(i int) float64 { return bounds[i].Width() }
		add("Their width", dots(n, report.Axes{X: "unknown", Y: "upper − lower", LogY: true}, width))
	} else if o.X != nil {
		x := func(i int) float64 { return o.X[0][i] }
		add("x, which is not proved"+which, dots(n, report.Axes{X: "unknown", Y: "x"}, x))
	}
	if t.job.Method == fixedPoint {
		page.Figures = append(page.Figures, result.Convergence(r, "Convergence", "iterations"))
	} else if o.Values != nil {
		pivot := func(i int) float64 { return math.Abs(o.Values[i]) }
		add("The pivots", dots(n, report.Axes{X: "row", Y: "size of the pivot", LogY: true}, pivot))
	}
}
