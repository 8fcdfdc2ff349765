package linear

import (
	"github.com/pincer/pincer/jobs/internal/result"
	"github.com/pincer/pincer/jobs/internal/store"
	"github.com/pincer/pincer/jobs/report"
	"github.com/pincer/pincer/kernels/interval"
)

// shape returns that of the arrays: a row for each unknown, and a column for each of several right-hand sides.
func (t *task) shape() []int {
	n, sides := t.size()
	if sides == 1 {
		return []int{n}
	}
	return []int{n, sides}
}

// byUnknown returns what the right-hand sides have, in the order of the arrays.
func byUnknown[T any](sides [][]T) (all []T) {
	for i := range sides[0] {
		for _, side := range sides {
			all = append(all, side[i])
		}
	}
	return all
}

func (e *ending) Save(r *result.Result, out *store.Output, page *report.Page) error {
	if out != nil && e.outcome.X != nil {
		out.Array(store.XFile, e.task.shape())(byUnknown(e.outcome.X))
	}
	if out != nil && e.outcome.Bounds != nil {
		e.saveBounds(r, out, byUnknown(e.outcome.Bounds))
	}
	if page != nil {
		e.describe(page, r)
	}
	return nil
}

func (e *ending) saveBounds(r *result.Result, out *store.Output, bounds []interval.Interval) {
	lower, upper := make([]float64, len(bounds)), make([]float64, len(bounds))
	for i, x := range bounds {
		lower[i], upper[i] = x.Lo, x.Hi
	}
	out.Array(store.LowerFile, e.task.shape())(lower)
	out.Array(store.UpperFile, e.task.shape())(upper)
	if e.task.job.Method == fixedPoint && e.session.NeedsLastCheckpoint(r) {
		var box []float64
		for _, x := range bounds {
			box = append(box, x.Lo, x.Hi)
		}
		putCheckpoint(out, box)
	}
}
