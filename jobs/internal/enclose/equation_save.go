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
// be seen there, so a last figure has their lengths. It measures in parts of each axis, whose lengths may differ widely.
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
		whole := along[len(along)-1] - along[0]
		for i := 1; i < len(along); i++ {
			length := (along[i] - along[i-1]) / whole
			series.X = append(series.X, (along[i-1]-along[0])/whole+length/2)
			series.Y = append(series.Y, length)
		}
		lengths = append(lengths, series)
	}
	axes := report.Axes{X: "the cell's centre", Y: "its length", LogY: true}
	const caption = "The cells of the mesh, in parts of each axis"
	return append(figures, report.Figure{Caption: caption, SVG: report.Curves(axes, lengths...)})
}
