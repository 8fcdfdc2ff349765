package agent

import (
	"encoding/gob"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"go.uber.org/zap"

	"github.com/pincer/pincer/cmd/internal/cli"
	"github.com/pincer/pincer/cmd/internal/crash"
	"github.com/pincer/pincer/cmd/launch/internal/wire"
	"github.com/pincer/pincer/jobs/child"
)

// An Agent passes orders and reports on. One goroutine at a time may use it.
type Agent struct {
	report  func(wire.Report)
	ranks   map[int]*process // by incarnation
	running sync.WaitGroup
}

type process struct {
	*os.Process
	orders *wire.Sender[wire.Order]
	silent atomic.Int32 // beats since its last message
	frozen atomic.Bool
}

// New returns an agent, which calls report from several goroutines.
func New(report func(wire.Report)) *Agent { return &Agent{report: report, ranks: map[int]*process{}} }

// Send takes an order.
func (a *Agent) Send(order wire.Order) {
	if order.Start != nil {
		if err := a.start(order); err != nil {
			failure := &wire.Failure{Text: fmt.Sprintf("cannot start rank %d: %v", order.Start.Rank, err)}
			a.running.Go(func() { a.report(wire.Report{Incarnation: order.Incarnation, Failure: failure}) })
		}
	}
	if p := a.ranks[order.Incarnation]; p != nil {
		p.orders.Send(order)
	}
}

// Beat counts the ranks' silence, and kills those that have been silent too long.
func (a *Agent) Beat() {
	for _, p := range a.ranks {
		if p.silent.Add(1) > wire.Beats {
			p.frozen.Store(true)
			_ = p.Kill() // it may have ended by now
		}
	}
}

func (a *Agent) start(order wire.Order) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	// The arguments after the first are for those who look at the list of processes.
	command := exec.Command(self, wire.AsRank,
		"--rank", strconv.Itoa(order.Start.Rank), "--size", strconv.Itoa(order.Start.Size))
	watch := crash.NewWatch(os.Stderr, order.Start.Stacks)
	command.Stderr, command.WaitDelay = watch, time.Second
	input, err := command.StdinPipe()
	if err != nil {
		return err
	}
	output, err := command.StdoutPipe()
	if err == nil {
		err = child.Start(command, false)
	}
	if err != nil {
		return err
	}
	cli.Logger(order.Start.Verbose).Debug("started",
		zap.String("job", order.Start.NATS.JobID), zap.Int("rank", order.Start.Rank), zap.Int("pid", command.Process.Pid))
	p := &process{Process: command.Process, orders: wire.NewSender[wire.Order](gob.NewEncoder(input), input)}
	a.ranks[order.Incarnation] = p
	a.running.Go(func() {
		wire.Receive(gob.NewDecoder(output), func(r wire.Report) {
			if p.silent.Swap(0) > 0 { // so once in a beat at most
				watch.Alive()
			}
			r.Incarnation = order.Incarnation
			a.report(r)
		})
		end := &wire.End{How: fmt.Sprint(command.Wait())}
		end.End = watch.End(command.ProcessState)
		if p.frozen.Load() {
			end = &wire.End{How: fmt.Sprint("silent for ", time.Duration(order.Start.Pulse))}
		}
		p.orders.Close()
		a.report(wire.Report{Incarnation: order.Incarnation, End: end})
	})
	return nil
}

// Close dismisses the ranks, and returns when none is left.
func (a *Agent) Close() {
	for _, p := range a.ranks {
		p.orders.Close()
	}
	const grace = 500 * time.Millisecond
	late := time.AfterFunc(grace, func() {
		for _, p := range a.ranks {
			_ = p.Kill()
		}
	})
	a.running.Wait()
	late.Stop()
}
