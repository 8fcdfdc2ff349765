package member

import (
	"context"
	"runtime"
	"time"

	"go.uber.org/zap"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/comm/hinder"
	"github.com/pincer/pincer/comm/natslink"
	"github.com/pincer/pincer/jobs"
)

// A Seat is a rank's place in a job.
type Seat struct {
	comm.Options
	NATS natslink.Config
	// For experiments: how much slower some ranks are, and how much later messages.
	Slow  map[int]float64
	Delay time.Duration
}

// Run joins the world, runs the job and leaves.
func Run(ctx context.Context, seat Seat, job *jobs.Job, options jobs.Options) (*jobs.Result, error) {
	// A message is cheapest if the thread that waits for it also reads it. A rank
	// that does not wait for them needs a second one.
	if runtime.GOMAXPROCS(1); job.Listens() {
		runtime.GOMAXPROCS(2)
	}
	options.Log = options.Log.With(zap.String("job", seat.NATS.JobID), zap.Int("rank", seat.Rank))
	link, err := natslink.Connect(ctx, seat.NATS, seat.Rank, seat.Size)
	if err != nil {
		return nil, err
	}
	defer link.Close()
	options.Log.Debug("connected", zap.String("server", natslink.Redact(seat.NATS.URL)))
	world := comm.NewWorld(hinder.Slow(hinder.Delay(&tidy{Link: link}, seat.Rank, seat.Delay), seat.Slow[seat.Rank]), seat.Options)
	result, err := jobs.Run(ctx, world, job, options)
	if options.Stay == nil {
		jobs.Leave(world, err)
	}
	return result, err
}

// A tidy link collects the garbage that messages leave. By itself, Go would wait
// until there is as much of that as of the rank's arrays, and so put every message
// on fresh pages, which cost more than carrying it.
type tidy struct {
	comm.Link
	garbage int
}

func (t *tidy) Receive(limit time.Duration) ([]byte, error) {
	const most = 4 << 20
	packet, err := t.Link.Receive(limit)
	if t.garbage += len(packet); t.garbage > most {
		t.garbage = 0
		runtime.GC()
	}
	return packet, err
}
