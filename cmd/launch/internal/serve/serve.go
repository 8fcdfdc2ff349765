package serve

import (
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"os"
	"sync/atomic"
	"time"

	"github.com/pincer/pincer/cmd/internal/cli"
	"github.com/pincer/pincer/cmd/internal/member"
	"github.com/pincer/pincer/cmd/internal/supervisor"
	"github.com/pincer/pincer/cmd/launch/internal/wire"
	"github.com/pincer/pincer/comm/natslink"
	"github.com/pincer/pincer/jobs"
)

type rank struct {
	*wire.Start
	reports     *wire.Sender[wire.Report]
	replies     chan *wire.Reply
	moves       chan natslink.Directory // the latest that is not yet followed
	interrupted atomic.Bool
}

// Rank runs one rank, until its input is closed.
func Rank(ctx context.Context) error {
	supervisor.OutliveSignals()
	var first wire.Order
	orders := gob.NewDecoder(os.Stdin)
	if err := orders.Decode(&first); err != nil || first.Start == nil {
		return fmt.Errorf("a rank got no orders from its launcher: %w", err)
	}
	r := &rank{
		Start:   first.Start,
		reports: wire.NewSender[wire.Report](gob.NewEncoder(os.Stdout), os.Stdout),
		replies: make(chan *wire.Reply, 1),
		moves:   make(chan natslink.Directory, 1),
	}
	r.interrupted.Store(first.Interrupt)
	ctx, dismiss := context.WithCancel(ctx)
	defer dismiss()
	go func() {
		wire.Receive(orders, r.obey)
		dismiss()
		time.Sleep(time.Second) // for the user's programs to be ended
		os.Exit(jobs.Failed.ExitCode())
	}()
	go func() {
		for range r.Pulse.Ticker().C {
			r.reports.Send(wire.Report{})
		}
	}()
	err := r.run(ctx)
	if ctx.Err() == nil {
		r.reports.Send(wire.Report{Failure: &wire.Failure{Text: err.Error(), IsFault: jobs.ExitCode(err) == jobs.BadInput}})
		<-r.reports.Close()
	}
	return nil
}

func (r *rank) obey(order wire.Order) {
	if order.Interrupt {
		r.interrupted.Store(true)
	}
	if order.Reply != nil {
		r.replies <- order.Reply
	}
	if order.Directory != nil {
		select {
		case <-r.moves:
		default:
		}
		r.moves <- *order.Directory
	}
}

// run ends only with an error.
func (r *rank) run(ctx context.Context) error {
	options := jobs.Options{
		CheckpointEvery: r.CheckpointEvery, Bare: r.Bare, Trace: r.Trace, Started: time.Now().Add(-r.Elapsed), Host: r.Host,
		Neighbours: r.Neighbours, Interrupted: r.interrupted.Load, Stay: func(*jobs.Result) {},
	}
	if r.Rank == 0 {
		options.Stay = func(result *jobs.Result) { r.reports.Send(wire.Report{Result: jobs.JSON(result)}) }
	}
	if r.Rank == 0 && r.Progress {
		options.Progress = func(p jobs.Progress) { r.reports.Send(wire.Report{Progress: &p}) }
	}
	if r.Rank == 0 && r.Saving {
		options.Store = func(request jobs.Request) ([]byte, error) { return r.ask(ctx, request) }
	}
	job, err := jobs.Parse(r.Source)
	if err = jobs.Join(err, cli.UseKernel(r.Kernel)); err != nil {
		return err
	}
	m, err := member.Connect(ctx, r.Config, cli.Logger(r.Verbose))
	if err != nil {
		return err
	}
	defer m.Link.Close()
	go r.followHosts(m.Link.Link)
	if r.ReportRoute {
		if err := m.Link.WatchRoute(); err != nil {
			return err
		}
		go r.reportRoute(m.Link.Link)
	}
	_, err = m.Run(ctx, job, options)
	return err
}

// followHosts keeps the link up to date as ranks move, and reports the servers that it cannot reach.
func (r *rank) followHosts(link *natslink.Link) {
	for {
		select {
		case directory := <-r.moves:
			link.Follow(directory)
		case detour := <-link.Detours():
			r.reports.Send(wire.Report{Detour: &detour})
		}
	}
}

// reportRoute is apart from the heartbeat, since it may have to wait for a slow server.
func (r *rank) reportRoute(link *natslink.Link) {
	for range r.Pulse.Ticker().C {
		if r.Rank == 0 {
			link.Announce()
		}
		r.reports.Send(wire.Report{Route: new(link.Route())})
	}
}

func (r *rank) ask(ctx context.Context, request jobs.Request) ([]byte, error) {
	r.reports.Send(wire.Report{Request: &request})
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case reply := <-r.replies:
		if reply.Error != "" {
			return nil, errors.New(reply.Error)
		}
		return reply.Data, nil
	}
}
