package pincer

import (
	"context"
	"fmt"
	"os"
	"time"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/comm/natslink"
	"github.com/pincer/pincer/comm/scheduler"
	"github.com/pincer/pincer/comm/stack"
	"github.com/pincer/pincer/jobs"
	"github.com/pincer/pincer/jobs/internal/session"
)

// An Option changes how a call runs.
type Option func(*settings)

type settings struct {
	overrides   []string
	at          []string // the points of ValueAt so far
	ranks       int
	world       *World
	onlyNATS    bool
	constraints []constraint
}

func settingsOf(options []Option) *settings {
	s := &settings{ranks: 1}
	for _, option := range options {
		option(s)
	}
	return s
}

// Set gives keys of the job, as the flag --set does: Set("solver.tolerance=1e-8").
func Set(keysAndValues ...string) Option {
	return func(s *settings) { s.overrides = append(s.overrides, keysAndValues...) }
}

// Ranks runs the call on n ranks in this process.
func Ranks(n int) Option { return func(s *settings) { s.ranks = n } }

// On runs the call as one rank of a world. Every rank must make the same calls in
// the same order, one at a time. Only rank 0 gets the matrices of [Enclose] and [Solve].
func On(w *World) Option { return func(s *settings) { s.world = w } }

// OnlyNATS sends all data of a call [On] a world through NATS, as --transport nats does.
// Without it, ranks on one host use shared memory.
func OnlyNATS() Option { return func(s *settings) { s.onlyNATS = true } }

// A World is this process's place among the ranks of an SPMD program.
type World struct {
	place     scheduler.Place
	nats      natslink.Config
	calls     int
	transport string
}

// FromScheduler stands for the rank and the size that Slurm, mpirun, torchrun or Kubernetes has set.
const FromScheduler = scheduler.Unset

// How long a call waits for the server, and for each other rank to make the same call.
const (
	serverPatience = time.Minute
	rankPatience   = 10 * time.Minute
)

// Join returns the world of all processes that give the same server and job id.
// Each call connects by itself, so there is nothing to close. An empty url stands
// for NATS_URL, and secrets come from the environment, as for the command rank.
func Join(url, jobID string, rank, size int) (*World, error) {
	place, err := scheduler.Place{Rank: rank, Size: size, JobID: jobID}.Complete(os.Getenv)
	config, configErr := natslink.Paths{URL: url}.Config()
	if err = jobs.Join(err, configErr); err == nil && (config.URL == "" || place.Size > jobs.MaxRanks) {
		err = fmt.Errorf("a world needs the URL of a NATS server, and at most %d ranks", jobs.MaxRanks)
	}
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrBadInput, err)
	}
	return &World{place: place, nats: config}, nil
}

// Rank returns this process's number, from 0.
func (w *World) Rank() int { return w.place.Rank }

// Size returns the number of ranks.
func (w *World) Size() int { return w.place.Size }

// Transport returns what has carried the data of the latest job on the world: "shared-memory",
// "nats" or "mixed". It is empty before the first.
func (w *World) Transport() string { return w.transport }

// A rankProgram runs on each rank of this process. On exactly one of them reports is set,
// and that rank's result is the caller's.
type rankProgram func(w *comm.World, transport session.Transport, reports bool) error

// inProcess is the transport of ranks that are goroutines.
type inProcess struct{}

func (inProcess) Reach() (shared, nats bool) { return true, false }

func (inProcess) SetSpinning(bool) {}

// onRanks runs the program. Once the context ends, the links stay up for a
// few seconds, so that the ranks can agree to stop.
func (s *settings) onRanks(ctx context.Context, program rankProgram) error {
	if s.ranks < 1 || s.ranks > jobs.MaxRanks || s.ranks > 1 && s.world != nil {
		return fmt.Errorf("%w: Ranks takes from 1 to %d, and does not go with On", ErrBadInput, jobs.MaxRanks)
	}
	const grace = 3 * time.Second
	links, cut := context.WithCancelCause(context.WithoutCancel(ctx))
	defer cut(nil)
	defer context.AfterFunc(ctx, func() { time.AfterFunc(grace, func() { cut(ctx.Err()) }) })()
	if s.world == nil {
		network := locallink.New(s.ranks, locallink.Faults{})
		return network.Run(links, func(w *comm.World) error { return program(w, inProcess{}, w.Rank() == 0) })
	}
	// Each call has its own job id, so it never receives a late packet of an earlier call.
	s.world.calls++

	// The heap is the caller's, and may be slow to scan, so the stack does not collect garbage.
	place := s.world.place
	config := stack.Config{
		Options:  comm.Options{Rank: place.Rank, Size: place.Size, Patience: rankPatience},
		NATS:     s.world.nats,
		OnlyNATS: s.onlyNATS,
	}
	config.NATS.JobID = fmt.Sprint(place.JobID, "/", s.world.calls)
	config.NATS.Patience = serverPatience
	w, link, err := stack.Connect(links, config)
	if err != nil {
		return err
	}
	defer link.Close()
	err = program(w, link, true)
	jobs.Leave(w, err)
	return err
}
