// Package member makes a process one rank of a job.
package member

import (
	"context"
	"runtime"
	"time"

	"go.uber.org/zap"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/comm/natslink"
	"github.com/pincer/pincer/jobs"
)

// A Seat is a rank's place in a job.
type Seat struct {
	NATS       natslink.Config
	Rank, Size int
	Patience   time.Duration // see comm.Options
}

// Run joins the world, runs the job and leaves.
func Run(ctx context.Context, seat Seat, job *jobs.Job, options jobs.Options) (*jobs.Result, error) {
	// A message is cheapest if the thread that waits for it also reads it. A rank
	// that never waits needs a second one.
	if runtime.GOMAXPROCS(1); job.BarrierFree() {
		runtime.GOMAXPROCS(2)
	}
	options.Log = options.Log.With(zap.String("job", seat.NATS.JobID), zap.Int("rank", seat.Rank))
	link, err := natslink.Connect(ctx, seat.NATS, seat.Rank, seat.Size)
	if err != nil {
		return nil, err
	}
	defer link.Close()
	options.Log.Debug("connected", zap.String("server", natslink.Redact(seat.NATS.URL)))
	world := comm.NewWorld(link, comm.Options{Rank: seat.Rank, Size: seat.Size, Patience: seat.Patience})
	result, err := jobs.Run(world, job, options)
	// All ranks learn of a fault in the job, so all leave in good order then too.
	if err == nil || jobs.ExitCode(err) == 2 {
		if err := world.Close(); err != nil {
			options.Log.Warn("could not take leave of the other ranks", zap.Error(err))
		}
	}
	return result, err
}
