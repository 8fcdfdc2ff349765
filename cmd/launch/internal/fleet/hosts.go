package fleet

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/netip"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"go.uber.org/zap"

	"github.com/pincer/pincer/cmd/launch/internal/agent"
	"github.com/pincer/pincer/cmd/launch/internal/hostfile"
	"github.com/pincer/pincer/cmd/launch/internal/remote"
	"github.com/pincer/pincer/cmd/launch/internal/wire"
	"github.com/pincer/pincer/comm/broker"
	"github.com/pincer/pincer/jobs"
)

const loopback = "127.0.0.1"

// A host has a local agent, a remote one, or for the moment none.
type host struct {
	hostfile.Host
	local    *agent.Agent
	remote   *remote.Host
	launcher string // our address, for it
	silent   int    // beats since its last word
	dialling bool
	lost     time.Time
}

func (h *host) alive() bool { return h.local != nil || h.remote != nil }

func (h *host) send(order wire.Order) {
	if h.local != nil {
		h.local.Send(order)
	} else if h.remote != nil {
		h.remote.Send(order)
	}
}

func (c Cluster) isLocal(h hostfile.Host) bool {
	return h.Name == "" || c.SSH == nil && slices.Contains([]string{"localhost", loopback, "::1"}, strings.ToLower(h.Name))
}

func (c Cluster) hosts() []hostfile.Host {
	if c.Hosts == nil {
		return []hostfile.Host{{Slots: runtime.NumCPU()}}
	}
	return c.Hosts
}

// Slots returns how many ranks have a processor to themselves.
func (c Cluster) Slots() int { return hostfile.Slots(c.hosts()) }

// Local returns how many of so many ranks run on this machine.
func (c Cluster) Local(ranks int) (n int) {
	for i, count := range hostfile.Deal(c.hosts(), ranks) {
		if c.isLocal(c.hosts()[i]) {
			n += count
		}
	}
	return n
}

func (f *fleet) load(h *host) (ranks int) {
	for _, s := range f.seats {
		if s.host == h {
			ranks++
		}
	}
	return ranks
}

// open seats the ranks, reaches their hosts side by side, and starts the server.
func (f *fleet) open(ctx context.Context) error {
	all, rank := f.Cluster.hosts(), 0
	dialled, failures := make([]*remote.Host, len(all)), make([]error, len(all))
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var dials sync.WaitGroup
	for i, count := range hostfile.Deal(all, f.Size) {
		h := &host{Host: all[i], launcher: loopback}
		for f.hosts = append(f.hosts, h); count > 0; count, rank = count-1, rank+1 {
			f.seats[rank].host = h
		}
		if f.isLocal(h.Host) {
			h.local = agent.New(func(r wire.Report) { f.events <- func() { f.take(r) } })
		} else if f.load(h) > 0 {
			dials.Go(func() { dialled[i], failures[i] = f.dial(ctx, h) })
		}
	}
	select {
	case <-whenDone(&dials):
	case <-f.Signals:
		cancel()
		dials.Wait()
		failures = []error{ErrAbandoned}
	}
	for i, connection := range dialled {
		if connection != nil {
			f.adopt(f.hosts[i], connection)
			f.public = f.public || !isLoopback(f.hosts[i].launcher)
		}
	}
	if err := jobs.Join(failures...); errors.Is(err, ErrAbandoned) {
		return err
	} else if err != nil {
		return fmt.Errorf("cannot start on these hosts; see that `ssh HOST` works without a prompt, or take them out of the host file:\n%w", err)
	}
	return f.serve()
}

func whenDone(group *sync.WaitGroup) <-chan struct{} {
	done := make(chan struct{})
	go func() {
		group.Wait()
		close(done)
	}()
	return done
}

func isLoopback(address string) bool {
	parsed, err := netip.ParseAddr(address)
	return err == nil && parsed.IsLoopback()
}

func (f *fleet) serve() (err error) {
	if f.NATS.URL != "" {
		return nil
	}
	// Idle threads of the server would spin on the processors of the ranks here.
	const ranksPerThread = 4
	here := f.Local(f.Size)
	runtime.GOMAXPROCS(max(min(min(here, runtime.NumCPU())/ranksPerThread+f.Size-here, runtime.NumCPU()), 1))
	f.broker, err = broker.Start(f.public)
	return err
}

func (f *fleet) dial(ctx context.Context, h *host) (*remote.Host, error) {
	ssh := f.SSH
	if ssh == nil {
		ssh = []string{"ssh"}
	}
	return remote.Dial(ctx, ssh, h.Name, f.Files, f.Pulse)
}

func (f *fleet) adopt(h *host, connection *remote.Host) {
	ownName, _ := os.Hostname() // without one, a rank's error says to use --advertise
	if h.remote, h.silent, h.launcher = connection, 0, cmp.Or(f.Advertise, connection.Launcher, ownName); isLoopback(h.launcher) {
		h.launcher = loopback
	}
	f.busy.Go(func() {
		end := connection.Listen(func(r wire.Report) {
			f.events <- func() {
				if h.remote == connection {
					h.silent = 0
					f.take(r)
				}
			}
		})
		f.events <- func() {
			if end.Fatal != "" && f.result == nil && f.failures == nil {
				f.fail(fmt.Errorf("%s: launch %s", h.Name, end.Fatal))
			}
			f.lose(h, connection, "its connection ended")
		}
	})
}

// explain adds to a rank's error where it came from.
func (f *fleet) explain(h *host, text string) error {
	if h.local != nil {
		return errors.New(text)
	}
	if f.broker != nil && strings.Contains(text, "NATS server") {
		text += f.reachingAdvice(h)
	}
	return fmt.Errorf("%s: %s", h.Name, text)
}

func (f *fleet) beat() {
	for _, h := range f.hosts {
		if h.local != nil {
			h.local.Beat()
		} else if h.silent++; h.remote != nil && h.silent > wire.Beats {
			f.lose(h, h.remote, fmt.Sprint("it was silent for ", time.Duration(f.Pulse)))
		}
		h.send(wire.Order{})
	}
}

func (f *fleet) lose(h *host, connection *remote.Host, why string) {
	if connection.Kill(); h.remote != connection {
		return
	}
	if h.remote, h.lost = nil, time.Now(); f.result == nil && f.failures == nil {
		f.log.Warn("a host is lost", zap.String("host", h.Name), zap.String("why", why))
	}
	for rank := range f.seats {
		if f.seats[rank].host == h {
			f.seats[rank].host = nil
		}
	}
}

// reseat starts the ranks of lost hosts on those with the most room. Once a host
// has been lost, it also tries to reach all that are not in use.
func (f *fleet) reseat(ctx context.Context) {
	const patience = time.Minute
	lost := slices.MaxFunc(f.hosts, func(a, b *host) int { return a.lost.Compare(b.lost) }).lost
	if lost.IsZero() || f.result != nil || f.failures != nil {
		return
	}
	var alive []*host
	for _, h := range f.hosts {
		if h.alive() {
			alive = append(alive, h)
		} else if !h.dialling {
			f.redial(ctx, h)
		}
	}
	if alive == nil && time.Since(lost) > patience {
		f.fail(fmt.Errorf("all hosts have been lost for %v; when they are back, run the job again or resume it", patience))
	}
	for rank, s := range f.seats {
		if s.host == nil && alive != nil {
			f.restart(rank, slices.MinFunc(alive, func(a, b *host) int { return cmp.Compare((f.load(a)+1)*b.Slots, (f.load(b)+1)*a.Slots) }))
		}
	}
}

func (f *fleet) redial(ctx context.Context, h *host) {
	h.dialling = true
	f.busy.Go(func() {
		for pause := time.Second; ctx.Err() == nil; pause = min(2*pause, 30*time.Second) {
			if connection, err := f.dial(ctx, h); err == nil {
				f.events <- func() {
					// A server on the loopback interface is of no use to a host that is really remote.
					if f.adopt(h, connection); ctx.Err() != nil || f.broker != nil && !f.public && h.launcher != loopback {
						h.remote = nil
						connection.Close()
					} else {
						h.dialling = false
					}
				}
				return
			}
			select {
			case <-ctx.Done():
			case <-time.After(pause):
			}
		}
	})
}

// close dismisses all agents, and takes their last reports.
func (f *fleet) close() {
	for _, h := range f.hosts {
		if h.local != nil {
			f.busy.Go(h.local.Close)
		} else if h.remote != nil {
			h.remote.Close()
			defer time.AfterFunc(3*time.Second, h.remote.Kill).Stop()
		}
	}
	for done := whenDone(&f.busy); done != nil; {
		select {
		case event := <-f.events:
			event()
		case <-done:
			done = nil
		}
	}
	if f.broker != nil {
		f.broker.Stop()
	}
}
