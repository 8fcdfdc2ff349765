package linear

import (
	"math"
	"slices"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/jobs/internal/checkpoint"
	"github.com/pincer/pincer/jobs/internal/session"
	"github.com/pincer/pincer/jobs/internal/spec"
	"github.com/pincer/pincer/jobs/internal/store"
	"github.com/pincer/pincer/kernels/fixedpoint"
	"github.com/pincer/pincer/kernels/interval"
	kernel "github.com/pincer/pincer/kernels/linear"
	"github.com/pincer/pincer/kernels/matrix"
)

// A box, in memory and in a checkpoint, has the two ends of each unknown in turn, in the order of the arrays.

// iterate runs the fixed-point method. After a restart all ranks go back to the last
// checkpoint, since only a box that they have narrowed together maps into itself.
func (t *task) iterate(s *session.Session) (_ *ending, err error) {
	c, rows := s.Comm(), matrix.All(t.system.A)
	n, sides := t.size()
	settings := fixedpoint.Settings{Goal: s.Goal(), BarrierFree: t.job.Mode == spec.BarrierFree}
	if every := s.CheckpointEvery(); every > 0 {
		settings.SaveEvery = every
		settings.Save = func(own []float64) error { return saveCheckpoint(s, own) }
	}
	if s.Resumed() != nil {
		settings.From, err = s.ScatterCheckpoint(2*sides*n, func(rank int) (first, count int) {
			block := rows.Share(rank, c.Size())
			return 2 * sides * block.Lo, 2 * sides * block.Len()
		})
		if err != nil {
			return nil, err
		}
	}
	s.History().Restart()
	o, err := fixedpoint.Solve(c, &t.system, t.sparse, settings)
	if err != nil {
		return nil, err
	}
	outcome := &kernel.Outcome{Stop: o.Stop, BackwardError: math.NaN()}
	if o.Box != nil {
		box, err := gatherBox(c, o.Box)
		if err != nil {
			return nil, err
		}
		if c.Rank() == 0 {
			outcome.X, outcome.Bounds = splitBox(box, n, sides)
			outcome.BackwardError = fixedpoint.BackwardError(t.sparse, t.system.B, outcome.X)
		}
	}
	own := rows.Share(c.Rank(), c.Size())
	return &ending{task: t, session: s, outcome: outcome, ownUnknowns: own.Len(), iterations: o.Iterations}, nil
}

// splitBox returns the midpoints and the bounds for each right-hand side.
func splitBox(box []float64, n, sides int) (x [][]float64, bounds [][]interval.Interval) {
	for side := range sides {
		x = append(x, make([]float64, n))
		bounds = append(bounds, make([]interval.Interval, n))
		for i := range n {
			at := 2 * (i*sides + side)
			bounds[side][i] = interval.Interval{Lo: box[at], Hi: box[at+1]}
			x[side][i] = bounds[side][i].Mid()
		}
	}
	return x, bounds
}

// gatherBox gives rank 0 the whole box.
func gatherBox(c comm.Comm, own []float64) (box []float64, err error) {
	send := func(emit func([]byte) error) error { return emit(comm.Bytes(own)) }
	err = comm.Gather(c, send, func(_ int, piece []byte) error {
		at := len(box)
		box = slices.Grow(box, len(piece)/8)[:at+len(piece)/8]
		return comm.Decode(box[at:], piece)
	})
	return box, err
}

func putCheckpoint(out *store.Output, box []float64) {
	payload := comm.Bytes(box)
	out.Put(store.CheckpointFile, payload)
	out.Seal(checkpoint.State{Bytes: int64(len(payload)), Exists: true, Unique: true})
}

// saveCheckpoint is called on all ranks.
func saveCheckpoint(s *session.Session, own []float64) error {
	box, err := gatherBox(s.Comm(), own)
	out := s.Output()
	if err != nil || out == nil {
		return err
	}
	putCheckpoint(out, box)
	return s.KeepCheckpoint(out)
}
