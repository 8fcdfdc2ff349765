package jobs

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/pincer/pincer/jobs/internal/result"
	"github.com/pincer/pincer/jobs/internal/session"
	"github.com/pincer/pincer/jobs/internal/store"
	"github.com/pincer/pincer/kernels/recheck"
)

// Check proves the result in a folder again, in arithmetic that shares nothing
// with the solver's.
func Check(dir string) (*Verdict, error) {
	r, err := ReadResult(dir)
	if err != nil {
		return nil, err
	}
	job, err := Read(filepath.Join(dir, store.JobFile), nil)
	if err != nil {
		return nil, err
	}
	task, provable := job.checked.Task.(session.Rechecker)
	if !provable || r.Kind != job.Kind() {
		const format = "holds a result of kind %q and a job of kind %q, so there is no proof to check"
		return nil, &Fault{Place: dir, Message: fmt.Sprintf(format, r.Kind, job.Kind())}
	}
	if claimed := cmp.Or(r.ProvedFor, ForGrid); claimed != cmp.Or(job.ProvedFor(), ForGrid) { // the release had no such field
		message := fmt.Sprintf("the result has proved_for = %q, and solver.prove of the job is not that", claimed)
		return refusal(r, &recheck.Failure{Message: message}), nil
	}
	failure, err := task.Recheck(dir, r)
	if err != nil {
		return nil, err
	}
	if failure == nil {
		failure = checkStatus(r, job.checked.Spec.Goal.Tolerance)
	}
	switch {
	case failure != nil:
		return refusal(r, failure), nil
	case r.ProvedFor == ForEquation:
		return equationVerdict(r), nil
	}
	const proved = "Proved again, in math/big: the saved bounds hold a solution of the saved job."
	return &Verdict{Format: result.Format, Proved: true, Message: proved}, nil
}

// equationVerdict is that on bounds for a differential equation which are proved again. It names the claims that are not.
func equationVerdict(r *Result) *Verdict {
	v := &Verdict{Format: result.Format, Proved: true}
	v.Message = "Proved again, in independent arithmetic: " +
		"the saved bounds hold a solution of the saved job's differential equation."
	if r.Unique {
		v.Unchecked = append(v.Unchecked, "unique")
	}
	if r.UniqueEverywhere != nil && *r.UniqueEverywhere {
		v.Unchecked = append(v.Unchecked, "unique_everywhere")
	}
	if v.Unchecked != nil {
		v.Message += " Not checked: that it is the only one (" + strings.Join(v.Unchecked, ", ") + ")."
	}
	return v
}

func refusal(r *Result, failure *recheck.Failure) *Verdict {
	advice := "Do not rely on this result; run the job again."
	if !r.Exists {
		advice = "The result does not claim that there is a solution either."
	}
	message := "Not proved: " + failure.Message + ". " + advice
	return &Verdict{Format: result.Format, Index: failure.Index, Message: message}
}

// checkStatus tests the status of a result whose bounds and max_width are proved.
func checkStatus(r *Result, tolerance float64) *recheck.Failure {
	switch {
	case r.Status == NoSolution:
		return &recheck.Failure{Message: "the status is no-solution, but the saved bounds hold one"}
	case r.Status == Converged && tolerance > 0 && !(float64(r.MaxWidth) < tolerance):
		message := fmt.Sprintf("the status is converged, but max_width, %v, is not below solver.tolerance", r.MaxWidth)
		return &recheck.Failure{Message: message}
	}
	return nil
}
