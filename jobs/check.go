package jobs

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/pincer/pincer/jobs/internal/npy"
	"github.com/pincer/pincer/kernels/recheck"
)

// A Verdict is what checking a saved result has found.
type Verdict struct {
	Format  int    `json:"format"`
	Proved  bool   `json:"proved"`
	Index   []int  `json:"index,omitempty"` // where it failed
	Message string `json:"message"`
}

// ExitCode returns the code with which a command reports the verdict.
func (v *Verdict) ExitCode() int {
	if v.Proved {
		return 0
	}
	return Stalled.ExitCode()
}

// Text returns the verdict for people to read.
func (v *Verdict) Text() string { return v.Message + "\n" }

// ReadResult loads the result.json of a folder.
func ReadResult(dir string) (*Result, error) {
	path, r := filepath.Join(dir, resultFile), new(Result)
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, &Fault{Message: fmt.Sprintf("%v; name a folder that `launch --out` has written", err)}
	}
	if err := json.Unmarshal(text, r); r.Format > resultFormat {
		return nil, &Fault{Place: path, Message: fmt.Sprintf("has format %d, and this version reads up to %d; use a newer Pincer", r.Format, resultFormat)}
	} else if err != nil || r.Format < 1 {
		return nil, &Fault{Place: path, Message: "is not a result of Pincer's, or is damaged; restore it or run the job again"}
	}
	return r, nil
}

// Check proves the result in a folder again, in arithmetic that shares nothing
// with the solver's.
func Check(dir string) (*Verdict, error) {
	r, err := ReadResult(dir)
	if err != nil {
		return nil, err
	}
	job, err := Read(filepath.Join(dir, jobFile), nil)
	if err != nil {
		return nil, err
	}
	provable, ok := job.task.(interface {
		recheck(j *Job, dir string, r *Result) (*recheck.Failure, error)
	})
	if !ok || r.Kind != job.kind {
		return nil, &Fault{Place: dir, Message: fmt.Sprintf("holds a result of kind %q and a job of kind %q, so there is no proof to check", r.Kind, job.kind)}
	}
	failure, err := provable.recheck(job, dir, r)
	if failure == nil && err == nil {
		failure = job.checkStatus(r)
	}
	switch {
	case err != nil:
		return nil, err
	case failure != nil && !r.Exists:
		return &Verdict{resultFormat, false, failure.Index, "Not proved: " + failure.Message + ". The result does not claim that there is a solution either."}, nil
	case failure != nil:
		return &Verdict{resultFormat, false, failure.Index, "Not proved: " + failure.Message + ". Do not rely on this result; run the job again."}, nil
	}
	return &Verdict{resultFormat, true, nil, "Proved again, in math/big: the saved bounds hold a solution of the saved job."}, nil
}

// checkStatus tests the status of a result whose bounds and max_width are proved.
func (j *Job) checkStatus(r *Result) *recheck.Failure {
	tolerance := j.goal.Tolerance
	switch {
	case r.Status == NoSolution:
		return &recheck.Failure{Message: "the status is no-solution, but the saved bounds hold one"}
	case r.Status == Converged && tolerance > 0 && !(float64(r.MaxWidth) < tolerance):
		return &recheck.Failure{Message: fmt.Sprintf("the status is converged, but max_width, %v, is not below solver.tolerance", r.MaxWidth)}
	}
	return nil
}

func noBounds(dir string) error {
	return &Fault{Place: filepath.Join(dir, resultFile), Message: "has no bounds, so there is nothing to check"}
}

// readArray loads a saved array that must have the given shape.
func readArray(path string, shape []int) ([]float64, error) {
	file, err := npy.Open(path)
	if err != nil {
		return nil, &Fault{Message: err.Error()}
	}
	defer file.Close()
	if !slices.Equal(file.Shape, shape) || file.Fortran && len(shape) > 1 {
		return nil, &Fault{Place: path, Message: fmt.Sprintf("has the shape %v, but the job beside it needs %v in C order; they are not from one run", file.Shape, shape)}
	}
	size := 1
	for _, n := range shape {
		size *= n
	}
	values := make([]float64, size)
	return values, file.Values(values, 0)
}
