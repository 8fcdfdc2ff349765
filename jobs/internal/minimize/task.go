package minimize

import (
	"github.com/pincer/pincer/jobs/internal/minimize/program"
	"github.com/pincer/pincer/jobs/internal/result"
	"github.com/pincer/pincer/jobs/internal/spec"
	"github.com/pincer/pincer/kernels/deal"
	"github.com/pincer/pincer/kernels/directions"
	"github.com/pincer/pincer/kernels/expr/float"
	"github.com/pincer/pincer/kernels/hybrid"
)

// A task is an objective with any constraints, and how to minimise it.
type task struct {
	job          *spec.Job
	start        []float64
	labels       []string // the variables' names, if they have any
	objectiveKey string
	constraints  []string
	equality     []bool

	formulas *float.Program // or else external
	fit      *fit
	external spec.Function
	program  *program.Program
	worker   deal.Worker

	maxEvaluations int
	directions     directions.Options
	hybrid         hybrid.Options
}

// Memory counts the offsets that are live at a time, and the points of their searches.
func (t *task) Memory(int) (float64, string) {
	const bytesPerDouble, vectorsPerLine, spareLines = 8, 12, 10
	n := float64(len(t.start))
	liveLines := 2*float64(t.directions.Pattern.Lines())/n + spareLines
	return bytesPerDouble * n * vectorsPerLine * liveLines, "problem.start"
}

func (t *task) Listens() bool { return true }

func (t *task) Check() error {
	if t.program != nil {
		return checkProgram(t.program)
	}
	return nil
}

func (t *task) Load(int, int) error {
	if t.program != nil {
		t.program.Values = 1 + printedConstraints(t.constraints)
		t.program.MostValues = 1 + len(t.constraints)
	}
	return nil
}

// Annotate gives the rows that a fit has used.
func (t *task) Annotate(r *result.Result) {
	if t.fit != nil {
		r.Rows = t.fit.Rows
	}
}
