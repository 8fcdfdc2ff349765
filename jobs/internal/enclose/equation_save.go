package enclose

import (
	"fmt"

	"github.com/pincer/pincer/jobs/internal/enclose/splinefile"
	"github.com/pincer/pincer/jobs/internal/result"
	"github.com/pincer/pincer/jobs/internal/store"
	"github.com/pincer/pincer/jobs/report"
)

func (e *equationEnding) Save(r *result.Result, out *store.Output, page *report.Page) error {
	picture, err := e.task.saveBounds(e.session.Comm(), e.outcome.Bounds, destination{r, out, page}, nil)
	if err != nil || page == nil {
		return err
	}
	e.task.state(page, r)
	if picture != nil {
		splinefile.Write(out, e.outcome.Certificate)
		page.Notes = append(page.Notes,
			"Two splines on the mesh below bound the solution everywhere; the pictures show them at the saved points.")
		page.Figures = append(picture.figures(), meshFigures(e.outcome.Lines)...)
	}
	page.Figures = append(page.Figures, result.Convergence(r, "Refinement (estimates, until a mesh is proved)", "meshes"))
	return nil
}

// meshFigures draws the lines of a mesh in each plane of two axes. The cells at a corner are far too thin to
// be seen there, so a last figure has their lengths.
func meshFigures(lines [][]float64) (figures []report.Figure) {
	var lengths []report.Series
	for axis, along := range lines {
		for other := axis + 1; other < len(lines); other++ {
			figures = append(figures, report.Figure{
				Caption: fmt.Sprintf("The mesh, of %d × %d cells along %s and %s",
					len(along)-1, len(lines[other])-1, axisNames[axis], axisNames[other]),
				SVG: report.Lattice(report.Axes{X: axisNames[axis], Y: axisNames[other]}, along, lines[other]),
			})
		}
		series := report.Series{Name: "along " + axisNames[axis], Style: report.Marked}
		for i := 1; i < len(along); i++ {
			series.X = append(series.X, along[i-1]/2+along[i]/2)
			series.Y = append(series.Y, along[i]-along[i-1])
		}
		lengths = append(lengths, series)
	}
	axes := report.Axes{X: "the cell's centre", Y: "its length", LogY: true}
	return append(figures, report.Figure{Caption: "The cells of the mesh", SVG: report.Curves(axes, lengths...)})
}
