package jobs

import (
	"slices"

	"github.com/pincer/pincer/jobs/internal/session"
	"github.com/pincer/pincer/jobs/internal/spec"
)

// MaxRanks is the most ranks of a job.
const MaxRanks = 4096

// A Job is a source that has been checked. It serves one rank.
type Job struct {
	Source  Source
	checked session.Job
}

// Read loads a job file, applies overrides such as "solver.tolerance=1e-8", and
// checks the result. Its error wraps a *Fault for each mistake.
func Read(path string, overrides []string) (*Job, error) {
	text, err := spec.ReadText(path)
	if err != nil {
		return nil, err
	}
	return Parse(Source{Path: path, Text: text, Overrides: overrides})
}

// Parse is Read for a source in memory.
func Parse(source Source) (*Job, error) {
	r, err := spec.NewReader(source)
	if err != nil {
		return nil, err
	}
	at := r.ReadKind(kindNames())
	if at < 0 {
		return nil, r.Err()
	}
	task := kinds[at].Read(r, r.Top(kinds[at].Schema))
	if err := r.Finish(); err != nil {
		return nil, err
	}
	return &Job{Source: source, checked: session.Job{Spec: r.Job, Task: task}}, nil
}

// With returns the job with more overrides, for use by another rank or run.
func (j *Job) With(overrides ...string) (*Job, error) {
	source := j.Source
	source.Overrides = slices.Concat(source.Overrides, overrides)
	return Parse(source)
}

// Check looks for what would stop the job before any rank starts: too little
// memory for those of its ranks that run here, and formulas or data that fail at
// some point.
func (j *Job) Check(here, ranks int) error { return j.checked.Check(here, ranks) }

// Kind returns the name of the job's kind, such as "enclose".
func (j *Job) Kind() string { return j.checked.Spec.Kind }

// Method returns the one that the job names, or the default.
func (j *Job) Method() string { return j.checked.Spec.Method }

// ProvedFor returns ForGrid or ForEquation, and "" for a job of another kind than "enclose".
func (j *Job) ProvedFor() string { return j.checked.Spec.ProvedFor }

// Listens reports whether the job's ranks take in messages while they compute.
func (j *Job) Listens() bool { return j.checked.Task.Listens() }

// Files returns the paths of the files that another host needs, by the names
// that the job gives them.
func (j *Job) Files() map[string]string { return j.checked.Spec.Files() }

// Unfinished returns the result of a run that ended before it had any.
func (j *Job) Unfinished(ranks int, status Status, message string) *Result {
	return j.checked.NewResult(ranks, status, message)
}
