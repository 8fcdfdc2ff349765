package member

import (
	"context"
	"runtime"

	"go.uber.org/zap"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/comm/natslink"
	"github.com/pincer/pincer/comm/stack"
	"github.com/pincer/pincer/jobs"
)

// A Member is a rank that is connected to its server.
type Member struct {
	Link  *stack.Connection
	world *comm.World
	log   *zap.Logger
	url   string // without secrets
}

// Connect joins a rank to its job. The connection fails once the context ends; the caller closes it.
func Connect(ctx context.Context, config stack.Config, log *zap.Logger) (*Member, error) {
	config.CollectGarbage = true // a command's heap is mostly arrays of numbers
	world, link, err := stack.Connect(ctx, config)
	if err != nil {
		return nil, err
	}
	log = log.With(zap.String("job", config.NATS.JobID), zap.Int("rank", config.Rank))
	return &Member{Link: link, world: world, log: log, url: natslink.Redact(config.NATS.URL)}, nil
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
	options.Log, options.Transport = m.log, m.Link
	options.OwnProcess, options.OwnHeap = true, true
	return jobs.Run(ctx, m.world, job, options)
}

// Leave tells the other ranks that this one is ending. err is what Run has returned.
func (m *Member) Leave(err error) { jobs.Leave(m.world, err) }
