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
var ErrAbandoned = errors.New("stopped by a signal before a result was gathered; " +
	"run it again, or resume it if it had --out")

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
	log          *zap.Logger
	broker       *broker.Broker
	public       bool // the broker must listen on more than the loopback interface
	hosts        []*host
	ranks        []rankState
	incarnations int // how many processes have been started
	events       chan func()
	busy         sync.WaitGroup // the goroutines that send events
	interrupted  bool
	result       *jobs.Result
	failures     []error
}

// A rankState is what the launcher knows about one rank.
type rankState struct {
	host        *host // nil while it has none
	incarnation int
	started     time.Time // of this incarnation
	deaths      int
	quickDeaths int // the latest deaths in a row that came within quickDeath of a start
	route       natslink.Route
	unrouted    int // beats in a row; see checkRoutes
}

// A rank is given up after so many deaths, or so many quick ones in a row.
const (
	mostDeaths      = 100
	mostQuickDeaths = 10
	quickDeath      = time.Minute
)

// Run returns when the job has ended and none of its processes is left.
func Run(ctx context.Context, plan Plan) (*jobs.Result, error) {
	f := &fleet{Plan: plan, ranks: make([]rankState, plan.Size), events: make(chan func())}
	f.log = cli.Logger(plan.Verbose).With(zap.String("job", plan.NATS.JobID))
	f.Saving, f.Progress = plan.Store != nil, plan.Show != nil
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

// fail records an error, which ends the run. One that several ranks report is recorded once.
func (f *fleet) fail(err error) {
	if !slices.ContainsFunc(f.failures, func(other error) bool { return other.Error() == err.Error() }) {
		f.failures = append(f.failures, err)
	}
}

func (f *fleet) watch(ctx context.Context) {
	for rank, s := range f.ranks {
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
		f.reassign(ctx)
	}
}

func (f *fleet) interrupt() {
	if f.interrupted {
		f.fail(ErrAbandoned)
		return
	}
	f.log.Info("asking the ranks to stop")
	f.interrupted = true
	for _, s := range f.ranks {
		if s.host != nil {
			s.host.send(wire.Order{Incarnation: s.incarnation, Interrupt: true})
		}
	}
}

func (f *fleet) start(rank int, h *host) {
	s, start := &f.ranks[rank], f.Start
	f.incarnations++
	s.host, s.incarnation, s.started, s.route = h, f.incarnations, time.Now(), natslink.Route{}
	start.ReportRoute, start.Stacks = f.broker == nil && f.Size > 1, crash.TracesWanted()
	start.Rank, start.Replaced = rank, slices.Clone(f.Replaced)
	start.Elapsed, start.Neighbours = time.Since(f.Started), f.load(h)-1
	if f.broker != nil {
		start.NATS = f.broker.Config(h.launcher, f.NATS.JobID)
		start.Directory = f.directory()
	}
	start.NATS.Patience = time.Duration(f.Pulse)
	if len(f.Replaced) > 0 { // what ended a rank may also keep the server away for a while
		start.NATS.Patience = max(start.NATS.Patience, time.Minute)
	}
	start.Host = h.Name
	if h.remote != nil {
		start.Source.Files, start.Source.Folder = h.remote.Files, h.remote.Folder
	}
	h.send(wire.Order{Incarnation: s.incarnation, Start: &start, Interrupt: f.interrupted})
}

// take handles a report, unless it is from an incarnation that has been given up.
func (f *fleet) take(r wire.Report) {
	rank := slices.IndexFunc(f.ranks, func(s rankState) bool { return s.incarnation == r.Incarnation && s.host != nil })
	switch {
	case rank < 0:
	case r.Failure != nil && r.Failure.IsFault:
		f.fail(&jobs.Fault{Message: r.Failure.Text})
	case r.Failure != nil:
		f.fail(f.explain(f.ranks[rank].host, r.Failure.Text))
	case f.result != nil || f.failures != nil:
	case r.Progress != nil:
		f.Show(*r.Progress)
	case r.Route != nil:
		f.ranks[rank].route = *r.Route
	case r.Detour != nil:
		f.onDetour(f.ranks[rank].host, *r.Detour)
	case r.Request != nil:
		data, err := f.Store(*r.Request)
		reply := &wire.Reply{Data: data}
		if err != nil {
			reply.Error = err.Error()
		}
		f.ranks[rank].host.send(wire.Order{Incarnation: r.Incarnation, Reply: reply})
	case r.Result != nil:
		result := new(jobs.Result)
		if err := json.Unmarshal(r.Result, result); err != nil {
			f.fail(err)
		} else {
			f.result = result
		}
	case r.End != nil:
		f.onExit(rank, r.End)
	}
}

// onExit starts a rank again, unless it would fail in the same way or has died too often.
func (f *fleet) onExit(rank int, end *wire.End) {
	s := &f.ranks[rank]
	if end.Fatal != "" {
		f.fail(f.explain(s.host, fmt.Sprint("rank ", rank, " ", end.Fatal)))
		return
	}
	s.deaths++
	s.quickDeaths++
	if time.Since(s.started) > quickDeath {
		s.quickDeaths = 0
	}
	if s.deaths < mostDeaths && s.quickDeaths < mostQuickDeaths {
		f.log.Warn("a rank died, and is started again", zap.Int("rank", rank), zap.String("how", end.How))
		f.restart(rank, s.host)
		return
	}
	clue := "it said nothing, so the system may have killed it for want of memory"
	if end.LastOutput != "" {
		clue = "its last words were: " + end.LastOutput
	}
	f.fail(fmt.Errorf("rank %d has died %d times (%s), and is given up; %s", rank, s.deaths, end.How, clue))
}

func (f *fleet) restart(rank int, h *host) {
	f.Replaced = append(f.Replaced, rank)
	f.start(rank, h)
}
