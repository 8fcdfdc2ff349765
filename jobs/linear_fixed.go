package jobs

import (
	"math"
	"slices"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/jobs/internal/checkpoint"
	"github.com/pincer/pincer/kernels/fixedpoint"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/kernels/linear"
	"github.com/pincer/pincer/kernels/matrix"
)

// iterate runs the fixed-point method. After a restart all ranks go back to the last
// checkpoint, since only a box that they have narrowed together maps into itself.
func (l *solvedSystem) iterate() (err error) {
	settings, perRow := fixedpoint.Settings{Goal: l.plan(), BarrierFree: l.barrierFree()}, 2*len(l.B)
	if l.saving && l.CheckpointEvery > 0 {
		settings.Save, settings.SaveEvery = l.keep, l.CheckpointEvery
	}
	if l.state != nil {
		settings.From, err = l.scatter(perRow*l.A.Order(), func(rank int) (first, count int) {
			rows := matrix.All(l.A).Share(rank, l.Size())
			return perRow * rows.Lo, perRow * rows.Len()
		})
		if err != nil {
			return err
		}
	}
	l.history.restart()
	o, err := fixedpoint.Solve(l, &l.System, l.sparse, settings)
	l.outcome, l.iterations = &linear.Outcome{Stop: o.Stop, BackwardError: math.NaN()}, o.Iterations
	if l.share = matrix.All(l.A).Share(l.Rank(), l.Size()).Len(); err != nil || o.Box == nil {
		return err
	}
	box, err := l.gather(o.Box)
	for side := 0; side < len(l.B) && l.Rank() == 0 && err == nil; side++ {
		x, bounds := make([]float64, l.A.Order()), make([]interval.Interval, l.A.Order())
		for i := range bounds {
			bounds[i] = interval.Interval{Lo: box[perRow*i+2*side], Hi: box[perRow*i+2*side+1]}
			x[i] = bounds[i].Mid()
		}
		l.outcome.X, l.outcome.Bounds = append(l.outcome.X, x), append(l.outcome.Bounds, bounds)
	}
	l.outcome.BackwardError = fixedpoint.BackwardError(l.sparse, l.B, l.outcome.X)
	return err
}

// gather gives rank 0 the whole box.
func (l *solvedSystem) gather(own []float64) (box []float64, err error) {
	err = comm.Gather(l, func(emit func([]byte) error) error { return emit(comm.Bytes(own)) }, func(_ int, piece []byte) error {
		at := len(box)
		box = slices.Grow(box, len(piece)/8)[:at+len(piece)/8]
		return comm.Decode(box[at:], piece)
	})
	return box, err
}

// putBox writes a checkpoint: the two ends of each unknown in turn, in the order of the arrays.
func putBox(out *output, box []float64) {
	out.put(checkpointFile, comm.Bytes(box))
	out.seal(checkpoint.State{Bytes: 8 * int64(len(box)), Exists: true, Unique: true})
}

func (l *solvedSystem) keep(own []float64) error {
	box, err := l.gather(own)
	out := l.output()
	if err != nil || out == nil {
		return err
	}
	putBox(out, box)
	l.Log.Info("saving a checkpoint")
	return out.finish(Request{Op: opKeep})
}
