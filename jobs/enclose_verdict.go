package jobs

import (
	"fmt"
	"strings"

	"github.com/pincer/pincer/kernels/enclose"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/kernels/relax"
	"github.com/pincer/pincer/kernels/until"
)

// judge sets the status, and says why it is not Converged.
func (e *enclosed) judge(r *Result, s enclose.Summary) {
	o, widths, parts := e.outcome, "", []string(nil)
	if r.Status = Stalled; o.Bounds != nil {
		widths = " with widths up to " + interval.TextUp(s.Width, 3)
	}
	if o.Stop == until.Met && !(s.Width < e.goal.Tolerance) { // only the summary's width is proved
		o.Stop = until.Stalled
	}
	switch o.Stop {
	case until.NoSolution:
		r.Status, r.Message = NoSolution, "the start box holds no solution: "+o.Reason+"; widen solver.start, or leave it out"
		return
	case until.Interrupted, until.IterationLimit, until.TimeLimit:
		if parts = []string{e.stoppedShort(r, o.Stop, widths)}; e.settings.Relax != nil && r.Status == Limit {
			parts[0] += fmt.Sprintf(`, or try method = "multigrid", which needs far fewer iterations than %s`, e.method)
		}
	case until.Stalled:
		sharp := e.sharp(s)
		if o.Bounds != nil && (e.goal.Tolerance > 0 || !sharp) {
			parts = []string{"the bounds stopped shrinking" + widths + "; " + e.whyStalled(sharp)}
		}
	}
	switch {
	case parts == nil && o.Exists:
		r.Status = Converged
		return
	case o.Bounds != nil && !o.Exists:
		parts = append(parts, "it is not proved that there is a solution")
	}
	if o.Reason != "" {
		parts = append(parts, o.Reason)
	}
	r.Message = strings.Join(parts, ". Also, ")
}

// sharp reports whether it is rounding or a range that keeps the bounds apart, and
// not a method that fails to contract.
func (e *enclosed) sharp(s enclose.Summary) bool {
	size := max(s.Minimum.Mag(), s.Maximum.Mag())
	if r := e.settings.Relax; e.outcome.Unique && r != nil && r.Operator != relax.Newton && !e.system.Problem.Ranged {
		// Krawczyk's steps round to nothing where f' spans many orders of magnitude.
		return s.Width <= max(0x1p-10*size, 0x1p-26)
	}
	return e.outcome.Unique || s.Width <= 0x1p-26*size
}

func (e *enclosure) whyStalled(sharp bool) string {
	const cause = "the cause is rounding, or a comparison in a formula that doubles cannot decide"
	switch {
	case !sharp:
		return `the box is too wide for the method to narrow; try a smaller solver.start, or method = "multigrid"`
	case e.system.Problem.Ranged:
		return "the ranges of the parameters keep them apart, all the more where one occurs twice, " +
			"so raise solver.tolerance or leave it out"
	case e.settings.Relax != nil:
		return cause + `, so raise solver.tolerance or try method = "multigrid"`
	default:
		return cause + ", so raise solver.tolerance or leave it out"
	}
}
