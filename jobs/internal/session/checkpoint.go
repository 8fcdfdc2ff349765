package session

import (
	"fmt"
	"time"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/jobs/internal/checkpoint"
	"github.com/pincer/pincer/jobs/internal/result"
	"github.com/pincer/pincer/jobs/internal/spec"
	"github.com/pincer/pincer/jobs/internal/store"
)

// To save a checkpoint, rank 0 streams the payload to store.CheckpointFile and seals it. During Solve it then
// calls KeepCheckpoint; in Save, the result's commit keeps it. To resume, all ranks call ScatterCheckpoint.

const bytesPerDouble = 8

// CheckpointEvery returns how often to save one, or 0 for never.
func (s *Session) CheckpointEvery() time.Duration {
	if !s.saving {
		return 0
	}
	return s.checkpointEvery
}

// NeedsLastCheckpoint reports whether one must be saved with a result, so that the run can be resumed.
func (s *Session) NeedsLastCheckpoint(r *result.Result) bool {
	return r.Status != result.Converged && !s.options.Bare
}

// KeepCheckpoint puts a sealed one in place.
func (s *Session) KeepCheckpoint(out *store.Output) error {
	s.log("saving a checkpoint")
	return out.Keep()
}

// Resumed returns the state of the checkpoint to go on from, or nil.
func (s *Session) Resumed() *checkpoint.State { return s.resumed }

// resumable returns the state if it has a payload that can be believed, and else nil.
func (s *Session) resumable(state *checkpoint.State) *checkpoint.State {
	switch {
	case state == nil || state.Bytes == 0:
		return nil
	case state.Revision == 0 && s.job.Spec.HasExtremeConstant():
		s.job.Spec.Warn("the checkpoint is from a version that could take a very small constant for 0, " +
			"and this job has one of extreme size, so the run has started again from the beginning")
		return nil
	}
	return state
}

// ScatterCheckpoint gives each rank a block of the doubles in the checkpoint's payload, which must have so many.
func (s *Session) ScatterCheckpoint(total int, block func(rank int) (first, count int)) ([]float64, error) {
	if want := bytesPerDouble * int64(total); s.resumed.Bytes != want {
		message := fmt.Sprintf("has %d bytes of bounds instead of %d; remove it to start again", s.resumed.Bytes, want)
		return nil, &spec.Fault{Place: store.CheckpointFile, Message: message}
	}
	const chunk = store.Chunk / bytesPerDouble
	c := s.world
	_, count := block(c.Rank())
	own := make([]float64, count)
	if c.Rank() > 0 {
		for at := 0; at < count; at += chunk {
			if err := comm.ReceiveInto(c, 0, comm.TagTask, own[at:min(at+chunk, count)]); err != nil {
				return nil, err
			}
		}
		return own, nil
	}
	file, buffer := s.Output().File(store.CheckpointFile), make([]float64, chunk)
	for rank := range c.Size() {
		first, count := block(rank)
		for at := 0; at < count; at += chunk {
			piece := buffer[:min(chunk, count-at)]
			_, err := file.ReadAt(comm.Bytes(piece), checkpoint.PayloadStart+bytesPerDouble*int64(first+at))
			if rank == 0 {
				copy(own[at:], piece)
			} else if err == nil {
				err = c.Send(rank, comm.TagTask, comm.Bytes(piece))
			}
			if err != nil {
				return nil, err
			}
		}
	}
	return own, nil
}
