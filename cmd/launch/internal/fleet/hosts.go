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
	launcher string // the address at which it reaches this machine
	silent   int    // beats since its last message
	dialling bool
	detoured bool // the user has been told that its server is out of reach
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
	for i, count := range hostfile.Distribute(c.hosts(), ranks) {
		if c.isLocal(c.hosts()[i]) {
			n += count
		}
	}
	return n
}

func (f *fleet) load(h *host) (ranks int) {
	for _, s := range f.ranks {
		if s.host == h {
			ranks++
		}
	}
	return ranks
}

// open assigns the ranks to hosts, connects to those concurrently, and starts the server.
func (f *fleet) open(ctx context.Context) error {
	all, rank := f.Cluster.hosts(), 0
	dialled, failures := make([]*remote.Host, len(all)), make([]error, len(all))
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var dials sync.WaitGroup
	for i, count := range hostfile.Distribute(all, f.Size) {
		h := &host{Host: all[i], launcher: loopback}
		f.hosts = append(f.hosts, h)
		for range count {
			f.ranks[rank].host = h
			rank++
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
		return fmt.Errorf("cannot start on these hosts; "+
			"see that `ssh HOST` works without a prompt, or take them out of the host file:\n%w", err)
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

// serve starts a NATS server in this process, unless the user has named one.
func (f *fleet) serve() (err error) {
	if f.NATS.URL != "" {
		return nil
	}
	// Idle threads of the server would spin on the processors of the ranks here.
	here := f.Local(f.Size)
	threads := min(here, runtime.NumCPU())/wire.RanksPerServerThread + (f.Size - here)
	runtime.GOMAXPROCS(max(min(threads, runtime.NumCPU()), 1))
	f.broker, err = broker.Start(f.public)
	return err
}

func (f *fleet) dial(ctx context.Context, h *host) (*remote.Host, error) {
	ssh := f.SSH
	if ssh == nil {
		ssh = []string{"ssh"}
	}
	terms := wire.Terms{Pulse: f.Pulse, Serve: f.NATS.URL == "" && !isLoopback(f.Advertise)}
	return remote.Dial(ctx, ssh, h.Name, f.Files, terms)
}

// adopt takes a new connection to a host into use, and listens to it.
func (f *fleet) adopt(h *host, connection *remote.Host) {
	ownName, _ := os.Hostname() // without one, a rank's error says to use --advertise
	h.remote, h.silent = connection, 0
	h.launcher = cmp.Or(f.Advertise, connection.Launcher, ownName)
	if isLoopback(h.launcher) {
		h.launcher = loopback
	}
	if connection.ServerFailure != "" {
		f.log.Warn("a host has no NATS server, so its data take the launcher's, which is slower",
			zap.String("host", h.Name), zap.String("why", connection.ServerFailure))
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

// beat sends a heartbeat to every host, and gives up those that have been silent too long.
func (f *fleet) beat() {
	for _, h := range f.hosts {
		if h.local != nil {
			h.local.Beat()
		} else {
			h.silent++
			if h.remote != nil && h.silent > wire.Beats {
				f.lose(h, h.remote, fmt.Sprint("it was silent for ", time.Duration(f.Pulse)))
			}
		}
		h.send(wire.Order{})
	}
}

// lose ends a connection. If it is still the host's current one, its ranks are left for reassign.
func (f *fleet) lose(h *host, connection *remote.Host, why string) {
	connection.Kill()
	if h.remote != connection {
		return
	}
	h.remote, h.lost = nil, time.Now()
	if f.result == nil && f.failures == nil {
		f.log.Warn("a host is lost", zap.String("host", h.Name), zap.String("why", why))
	}
	for rank := range f.ranks {
		if f.ranks[rank].host == h {
			f.ranks[rank].host = nil
		}
	}
}

// reassign starts the ranks of lost hosts on those with the most room. Once a host
// has been lost, it also tries to reach all that are not in use.
func (f *fleet) reassign(ctx context.Context) {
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
	moved := false
	for rank, s := range f.ranks {
		if s.host == nil && alive != nil {
			f.restart(rank, f.leastLoaded(alive))
			moved = true
		}
	}
	if moved {
		f.announceMoves()
	}
}

// leastLoaded returns the host that would have the fewest ranks to a slot, if it took one more.
func (f *fleet) leastLoaded(hosts []*host) *host {
	return slices.MinFunc(hosts, func(a, b *host) int {
		return cmp.Compare((f.load(a)+1)*b.Slots, (f.load(b)+1)*a.Slots)
	})
}

// redial tries to reach a host in the background, with growing pauses, until the run ends.
func (f *fleet) redial(ctx context.Context, h *host) {
	const longestPause = 30 * time.Second
	h.dialling = true
	f.busy.Go(func() {
		for pause := time.Second; ctx.Err() == nil; pause = min(2*pause, longestPause) {
			if connection, err := f.dial(ctx, h); err == nil {
				f.events <- func() {
					f.adopt(h, connection)
					// A server on the loopback interface is of no use to a host that is really remote.
					if ctx.Err() != nil || f.broker != nil && !f.public && h.launcher != loopback {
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
	const grace = 3 * time.Second // for a remote agent to end by itself
	for _, h := range f.hosts {
		if h.local != nil {
			f.busy.Go(h.local.Close)
		} else if h.remote != nil {
			h.remote.Close()
			defer time.AfterFunc(grace, h.remote.Kill).Stop()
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
