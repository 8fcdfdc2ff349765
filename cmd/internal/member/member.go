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

// A Member is a rank that is connected to its server.
type Member struct {
	Link  *natslink.Link
	world *comm.World
	log   *zap.Logger
	url   string // without secrets
}

// Connect takes a seat. The connection fails once the context ends; the caller closes it.
func Connect(ctx context.Context, seat Seat, log *zap.Logger) (*Member, error) {
	link, err := natslink.Connect(ctx, seat.NATS, seat.Rank, seat.Size)
	if err != nil {
		return nil, err
	}
	log = log.With(zap.String("job", seat.NATS.JobID), zap.Int("rank", seat.Rank))
	hindered := hinder.Slow(hinder.Delay(&tidy{Link: link}, seat.Rank, seat.Delay), seat.Slow[seat.Rank])
	world := comm.NewWorld(hindered, seat.Options)
	return &Member{Link: link, world: world, log: log, url: natslink.Redact(seat.NATS.URL)}, nil
}

// Run runs the job.
func (m *Member) Run(ctx context.Context, job *jobs.Job, options jobs.Options) (*jobs.Result, error) {
	m.log.Debug("connected", zap.String("server", m.url))
	// A message is cheapest if the thread that waits for it also reads it. A rank
	// that does not wait for them needs a second one.
	threads := 1
	if job.Listens() {
		threads = 2
	}
	runtime.GOMAXPROCS(threads)
	options.Log, options.OwnProcess = m.log, true
	return jobs.Run(ctx, m.world, job, options)
}

// Leave takes leave of the other ranks, after Run has returned that error.
func (m *Member) Leave(err error) { jobs.Leave(m.world, err) }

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
