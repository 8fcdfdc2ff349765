package jobs

import (
	"fmt"
	"path/filepath"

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
	failure, err := task.Recheck(dir, r)
	if err != nil {
		return nil, err
	}
	if failure == nil {
		failure = checkStatus(r, job.checked.Spec.Goal.Tolerance)
	}
	if failure == nil {
		const proved = "Proved again, in math/big: the saved bounds hold a solution of the saved job."
		return &Verdict{Format: result.Format, Proved: true, Message: proved}, nil
	}
	advice := "Do not rely on this result; run the job again."
	if !r.Exists {
		advice = "The result does not claim that there is a solution either."
	}
	message := "Not proved: " + failure.Message + ". " + advice
	return &Verdict{Format: result.Format, Index: failure.Index, Message: message}, nil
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
