package enclose

import (
	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/jobs/internal/checkpoint"
	"github.com/pincer/pincer/jobs/internal/session"
	"github.com/pincer/pincer/jobs/internal/store"
	kernel "github.com/pincer/pincer/kernels/enclose"
	"github.com/pincer/pincer/kernels/grid"
)

// checkpointSink writes the payload of a checkpoint: the two ends of each point in turn.
func checkpointSink(out *store.Output) rowSink {
	put := out.Stream(store.CheckpointFile, 0)
	var pairs []float64
	return func(lo, hi []float64, _ []byte) {
		pairs = pairs[:0]
		for i := range lo {
			pairs = append(pairs, lo[i], hi[i])
		}
		put(comm.Bytes(pairs))
	}
}

func (t *gridTask) sealCheckpoint(out *store.Output, exists, unique bool) {
	const bytesPerPoint = 2 * 8
	out.Seal(checkpoint.State{Bytes: bytesPerPoint * int64(t.system.Points.Len()), Exists: exists, Unique: unique})
}

// saveCheckpoint is called on all ranks.
func (t *gridTask) saveCheckpoint(s *session.Session, box kernel.Checkpoint) error {
	out := s.Output()
	if out == nil {
		return t.gather(s.Comm(), box.Bounds, nil)
	}
	if err := t.gather(s.Comm(), box.Bounds, []rowSink{checkpointSink(out)}); err != nil {
		return err
	}
	t.sealCheckpoint(out, box.Exists, box.Unique)
	return s.KeepCheckpoint(out)
}

// restoreCheckpoint hands each rank its layers of the checkpoint, and those next to them.
func (t *gridTask) restoreCheckpoint(s *session.Session) (*kernel.Checkpoint, error) {
	all := t.system.Points
	window := func(rank int) grid.Box {
		return t.system.Cut(all, kernel.Layers(t.system, rank, s.Comm().Size()).Grow(1))
	}
	pairs, err := s.ScatterCheckpoint(2*all.Len(), func(rank int) (first, count int) {
		box := window(rank)
		return 2 * all.Offset(grid.Point{box[0].Lo, box[1].Lo, box[2].Lo}), 2 * box.Len()
	})
	own := window(s.Comm().Rank())
	read := func(first grid.Point, lo, hi []float64) {
		row := pairs[2*own.Offset(first):]
		for i := range lo {
			lo[i], hi[i] = row[2*i], row[2*i+1]
		}
	}
	return &kernel.Checkpoint{Exists: s.Resumed().Exists, Unique: s.Resumed().Unique, Bounds: &grid.Bounds{Read: read}}, err
}
