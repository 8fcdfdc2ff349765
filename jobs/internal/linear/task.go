package linear

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/pincer/pincer/jobs/internal/linear/matrixfile"
	"github.com/pincer/pincer/jobs/internal/result"
	"github.com/pincer/pincer/jobs/internal/spec"
	"github.com/pincer/pincer/kernels/fixedpoint"
	"github.com/pincer/pincer/kernels/grid"
	kernel "github.com/pincer/pincer/kernels/linear"
	"github.com/pincer/pincer/kernels/matrix"
)

// A task is a linear system, and how to solve it.
type task struct {
	job                 *spec.Job
	matrixFile, rhsFile dataFile
	settings            kernel.Settings
	probes              [][]int

	system      matrix.System // from files, it lacks A and B until it is loaded
	loaded      bool
	sparse      *matrix.Sparse // A again, for the fixed point or if it is a band
	matrixNotes *matrixfile.Notes
}

// A dataFile has the name that the job gives it, and its path here. Both are empty if there is none.
type dataFile struct{ name, path string }

// size returns the numbers of unknowns and of right-hand sides.
func (t *task) size() (n, sides int) { return t.system.A.Order(), len(t.system.B) }

func (t *task) Listens() bool { return t.job.Mode == spec.BarrierFree }

// Memory leaves out what has been loaded already.
func (t *task) Memory(ranks int) (float64, string) {
	if !t.loaded {
		return 0, ""
	}
	n, sides := t.size()
	if t.job.Method == fixedPoint {
		return fixedpoint.Memory(t.sparse, sides), "system.matrix"
	}
	return kernel.Memory(n, sides, ranks, t.settings.Verify, t.sparse), "system.matrix"
}

// Check leaves a large file to the ranks, which would have to wait while it is read.
func (t *task) Check() error {
	const smallBytes = 4 << 20
	if info, err := os.Stat(t.matrixFile.path); err == nil && info.Size() > smallBytes {
		return nil
	}
	err := t.Load(0, 1)
	if err == nil {
		err = t.system.A.Rows(matrix.All(t.system.A), func(int, matrix.Row) {})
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

func (t *task) Load(int, int) (err error) {
	if err := t.readFiles(); err != nil {
		return err
	}
	n, sides := t.size()
	for _, probe := range t.probes {
		if side, i := locate(probe); i >= n || side >= sides {
			return &grid.Fault{Key: "output.probes", Message: fmt.Sprintf("%v is outside the system, which has %s and %s",
				probe, result.Counted(n, "unknown"), result.Counted(sides, "right-hand side"))}
		}
	}
	if t.job.Method == fixedPoint {
		t.sparse, err = matrix.Compress(t.system.A)
	} else {
		t.sparse, err = matrix.Band(t.system.A)
	}
	t.loaded = true
	return blameMatrix(err)
}

// readFiles sets A and B. The right-hand side is all ones unless there is another.
func (t *task) readFiles() (err error) {
	if t.system.A == nil {
		t.system.A, t.matrixNotes, err = matrixfile.Matrix(t.matrixFile.path)
		if err != nil {
			return &grid.Fault{Key: "system.matrix", Message: err.Error()}
		}
		t.job.WarnOf(t.matrixFile.name, t.matrixNotes.Warnings)
	}
	n := t.system.A.Order()
	if t.rhsFile.path != "" {
		var notes *matrixfile.Notes
		t.system.B, notes, err = matrixfile.Sides(t.rhsFile.path, n, t.matrixNotes)
		if err != nil {
			return &grid.Fault{Key: "system.rhs", Message: err.Error()}
		}
		t.job.WarnOf(t.rhsFile.name, notes.Warnings)
	} else if t.system.B == nil {
		t.system.B = [][]float64{slices.Repeat([]float64{1}, n)}
	}
	return nil
}
