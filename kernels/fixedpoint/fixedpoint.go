package fixedpoint

import (
	"math"
	"time"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/internal/linsys/contraction"
	"github.com/pincer/pincer/kernels/internal/linsys/witness"
	"github.com/pincer/pincer/kernels/internal/ranks/halo"
	"github.com/pincer/pincer/kernels/internal/ranks/schedule"
	"github.com/pincer/pincer/kernels/matrix"
	"github.com/pincer/pincer/kernels/until"
)

// Settings say how to run.
type Settings struct {
	until.Goal
	BarrierFree bool
	// From, if set, is this rank's part of a box that an earlier run has saved.
	From []float64
	// Save, if set, is given that part on all ranks together, about so often.
	Save      func(box []float64) error
	SaveEvery time.Duration
}

// An Outcome is what a rank has found.
type Outcome struct {
	Stop       until.Stop
	Iterations int
	// Box has the two ends of each of the rank's unknowns in turn, row by row and
	// within that by right-hand side. It is nil unless it is proved.
	Box []float64
}

// Memory returns about how many bytes all ranks need, besides the system itself.
func Memory(a *matrix.Sparse, sides int) float64 {
	const (
		perEntry   = 24  // an interval, and the place of what it multiplies
		perUnknown = 200 // the box, the workspace of a product, the search for v, and the copies that are saved
	)
	return float64(sides) * (perEntry*float64(a.Entries()) + perUnknown*float64(a.Order()))
}

// Solve is the program of every rank. Each has a block of the rows, as partition.Range.Share gives it.
func Solve(c comm.Comm, system *matrix.System, a *matrix.Sparse, settings Settings) (Outcome, error) {
	box := contraction.New(c, system, a)
	began := c.Now()
	stop, err := witness.ForContraction(box, func() until.Stop { return settings.Halt(0, c.Now()-began) })
	if stop != until.Running || err != nil {
		return Outcome{Stop: stop}, err
	}
	box.Restore(settings.From)

	part := newPart(c, box)
	plan := schedule.Plan{Goal: &settings.Goal, BarrierFree: settings.BarrierFree, SaveEvery: settings.SaveEvery}
	if settings.Save != nil {
		plan.Save = func() error { return settings.Save(box.Ends()) }
	}
	if err = part.Refresh(); err == nil {
		stop, err = part.Run(plan)
	}
	return Outcome{Stop: stop, Iterations: part.Iterations, Box: box.Ends()}, err
}

// newPart puts a box under the schedule. An iteration is one sweep, between taking in the
// halos and sending the edges.
func newPart(c comm.Comm, box *contraction.Box) *schedule.Part {
	part := &schedule.Part{Comm: c, X: box.X, Borders: box.Borders, Depth: 1}
	part.Sweep = func(ranks schedule.Coupling) error {
		if err := ranks.Await(halo.AllColours); err != nil {
			return err
		}
		width, changed := box.Sweep()
		part.Tally.Width = max(part.Tally.Width, width)
		part.Tally.Changed = part.Tally.Changed || changed
		return ranks.Publish(halo.AllColours)
	}
	return part
}

// BackwardError returns the greatest ‖r‖/(‖I − A‖·‖x‖ + ‖b‖) of some solutions, in plain doubles.
func BackwardError(a *matrix.Sparse, b, solutions [][]float64) (worst float64) {
	for side, x := range solutions {
		var residualNorm, matrixNorm, xNorm, bNorm float64
		for i := range x {
			row := a.Row(i)
			residual, rowSum := b[side][i]-x[i], 1.0
			for k, j := range row.Columns {
				value := row.Values[k]
				residual += value * x[j]
				rowSum += math.Abs(value)
				if int(j) == i { // the diagonal has |1 − a|, and not 1 + |a|
					rowSum += math.Abs(1-value) - 1 - math.Abs(value)
				}
			}
			residualNorm, matrixNorm = max(residualNorm, math.Abs(residual)), max(matrixNorm, rowSum)
			xNorm, bNorm = max(xNorm, math.Abs(x[i])), max(bNorm, math.Abs(b[side][i]))
		}
		worst = max(worst, residualNorm/(matrixNorm*xNorm+bNorm+math.SmallestNonzeroFloat64))
	}
	return worst
}
