package jobs

import (
	"context"
	"errors"
	"fmt"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/jobs/internal/session"
)

// Run is the program of every rank. All get the same status and bounds, and
// rank 0 the rest of the result. If some rank is started again, all go on with what they have.
func Run(ctx context.Context, w *comm.World, j *Job, options Options) (*Result, error) {
	return session.Run(ctx, w, j.checked, options)
}

// Leave takes leave of the other ranks after Run. All learn of a fault in the job
// by themselves, but any other error is news to them.
//
// After a result, it returns only once rank 0 has called it. mpirun kills all
// as soon as one exits with a code other than 0, so rank 0 shows the result first.
func Leave(w *comm.World, err error) {
	if _, isFault := errors.AsType[*Fault](err); err != nil && !isFault {
		w.Abort(fmt.Sprintf("rank %d: %v", w.Rank(), err))
		return
	}
	// This rank has all that it needs, so it does not matter to it if these fail.
	if err == nil {
		_, _ = comm.Broadcast(w, 0, nil)
	}
	_ = w.Close()
}

// BadInput is the exit code for a mistake in a job or in how it was asked for.
const BadInput = 2

// ExitCode returns the code with which a command reports an error: BadInput or 1.
func ExitCode(err error) int {
	if _, isFault := errors.AsType[*Fault](err); isFault {
		return BadInput
	}
	return 1
}
