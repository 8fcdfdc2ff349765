package enclose

import (
	"fmt"
	"strings"

	"github.com/pincer/pincer/jobs/internal/result"
	kernel "github.com/pincer/pincer/kernels/enclose"
	"github.com/pincer/pincer/kernels/relax"
	"github.com/pincer/pincer/kernels/until"
)

// setStatus also says why it is not Converged.
func (e *gridEnding) setStatus(r *result.Result, s kernel.Summary) {
	o, tolerance := e.outcome, e.task.job.Goal.Tolerance
	if o.Stop == until.Met && !(s.Width < tolerance) { // only the summary's width is proved
		o.Stop = until.Stalled
	}
	widths := ""
	if o.Bounds != nil {
		widths = " with widths up to " + result.WidthText(s.Width)
	}
	r.Status = result.Stalled
	var causes []string
	switch o.Stop {
	case until.NoSolution:
		r.Status = result.NoSolution
		r.Message = "the start box holds no solution: " + o.Reason + "; widen solver.start, or leave it out"
		return
	case until.Interrupted, until.IterationLimit, until.TimeLimit:
		cause := e.session.StoppedShort(r, o.Stop, widths)
		if e.task.method.Relaxes && r.Status == result.Limit {
			cause += fmt.Sprintf(`, or try method = "multigrid", which needs far fewer iterations than %s`, e.task.method.Name)
		}
		causes = append(causes, cause)
	case until.Stalled:
		sharp := e.isSharp(s)
		if o.Bounds != nil && (tolerance > 0 || !sharp) {
			causes = append(causes, "the bounds stopped shrinking"+widths+"; "+e.task.whyStalled(sharp))
		}
	}
	switch {
	case causes == nil && o.Exists:
		r.Status = result.Converged
		return
	case o.Bounds != nil && !o.Exists:
		causes = append(causes, "it is not proved that there is a solution")
	}
	if o.Reason != "" {
		causes = append(causes, o.Reason)
	}
	r.Message = strings.Join(causes, ". Also, ")
}

// isSharp reports whether it is rounding or a range that keeps the bounds apart, and
// not a method that fails to contract.
func (e *gridEnding) isSharp(s kernel.Summary) bool {
	const (
		halfTheDigits = 0x1p-26
		threeDigits   = 0x1p-10
	)
	size := max(s.Minimum.Mag(), s.Maximum.Mag())
	byKrawczyk := e.task.method.Relaxes && e.task.settings.Relax.Operator != relax.Newton
	if e.outcome.Unique && byKrawczyk && !e.task.system.Problem.Ranged {
		// Krawczyk's steps round to nothing where f' spans many orders of magnitude.
		return s.Width <= max(threeDigits*size, halfTheDigits)
	}
	isProvedThin := e.outcome.Exists && !e.task.method.Relaxes // around each end of a range
	return e.outcome.Unique || isProvedThin || s.Width <= halfTheDigits*size
}

func (t *gridTask) whyStalled(sharp bool) string {
	const cause = "the cause is rounding, or a comparison in a formula that doubles cannot decide"
	switch {
	case !sharp:
		return `the box is too wide for the method to narrow; try a smaller solver.start, or method = "multigrid"`
	case t.system.Problem.Ranged:
		return "the ranges of the parameters keep them apart, all the more where one occurs twice, " +
			"so raise solver.tolerance or leave it out"
	case t.method.Relaxes:
		return cause + `, so raise solver.tolerance or try method = "multigrid"`
	default:
		return cause + ", so raise solver.tolerance or leave it out"
	}
}

// Bounds carry no digit if they are as wide as both of these.
const (
	noDigit   = 0.25     // of the solution's size
	underflow = 0x1p-960 // below it, the bounds are those of a solution that is 0
)

// warnOfNoDigit warns if the bounds are about as wide as the solution is large, unless the job has asked for that.
func (e *gridEnding) warnOfNoDigit(r *result.Result, s kernel.Summary) {
	atRest := e.outcome.Stop == until.Stalled || e.outcome.Stop == until.Met
	byRange := e.task.system.Problem.Ranged && atRest && e.isSharp(s)
	byTolerance := s.Width < e.task.job.Goal.Tolerance
	if s.Width < max(noDigit*s.Size, underflow) || byRange || byTolerance {
		return
	}
	r.Warnings = append(r.Warnings, fmt.Sprintf(
		"where they are widest the bounds carry no digit of the solution: they are up to %s apart, and |u| is at most %s",
		result.WidthText(s.Width), result.WidthText(s.Size)))
}
