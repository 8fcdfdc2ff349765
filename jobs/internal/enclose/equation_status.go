package enclose

import (
	"slices"
	"strings"

	"github.com/pincer/pincer/jobs/internal/result"
	"github.com/pincer/pincer/jobs/internal/session"
	"github.com/pincer/pincer/kernels/until"
)

// setStatus also says why it is not Converged. The rest of the result is filled in.
func (e *equationEnding) setStatus(r *result.Result) {
	o, tolerance := &e.outcome, e.task.job.Goal.Tolerance
	widths, soFar := " before any bounds were proved", ""
	if o.Exists {
		widths = " with widths up to " + result.WidthText(o.Summary.Width)
	}
	if o.Reason != "" { // a run that is stopped may only have met an obstacle that a finer mesh would remove
		soFar = "so far, " + o.Reason
	}
	r.Status = result.Stalled
	switch {
	case o.Exists && o.Summary.Width < tolerance, o.Exists && tolerance == 0 && o.Stop == until.Met:
		r.Status = result.Converged
	case o.Stop == until.Interrupted:
		r.Message = clauses(session.SetStopped(r, o.Stop)+widths, soFar, "another run starts again from the first mesh")
	case o.Stop == until.IterationLimit, o.Stop == until.TimeLimit:
		r.Message = clauses(session.SetStopped(r, o.Stop)+widths, soFar, "raise that limit")
	case !o.Exists:
		r.Message = clauses("no bounds on the differential equation's solution were proved", o.Reason)
	case tolerance > 0 || !e.hasDigit() && !e.task.system.Problem.Ranged:
		r.Message = clauses("the bounds stopped shrinking"+widths, o.Reason)
	default:
		// No width was asked for, so these are as good as any.
		r.Status = result.Converged
		if !e.task.system.Problem.Ranged {
			r.Warnings = append(r.Warnings, clauses("the bounds stopped short of the default aim,"+widths, o.Reason))
		}
	}
}

// hasDigit reports whether the bounds are clearly thinner than the solution is large.
func (e *equationEnding) hasDigit() bool {
	s := &e.outcome.Summary
	return s.Width < max(noDigit*max(s.Minimum.Mag(), s.Maximum.Mag()), underflow)
}

// clauses joins those that are not empty.
func clauses(all ...string) string {
	return strings.Join(slices.DeleteFunc(all, func(clause string) bool { return clause == "" }), "; ")
}
