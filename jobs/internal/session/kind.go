package session

import (
	"math"
	"slices"

	"github.com/pincer/pincer/jobs/internal/result"
	"github.com/pincer/pincer/jobs/internal/spec"
	"github.com/pincer/pincer/jobs/internal/store"
	"github.com/pincer/pincer/jobs/report"
	"github.com/pincer/pincer/kernels/isa"
	"github.com/pincer/pincer/kernels/recheck"
)

// A Kind is one kind of job.
type Kind struct {
	Name   string // as in kind = "enclose"
	Schema spec.Schema
	// Read reads the kind's tables, and sets the job's method, mode and goal. After a fault its task is not used.
	Read    func(r *spec.Reader, top spec.Section) Task
	Wording result.Wording
}

// A Task is the part of a job that its kind knows about. It serves one rank.
type Task interface {
	// Memory returns about how many bytes all ranks need, or 0 if its data must be
	// read first, and the key to blame.
	Memory(ranks int) (bytes float64, key string)
	// Listens reports whether its ranks must take in messages while they compute, as they do without
	// barriers. Each then gets a second thread.
	Listens() bool
	// Check looks for faults that only show in the data. It runs before any rank starts, perhaps in another process.
	Check() error
	// Load reads what a rank needs, once. A fault on one rank reaches all.
	Load(rank, size int) error
	// Solve runs on all ranks, and again on the same Task whenever one of them has been restarted. So it
	// must return comm's errors intact, and a fault only if all ranks have it; see Agree.
	Solve(s *Session) (Ending, error)
}

// An Ending is what a task has found. All ranks call its methods in this order.
type Ending interface {
	// Conclude fills in the result, whose Status must be the same on all ranks, and the rank's Share and Iterations.
	Conclude(r *result.Result, own *result.Rank) error
	// Save, if the run is saved, streams the task's files to rank 0. Only that has an output, and unless
	// the run is Bare a page; the other ranks still take part in any gathering.
	Save(r *result.Result, out *store.Output, page *report.Page) error
}

// A Rechecker is a task whose saved results can be proved again.
type Rechecker interface {
	Recheck(dir string, r *result.Result) (*recheck.Failure, error)
}

// An Annotator is a task with something to add to each of its results, even to that of a run which has failed.
type Annotator interface {
	Annotate(r *result.Result)
}

// A Job is all that has been read from a source.
type Job struct {
	Spec *spec.Job
	Task Task
}

// NewResult returns a result that has found nothing yet.
func (j Job) NewResult(ranks int, status result.Status, message string) *result.Result {
	r := &result.Result{
		Format: result.Format, Kind: j.Spec.Kind, Method: j.Spec.Method, Mode: j.Spec.Mode, ProvedFor: j.Spec.ProvedFor,
		Status: status, Message: message, Warnings: slices.Clone(j.Spec.Warnings),
		Ranks: ranks, Kernel: isa.Current().String(), MaxWidth: result.Number(math.NaN()), PerRank: []result.Rank{},
	}
	if task, ok := j.Task.(Annotator); ok {
		task.Annotate(r)
	}
	return r
}
