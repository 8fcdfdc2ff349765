package linear

import (
	"fmt"
	"math"

	"github.com/pincer/pincer/jobs/internal/result"
	"github.com/pincer/pincer/kernels/recheck/matrices"
	"github.com/pincer/pincer/kernels/until"
)

// setStatus also says why it is not Converged.
func (e *ending) setStatus(r *result.Result) {
	stop, tolerance := e.outcome.Stop, e.task.job.Goal.Tolerance
	widths := ""
	if r.Exists {
		widths = " with widths up to " + result.WidthText(float64(r.MaxWidth))
	}
	r.Status = result.Stalled
	switch {
	case stop != until.Met && stop != until.Stalled:
		r.Message = e.session.StoppedShort(r, stop, widths)
	case r.Exists && tolerance > 0 && !(float64(r.MaxWidth) < tolerance):
		r.Message = "the bounds stopped shrinking" + widths +
			"; rounding and any uncertainty allow no less, so raise solver.tolerance or leave it out"
	case !r.Exists:
		r.Message = e.whyNoBounds()
	}
	if r.Message == "" {
		r.Status = result.Converged
	}
}

// whyNoBounds returns "" if x was found and no proof was asked for.
func (e *ending) whyNoBounds() string {
	const singular = "check that the equations are independent"
	t, o := e.task, e.outcome
	switch {
	case t.job.Method == fixedPoint:
		return "the spectral radius of |A| is not proved below 1, or the solution is too large for doubles, " +
			"so the iteration may not converge; " +
			`lower any system.uncertainty, or solve (I − A)·x = b with method = "projection"`
	case o.Missing() >= 0 && t.settings.Published:
		return fmt.Sprintf(`the pivot of row %d is zero, `+
			`so the leading minor of that order vanishes; choose variant = "pivoted"`,
			o.Missing()+1)
	case math.IsNaN(o.BackwardError):
		return "the computation overflows; rescale the system"
	case o.Missing() >= 0:
		return fmt.Sprintf("the matrix is singular, as far as doubles can tell: row %d is a combination of those above it; %s",
			o.Missing()+1, singular)
	case o.Unsettled && t.settings.Published:
		return `refining x does not converge; choose variant = "pivoted"`
	case o.Unsettled:
		return "the matrix is singular, or too nearly so for doubles: refining x does not converge; " + singular
	case !t.settings.Verify:
		return ""
	case o.Banded:
		return fmt.Sprintf("no proof was found: in linear time it needs a diagonal that outweighs the rest, "+
			"and otherwise up to %d unknowns and the memory for the full inverse; set verify = false to take x as it is",
			matrices.MostFilled)
	case t.system.Uncertainty > 0:
		return "no proof was found: some matrix within system.uncertainty is singular, or nearly so; lower it"
	}
	return "no proof was found: the matrix is singular, or too nearly so for doubles; " + singular
}
