package jobs

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/pincer/pincer/jobs/internal/matrixfile"
	"github.com/pincer/pincer/jobs/internal/table"
	"github.com/pincer/pincer/jobs/internal/tomldoc"
	"github.com/pincer/pincer/kernels/fixedpoint"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/linear"
	"github.com/pincer/pincer/kernels/matrix"
)

var linearKeys = map[string][]string{
	"system": {"matrix", "rhs", "uncertainty"},
	"solver": {"method", "mode", "verify", "variant", "refine", "tolerance", "max_iterations", "max_seconds"},
	"output": {"probes"},
}

// A linearSystem is a task of the kind "linear".
type linearSystem struct {
	matrix.System       // without A and B until it is loaded
	matrixPath, rhsPath string
	fixedPoint, loaded  bool
	sparse              *matrix.Sparse // A again, for the fixed point or if it is a band
	settings            linear.Settings
	probes              [][]int

	// The files are read after the job, and add to its warnings then.
	warnOfMatrix, warnOfSides func([]table.Warning)
	matrixNotes               *matrixfile.Notes
}

func readLinear(r *reader, top section) {
	l, system := new(linearSystem), top.table("system")
	if r.task = l; r.Source.System != nil {
		for _, key := range []string{"matrix", "rhs"} {
			if system.get(key).ok() {
				r.fail(system.get(key), "the call has its own; leave this out")
			}
		}
		l.System = r.Source.System()
	} else {
		a, b := system.need("matrix", `matrix = "a.mtx"`), system.get("rhs")
		l.matrixPath = r.dataPath(a, "matrix", `"a.mtx", "a.npy" or "a.csv"`)
		l.rhsPath = r.dataPath(b, "rhs", `"b.mtx", "b.npy" or "b.csv"`)
		job := r.Job
		l.warnOfMatrix = func(warnings []table.Warning) { job.warnOf(a.Text, warnings) }
		l.warnOfSides = func(warnings []table.Warning) { job.warnOf(b.Text, warnings) }
	}
	if n := r.constant(system.get("uncertainty")); n != nil {
		if l.Uncertainty = n.Value.Hi; !(n.Value.Lo >= 0 && n.Value.Hi <= 1) {
			r.fail(system.get("uncertainty"), "is a fraction of each entry, so it must be from 0 to 1; write 0.02 for 2%%")
		}
	}
	l.readSolver(r, top.table("solver"))
	const mostProbes = 1000
	for _, probe := range r.list(top.table("output").get("probes"), 0, mostProbes, fmt.Sprintf("a list of at most %d unknowns, such as [1, 7]", mostProbes)) {
		items, index := []entry{probe}, []int(nil)
		if probe.Kind == tomldoc.Array {
			items = r.list(probe, 1, 2, "an unknown's number, or that and a right-hand side's, such as [7, 2]")
		}
		for _, item := range items {
			number, _ := r.whole(item, 1, matrixfile.MaxOrder)
			index = append(index, number)
		}
		l.probes = append(l.probes, index)
	}
}

func (l *linearSystem) readSolver(r *reader, s section) {
	r.method, r.mode = r.choice(s.get("method"), "projection", "fixed-point"), r.choice(s.get("mode"), "barrier", "barrier-free")
	r.readGoal(s)
	l.fixedPoint, l.settings.Verify = r.method == "fixed-point", r.flag(s.get("verify"), true)
	l.settings.Published = r.choice(s.get("variant"), "pivoted", "published") == "published"
	refinements := []string{"auto", "always", "never"}
	l.settings.Refine = linear.Refinement(slices.Index(refinements, r.choice(s.get("refine"), refinements...)))
	for key, method := range map[string]string{"variant": "projection", "refine": "projection", "max_iterations": "fixed-point"} {
		if s.get(key).ok() && r.method != method && r.method != "" {
			r.fail(s.get(key), "is for method = %q; leave it out", method)
		}
	}
	switch {
	case r.method == "projection" && r.barrierFree():
		r.fail(s.get("mode"), `projection needs barriers; only method = "fixed-point", which solves x = A·x + b, has two modes`)
	case l.fixedPoint && !l.settings.Verify:
		r.fail(s.get("verify"), "the fixed-point method is its own proof; leave this out")
	case !l.settings.Verify && (l.Uncertainty > 0 || r.goal.Tolerance > 0):
		r.fail(s.get("verify"), "system.uncertainty and solver.tolerance concern the bounds, and without the proof there are none; leave them or this out")
	}
}

// memory leaves out what has been loaded already.
func (l *linearSystem) memory(ranks int) (float64, string) {
	switch {
	case !l.loaded:
		return 0, ""
	case l.fixedPoint:
		return fixedpoint.Memory(l.sparse, len(l.B)), "system.matrix"
	}
	return linear.Memory(l.A.Order(), len(l.B), ranks, l.settings.Verify, l.sparse), "system.matrix"
}

// check leaves a large file to the ranks, which would have to wait while it is read.
func (l *linearSystem) check() error {
	const small = 4 << 20
	if info, err := os.Stat(l.matrixPath); err == nil && info.Size() > small {
		return nil
	}
	err := l.load(0, 1)
	if err == nil {
		err = l.A.Rows(matrix.All(l.A), func(int, matrix.Row) {})
	}
	return blameMatrix(err)
}

// blameMatrix makes a bad entry that only shows while rows are read a fault of the job.
func blameMatrix(err error) error {
	if _, bad := errors.AsType[matrixfile.NotFinite](err); bad {
		return &grid.Fault{Key: "system.matrix", Message: err.Error()}
	}
	return err
}

func (l *linearSystem) load(int, int) (err error) {
	if l.A == nil {
		l.A, l.matrixNotes, err = matrixfile.Matrix(l.matrixPath)
		if err != nil {
			return &grid.Fault{Key: "system.matrix", Message: err.Error()}
		}
		l.warnOfMatrix(l.matrixNotes.Warnings)
	}
	n := l.A.Order()
	if l.rhsPath != "" {
		var notes *matrixfile.Notes
		l.B, notes, err = matrixfile.Sides(l.rhsPath, n, l.matrixNotes)
		if err != nil {
			return &grid.Fault{Key: "system.rhs", Message: err.Error()}
		}
		l.warnOfSides(notes.Warnings)
	} else if l.B == nil {
		l.B = [][]float64{slices.Repeat([]float64{1}, n)}
	}
	for _, probe := range l.probes {
		if probe[0] > n || len(probe) > 1 && probe[1] > len(l.B) {
			return &grid.Fault{Key: "output.probes", Message: fmt.Sprintf("%v is outside the system, which has %s and %s", probe, counted(n, "unknown"), counted(len(l.B), "right-hand side"))}
		}
	}
	if l.fixedPoint {
		l.sparse, err = matrix.Compress(l.A)
	} else {
		l.sparse, err = matrix.Band(l.A)
	}
	l.loaded = true
	return blameMatrix(err)
}
