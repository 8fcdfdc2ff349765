package jobs

import (
	"fmt"
	"strings"

	"github.com/pincer/pincer/kernels/enclose"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/interval"
)

// verdict returns the status of an outcome, and why it is not Converged.
func (j *Job) verdict(o grid.Outcome, s enclose.Summary) (Status, string) {
	status, parts := Stalled, []string(nil)
	widths := ""
	if o.Bounds != nil {
		widths = " with widths up to " + interval.TextUp(s.Width, 3)
	}
	switch o.Stop {
	case grid.NoSolution:
		return NoSolution, "the start box holds no solution: " + o.Reason + "; widen solver.start, or leave it out"
	case grid.Interrupted:
		status, parts = Interrupted, []string{"stopped by a signal" + widths + "; run it again to finish"}
	case grid.IterationLimit:
		status, parts = Limit, []string{"reached solver.max_iterations" + widths + "; raise that" + j.orFaster()}
	case grid.TimeLimit:
		status, parts = Limit, []string{"reached solver.max_seconds" + widths + "; raise that" + j.orFaster()}
	case grid.Stalled:
		if o.Bounds != nil && (j.settings.Tolerance > 0 || !isSharp(o, s)) {
			parts = []string{"the bounds stopped shrinking" + widths + "; " + j.whyStalled(o, s)}
		}
	}
	switch {
	case parts == nil && o.Exists:
		return Converged, ""
	case o.Bounds != nil && !o.Exists:
		parts = append(parts, "it is not proved that there is a solution")
	}
	if o.Reason != "" {
		parts = append(parts, o.Reason)
	}
	return status, strings.Join(parts, ". Also, ")
}

// isSharp reports whether it is rounding, or a range, that keeps the bounds
// apart, and not a method that fails to contract.
func isSharp(o grid.Outcome, s enclose.Summary) bool {
	return o.Unique || s.Width <= 0x1p-26*max(s.Minimum.Mag(), s.Maximum.Mag())
}

func (j *Job) whyStalled(o grid.Outcome, s enclose.Summary) string {
	switch {
	case !isSharp(o, s):
		return `the box is too wide for the method to narrow; try a smaller solver.start, or method = "multigrid"`
	case j.system.Problem.Ranged:
		return "the solutions for the ranged parameters differ by about that much, so raise solver.tolerance or leave it out"
	case j.settings.Relax != nil:
		return `rounding allows this method no less, so raise solver.tolerance or try method = "multigrid"`
	default:
		return "doubles allow no less, so raise solver.tolerance or leave it out"
	}
}

func (j *Job) orFaster() string {
	if j.settings.Relax != nil {
		return fmt.Sprintf(`, or try method = "multigrid", which needs far fewer iterations than %s`, j.method)
	}
	return ""
}
