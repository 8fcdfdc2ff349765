package fleet

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"
	"sync"
	"time"

	"go.uber.org/zap"

	"github.com/pincer/pincer/cmd/internal/cli"
	"github.com/pincer/pincer/cmd/internal/crash"
	"github.com/pincer/pincer/cmd/launch/internal/hostfile"
	"github.com/pincer/pincer/cmd/launch/internal/wire"
	"github.com/pincer/pincer/comm/broker"
	"github.com/pincer/pincer/comm/natslink"
	"github.com/pincer/pincer/jobs"
)

// ErrAbandoned says that an interrupted run was ended without a result.
var ErrAbandoned = errors.New("stopped by a signal before a result was gathered; run it again, or resume it if it had --out")

// A Cluster is where ranks run. The zero value is this machine.
type Cluster struct {
	Hosts     []hostfile.Host
	SSH       []string // the command that reaches them; nil for ssh
	Advertise string   // this machine's address for them, if not the one that ssh comes from
}

// A Plan is one run of a job.
type Plan struct {
	Cluster
	wire.Start // as far as it is the same for all ranks; without a URL, a server is started
	Files      map[string]string
	Store      jobs.Store
	Started    time.Time
	// The first signal asks the ranks to stop with what they have, and a second ends them.
	Signals <-chan os.Signal
	Show    func(jobs.Progress)
}

type fleet struct {
	Plan
	log         *zap.Logger
	broker      *broker.Broker
	public      bool
	hosts       []*host
	seats       []seat
	lives       int
	events      chan func()
	busy        sync.WaitGroup // the goroutines that send events
	interrupted bool
	result      *jobs.Result
	failures    []error
}

// A seat is the state of one rank.
type seat struct {
	host          *host // nil while it has none
	life          int
	born          time.Time
	deaths, quick int // in all, and of late in a row
	route         natslink.Route
	unrouted      int // beats in a row; see checkRoutes
}

// A rank is given up after so many deaths, or so many in a row within a minute of its start.
const (
	mostDeaths      = 100
	mostQuickDeaths = 10
)

// Run returns when the job has ended and none of its processes is left.
func Run(ctx context.Context, plan Plan) (*jobs.Result, error) {
	f := &fleet{Plan: plan, seats: make([]seat, plan.Size), events: make(chan func())}
	f.log, f.Saving, f.Progress = cli.Logger(plan.Verbose).With(zap.String("job", plan.NATS.JobID)), plan.Store != nil, plan.Show != nil
	ctx, cancel := context.WithCancel(ctx)
	if err := f.open(ctx); err != nil {
		f.fail(err)
	} else {
		f.watch(ctx)
	}
	cancel()
	f.close()
	if f.result != nil {
		return f.result, nil
	}
	return nil, jobs.Join(f.failures...)
}

// fail keeps one of the errors that several ranks report alike.
func (f *fleet) fail(err error) {
	if !slices.ContainsFunc(f.failures, func(other error) bool { return other.Error() == err.Error() }) {
		f.failures = append(f.failures, err)
	}
}

func (f *fleet) watch(ctx context.Context) {
	for rank, s := range f.seats {
		f.start(rank, s.host)
	}
	ticker := f.Pulse.Ticker()
	defer ticker.Stop()
	for f.result == nil && f.failures == nil {
		select {
		case <-f.Signals:
			f.interrupt()
		case <-ticker.C:
			f.beat()
			f.checkRoutes()
		case event := <-f.events:
			event()
		case <-ctx.Done():
			f.fail(ctx.Err())
		}
		f.reseat(ctx)
	}
}

func (f *fleet) interrupt() {
	if f.interrupted {
		f.fail(ErrAbandoned)
		return
	}
	f.log.Info("asking the ranks to stop")
	f.interrupted = true
	for _, s := range f.seats {
		if s.host != nil {
			s.host.send(wire.Order{Life: s.life, Interrupt: true})
		}
	}
}

func (f *fleet) start(rank int, h *host) {
	s, start := &f.seats[rank], f.Start
	f.lives++
	s.host, s.life, s.born, s.route = h, f.lives, time.Now(), natslink.Route{}
	start.ReportRoute, start.Stacks = f.broker == nil && f.Size > 1, crash.TracesWanted()
	start.Rank, start.Replaced, start.Elapsed, start.Neighbours = rank, slices.Clone(f.Replaced), time.Since(f.Started), f.load(h)-1
	if f.broker != nil {
		start.NATS = f.broker.Config(h.launcher, f.NATS.JobID)
	}
	start.NATS.Patience = max(time.Duration(f.Pulse), time.Minute*time.Duration(min(len(f.Replaced), 1)))
	if start.Host = h.Name; h.remote != nil {
		start.Source.Files, start.Source.Folder = h.remote.Files, h.remote.Folder
	}
	h.send(wire.Order{Life: s.life, Start: &start, Interrupt: f.interrupted})
}

// take handles a report, unless it is from a life that has been given up.
func (f *fleet) take(r wire.Report) {
	rank := slices.IndexFunc(f.seats, func(s seat) bool { return s.life == r.Life && s.host != nil })
	switch {
	case rank < 0:
	case r.Failure != nil && r.Failure.IsFault:
		f.fail(&jobs.Fault{Message: r.Failure.Text})
	case r.Failure != nil:
		f.fail(f.explain(f.seats[rank].host, r.Failure.Text))
	case f.result != nil || f.failures != nil:
	case r.Progress != nil:
		f.Show(*r.Progress)
	case r.Route != nil:
		f.seats[rank].route = *r.Route
	case r.Request != nil:
		data, err := f.Store(*r.Request)
		reply := &wire.Reply{Data: data}
		if err != nil {
			reply.Error = err.Error()
		}
		f.seats[rank].host.send(wire.Order{Life: r.Life, Reply: reply})
	case r.Result != nil:
		result := new(jobs.Result)
		if err := json.Unmarshal(r.Result, result); err != nil {
			f.fail(err)
		} else {
			f.result = result
		}
	case r.End != nil:
		f.mourn(rank, r.End)
	}
}

func (f *fleet) mourn(rank int, end *wire.End) {
	s := &f.seats[rank]
	if end.Fatal != "" {
		f.fail(f.explain(s.host, fmt.Sprint("rank ", rank, " ", end.Fatal)))
		return
	}
	if s.deaths, s.quick = s.deaths+1, s.quick+1; time.Since(s.born) > time.Minute {
		s.quick = 0
	}
	if s.deaths < mostDeaths && s.quick < mostQuickDeaths {
		f.log.Warn("a rank died, and is started again", zap.Int("rank", rank), zap.String("how", end.How))
		f.restart(rank, s.host)
		return
	}
	words := "it said nothing, so the system may have killed it for want of memory"
	if end.LastOutput != "" {
		words = "its last words were: " + end.LastOutput
	}
	f.fail(fmt.Errorf("rank %d has died %d times (%s), and is given up; %s", rank, s.deaths, end.How, words))
}

func (f *fleet) restart(rank int, h *host) {
	f.Replaced = append(f.Replaced, rank)
	f.start(rank, h)
}
