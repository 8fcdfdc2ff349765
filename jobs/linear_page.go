package jobs

import (
	"fmt"
	"math"
	"strings"

	"github.com/pincer/pincer/jobs/report"
)

func (r *Result) linearClaim() string {
	switch {
	case !r.Exists && len(r.Values) > 0:
		return "Nothing is proved, and there are no bounds; x is an approximation."
	case !r.Exists:
		return "Nothing is proved, and there are no bounds."
	case r.Ranged:
		return "Proved: every system within the uncertainty has exactly one solution, and these bounds hold it."
	}
	return "Proved: the system has exactly one solution, and these bounds hold it."
}

func (r *Result) linearRows() (rows [][]string) {
	for i := 0; i < len(r.Values) && !r.Exists; i++ {
		rows = append(rows, []string{indexed("x", r.Values[i].Index), fmt.Sprint("about ", r.Values[i].X)})
	}
	if r.BackwardError >= 0 {
		rows = append(rows, []string{"backward error", fmt.Sprintf("%.2g", r.BackwardError)})
	}
	if r.Determinant != nil {
		rows = append(rows, []string{"determinant", "about " + r.Determinant.String()})
	}
	return rows
}

func (d Determinant) String() string {
	log10, sign := float64(d.Log10), float64(d.Sign)
	if d.Sign == 0 {
		return "0"
	} else if exponent := math.Floor(log10); math.Abs(exponent) > 300 {
		return fmt.Sprintf("%.6ge%+.0f", sign*math.Pow(10, log10-exponent), exponent)
	}
	return fmt.Sprintf("%.6g", sign*math.Pow(10, log10))
}

func (r *Result) linearSubject() string {
	parts := []string{counted(r.Order, "unknown")}
	if r.Banded {
		parts[0] += " in a band"
	}
	if r.RightHandSides > 1 {
		parts = append(parts, counted(r.RightHandSides, "right-hand side"))
	}
	return strings.Join(parts, ", ")
}

// outline returns the least and the greatest of each of up to 1000 runs of numbers, and their places from 1.
func outline(n int, ends func(i int) (lo, hi float64)) (places, least, greatest []float64) {
	for first, run := 0, (n+999)/1000; first < n; first += run {
		low, high := math.Inf(1), math.Inf(-1)
		for i := first; i < min(first+run, n); i++ {
			lo, hi := ends(i)
			low, high = min(low, lo), max(high, hi)
		}
		places, least, greatest = append(places, float64(first+1)), append(least, low), append(greatest, high)
	}
	return places, least, greatest
}

func (l *solvedSystem) describe(page *report.Page) {
	o, n, form, which := l.outcome, l.A.Order(), "A·x = b", ""
	if l.fixedPoint {
		form = "x = A·x + b"
	}
	if len(l.B) > 1 {
		which = ", for the first right-hand side"
	}
	page.Tables = append(page.Tables, report.Table{Caption: "The problem", Rows: append([][]string{{"system", form + ", " + l.result.linearSubject()}}, l.typed("system")...)})
	dots := func(caption string, axes report.Axes, value func(i int) float64) {
		places, least, greatest := outline(n, func(i int) (float64, float64) { return value(i), value(i) })
		series := report.Series{X: append(places, places...), Y: append(least, greatest...), Style: report.Dots}
		axes.WholeX = true
		page.Figures = append(page.Figures, report.Figure{Caption: caption, SVG: report.Curves(axes, series)})
	}
	if o.Bounds != nil {
		places, lower, upper := outline(n, func(i int) (float64, float64) { return o.Bounds[0][i].Lo, o.Bounds[0][i].Hi })
		page.Figures = append(page.Figures, report.Figure{Caption: "The bounds on x" + which, SVG: report.Band(report.Axes{X: "unknown", Y: "x", WholeX: true}, places, lower, upper)})
		dots("Their width", report.Axes{X: "unknown", Y: "upper − lower", LogY: true}, func(i int) float64 { return o.Bounds[0][i].Width() })
	} else if o.X != nil {
		dots("x, which is not proved"+which, report.Axes{X: "unknown", Y: "x"}, func(i int) float64 { return o.X[0][i] })
	}
	if l.fixedPoint {
		page.Figures = append(page.Figures, l.result.convergence())
	} else if o.Values != nil {
		dots("The pivots", report.Axes{X: "row", Y: "size of the pivot", LogY: true}, func(i int) float64 { return math.Abs(o.Values[i]) })
	}
}
