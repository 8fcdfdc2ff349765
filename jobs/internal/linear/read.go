package linear

import (
	"fmt"
	"slices"

	"github.com/pincer/pincer/jobs/internal/linear/matrixfile"
	"github.com/pincer/pincer/jobs/internal/session"
	"github.com/pincer/pincer/jobs/internal/spec"
	"github.com/pincer/pincer/jobs/internal/tomldoc"
	kernel "github.com/pincer/pincer/kernels/linear"
)

// A reader fills in a task.
type reader struct {
	*spec.Reader
	task *task
}

func read(common *spec.Reader, top spec.Section) session.Task {
	r := reader{common, &task{job: common.Job}}
	r.readSystem(top.Table("system"))
	r.readSolver(top.Table("solver"))
	r.readProbes(top.Table("output").Get("probes"))
	return r.task
}

func (r reader) readSystem(s spec.Section) {
	if fromCall := r.Job.Source.System; fromCall != nil {
		for _, key := range []string{"matrix", "rhs"} {
			if s.Has(key) {
				r.Fail(s.Get(key), "the call has its own; leave this out")
			}
		}
		r.task.system = fromCall()
	} else {
		r.task.matrixFile = r.readFile(s.Need("matrix", `matrix = "a.mtx"`), "matrix", `"a.mtx", "a.npy" or "a.csv"`)
		r.task.rhsFile = r.readFile(s.Get("rhs"), "rhs", `"b.mtx", "b.npy" or "b.csv"`)
	}
	if n := r.Constant(s.Get("uncertainty")); n != nil {
		r.task.system.Uncertainty = n.Value.Hi
		if !(n.Value.Lo >= 0 && n.Value.Hi <= 1) {
			r.Fail(s.Get("uncertainty"), "is a fraction of each entry, so it must be from 0 to 1; write 0.02 for 2%%")
		}
	}
}

func (r reader) readFile(e spec.Entry, saved, example string) dataFile {
	if path := r.DataPath(e, saved, example); path != "" {
		return dataFile{name: e.Text, path: path}
	}
	return dataFile{}
}

// refinements are the words for a kernel.Refinement, in the order of its constants.
var refinements = []string{"auto", "always", "never"}

// methodOfKey lists the keys of [solver] that only one method has.
var methodOfKey = map[string]string{"variant": projection, "refine": projection, "max_iterations": fixedPoint}

func (r reader) readSolver(s spec.Section) {
	job, settings := r.Job, &r.task.settings
	job.Method = r.Choice(s.Get("method"), projection, fixedPoint)
	job.Mode = r.Choice(s.Get("mode"), spec.Barrier, spec.BarrierFree)
	r.ReadGoal(s)
	settings.Verify = r.Flag(s.Get("verify"), true)
	settings.Published = r.Choice(s.Get("variant"), "pivoted", "published") == "published"
	settings.Refine = kernel.Refinement(slices.Index(refinements, r.Choice(s.Get("refine"), refinements...)))
	for key, method := range methodOfKey {
		if s.Has(key) && job.Method != method && job.Method != "" {
			r.Fail(s.Get(key), "is for method = %q; leave it out", method)
		}
	}
	switch {
	case job.Method == projection && job.Mode == spec.BarrierFree:
		r.Fail(s.Get("mode"), `projection needs barriers; only method = "fixed-point", which solves x = A·x + b, has two modes`)
	case job.Method == fixedPoint && !settings.Verify:
		r.Fail(s.Get("verify"), "the fixed-point method is its own proof; leave this out")
	case !settings.Verify && (r.task.system.Uncertainty > 0 || job.Goal.Tolerance > 0):
		r.Fail(s.Get("verify"), "system.uncertainty and solver.tolerance concern the bounds, "+
			"and without the proof there are none; leave them or this out")
	}
}

func (r reader) readProbes(e spec.Entry) {
	expected := fmt.Sprintf("a list of at most %d unknowns, such as [1, 7]", spec.MaxProbes)
	for _, probe := range r.List(e, 0, spec.MaxProbes, expected) {
		items := []spec.Entry{probe}
		if probe.Kind == tomldoc.Array {
			items = r.List(probe, 1, 2, "an unknown's number, or that and a right-hand side's, such as [7, 2]")
		}
		var index []int
		for _, item := range items {
			number, _ := r.Whole(item, 1, matrixfile.MaxOrder)
			index = append(index, number)
		}
		r.task.probes = append(r.task.probes, index)
	}
}
