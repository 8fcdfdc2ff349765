package enclose

import (
	"github.com/pincer/pincer/jobs/internal/result"
	"github.com/pincer/pincer/jobs/report"
)

// describe adds the problem and its pictures to a page. Without bounds there is no sketch.
func (t *task) describe(page *report.Page, picture *sketch, r *result.Result) {
	rows := [][]string{{"equation", "∇·(k∇u) = f"}}
	rows = append(rows, t.job.Typed("equation", "parameters", "fields", "grid")...)
	for _, side := range t.job.Typed("boundary") {
		rows = append(rows, []string{"boundary " + side[0], side[1]})
	}
	page.Tables = append(page.Tables, report.Table{Caption: "The problem", Rows: rows})
	page.Notes = append(page.Notes,
		"Not proved: how far the discrete system's solution is from that of the differential equation.")
	if picture != nil {
		page.Figures = picture.figures()
	}
	caption, iterations := "Convergence", "iterations"
	if !t.method.Relaxes {
		caption, iterations = "Convergence (estimates, until the proof at the end)", "cycles"
	}
	page.Figures = append(page.Figures, result.Convergence(r, caption, iterations))
}
