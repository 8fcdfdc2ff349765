package enclose

import (
	"github.com/pincer/pincer/jobs/internal/result"
	"github.com/pincer/pincer/jobs/internal/spec"
	"github.com/pincer/pincer/jobs/report"
	"github.com/pincer/pincer/kernels/grid"
)

// describe adds the problem and its pictures to a page. Without bounds there is no sketch.
func (t *gridTask) describe(page *report.Page, picture *sketch, r *result.Result) {
	page.Notes = append(page.Notes,
		"Not proved: how far the discrete system's solution is from that of the differential equation.")
	t.state(page, r)
	if picture != nil {
		page.Figures = picture.figures()
	}
	caption, iterations := "Convergence", "iterations"
	if !t.method.Relaxes {
		caption, iterations = "Convergence (estimates, until the proof at the end)", "cycles"
	}
	page.Figures = append(page.Figures, result.Convergence(r, caption, iterations))
}

// state adds the problem to a page, and says what its fluxes mean.
func (t *problem) state(page *report.Page, r *result.Result) {
	rows := [][]string{{"equation", equationText(t.system.Problem)}}
	rows = append(rows, t.job.Typed("equation", "parameters", "fields", "grid")...)
	for _, side := range t.job.Typed("boundary") {
		rows = append(rows, []string{"boundary " + side[0], side[1]})
	}
	for i, name := range t.output.integralNames {
		rows = append(rows, []string{"integrand " + name, t.output.integrandTexts[i]})
	}
	for _, setting := range t.job.Typed("solver") {
		if spec.Plain(setting[0]) == "tolerance" {
			rows = append(rows, setting)
		}
	}
	page.Tables = append(page.Tables, report.Table{Caption: "The problem", Rows: rows})
	if len(r.Fluxes) > 0 {
		page.Notes = append(page.Notes, "A flux is the integral of k·∂u/∂n over a side, with n pointing outward.")
	}
}

// equationText writes the equation with the terms that the problem has, and with a radius in its coordinates.
func equationText(p *grid.Problem) string {
	k, convection := "k", ""
	if p.K.Has(grid.U) {
		k = "k(u)"
	}
	if p.Velocity != nil {
		convection = " − velocity·∇u"
	}
	text := "∇·(" + k + "∇u)" + convection + " = f"
	switch {
	case p.Geometry == grid.Spherical:
		return text + ", spherical with the radius x"
	case p.Geometry == grid.Cylindrical && len(p.Axes) == 1:
		return text + ", cylindrical with the radius x"
	case p.Geometry == grid.Cylindrical:
		return text + ", cylindrical with the radius x and the axis y"
	}
	return text
}
