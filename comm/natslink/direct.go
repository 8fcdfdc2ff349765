package natslink

import (
	"context"
	"fmt"
	"net"
	"net/url"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/pincer/pincer/comm/internal/frame"
)

// Besides the job's main server, each host may have its own. A rank listens at both, and
// sends to the server of the receiver's host, so a packet crosses the network once:
//
//	rank ──network──> server of the receiver's host ──loopback──> receiver
//
// The servers form no cluster and know nothing of each other. A cluster would drop
// packets without a word where two hosts cannot connect. A sender sees that for
// itself, and takes the main server for as long as it lasts.

// A Directory says where the ranks are.
type Directory struct {
	Servers []Config // by host; without a URL, the host has none
	HostOf  []int    // by rank; NoHost for one that is being moved
}

// NoHost stands in a Directory for the host of a rank that has none.
const NoHost = -1

// A Detour says that a rank has failed to connect to a host's server.
type Detour struct {
	Host   int
	Reason string
}

const (
	// dialPatience lets TCP try a second time. A firewall may drop the attempt, and then it costs this much.
	dialPatience = 2500 * time.Millisecond
	// handshakePatience is for each of the two steps after that, in which the server must take part.
	handshakePatience = 5 * time.Second
	// trialBytes are more than a jumbo frame. A network that loses large packets lets a handshake pass.
	trialBytes = 16 << 10
	// pathPatience is how long a server may be silent, or accept no bytes, before the main server takes over.
	pathPatience = 10 * time.Second
	// The pause between attempts to connect doubles, unless a connection has lasted for the longest.
	firstRedial, slowestRedial = 100 * time.Millisecond, time.Minute
)

// paths are a rank's ways to the servers of the hosts.
type paths struct {
	byRank   atomic.Pointer[[]*path] // nil for a rank that has only the main server
	byToken  map[string]*path
	detours  chan Detour
	detoured atomic.Bool
}

// A path is the way to one server. It connects once it is needed.
type path struct {
	host   int
	config Config
	own    bool // the server is on this rank's host
	ctx    context.Context
	cancel context.CancelFunc
	open   func()        // starts to connect, the first time
	tried  chan struct{} // closed after the first attempt
	conn   atomic.Pointer[nats.Conn]
}

// Follow makes the link use the servers of a directory. It returns once it has tried those
// that the rank is sure to need. One goroutine at a time may call it, beside the link's own.
func (l *Link) Follow(d Directory) {
	byRank, byToken := make([]*path, len(l.subjects)), map[string]*path{}
	for rank, host := range d.HostOf {
		if host == NoHost || d.Servers[host].URL == "" {
			continue
		}
		token := d.Servers[host].Token
		if byToken[token] == nil {
			byToken[token] = l.paths.byToken[token]
		}
		if byToken[token] == nil {
			byToken[token] = l.newPath(host, d.Servers[host], host == d.HostOf[l.rank])
		}
		byRank[rank] = byToken[token]
	}
	l.paths.byRank.Store(&byRank)
	for token, p := range l.paths.byToken {
		if byToken[token] == nil {
			p.cancel()
		}
	}
	l.paths.byToken = byToken

	// Every rank talks to its neighbours and to rank 0. These attempts run side by side.
	var needed []*path
	for rank, p := range byRank {
		if p != nil && (rank == 0 || l.rank == 0 || max(rank-l.rank, l.rank-rank) <= 1) {
			p.open()
			needed = append(needed, p)
		}
	}
	for _, p := range needed {
		<-p.tried
	}
}

// Detours tells of the first failure to connect to each server.
func (l *Link) Detours() <-chan Detour { return l.paths.detours }

func (l *Link) newPath(host int, config Config, own bool) *path {
	if address, err := url.Parse(config.URL); own && err == nil {
		config.URL = "nats://" + net.JoinHostPort("127.0.0.1", address.Port())
	}
	p := &path{host: host, config: config, own: own, tried: make(chan struct{})}
	p.ctx, p.cancel = context.WithCancel(l.ctx)
	p.open = sync.OnceFunc(func() { go l.maintain(p) })
	return p
}

// maintain keeps a path connected. The client's own way to reconnect would hold up a sender while it dials.
func (l *Link) maintain(p *path) {
	markTried := sync.OnceFunc(func() { close(p.tried) })
	defer markTried()
	reported := false
	for pause := firstRedial; p.ctx.Err() == nil; pause = min(2*pause, slowestRedial) {
		began := time.Now()
		err := l.use(p, markTried)
		if time.Since(began) > slowestRedial {
			pause = firstRedial
		}
		if err != nil && !reported && p.ctx.Err() == nil {
			reported = true
			l.paths.detoured.Store(true)
			select {
			case l.paths.detours <- Detour{Host: p.host, Reason: err.Error()}:
			default:
			}
		}
		markTried()
		select {
		case <-time.After(pause):
		case <-p.ctx.Done():
		}
	}
}

// use connects a path, and returns when that connection has ended, or with the reason why there is none.
func (l *Link) use(p *path, connected func()) error {
	ctx, end := context.WithCancel(p.ctx)
	defer end()
	options, err := p.config.options()
	if err != nil {
		return err
	}
	const pings = 5
	conn, err := nats.Connect(p.config.URL, append(options,
		nats.SetCustomDialer(dialer{ctx}),
		nats.NoReconnect(),
		nats.Timeout(handshakePatience),
		nats.FlusherTimeout(pathPatience),
		nats.PingInterval(pathPatience/pings),
		nats.MaxPingsOutstanding(pings),
		nats.WriteBufferSize(1),
		nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}), // what is dropped is sent again
		nats.ClosedHandler(func(*nats.Conn) { end() }),
	)...)
	if err != nil {
		return err
	}
	defer conn.Close()
	defer end() // first, or else Close would wait to write
	if p.own {
		_, err = conn.ChanSubscribe(l.subjects[l.rank], l.arrivals)
	} else {
		err = conn.Publish(l.prefix+".trial", make([]byte, trialBytes))
	}
	if err != nil {
		return err
	}
	if err := conn.FlushTimeout(handshakePatience); err != nil {
		return fmt.Errorf("it takes a connection but no data, as where the hosts' MTUs differ: %w", err)
	}
	p.conn.Store(conn)
	connected()
	<-ctx.Done()
	p.conn.Store(nil)
	return nil
}

// A dialer's connections end with its context, which frees a sender that is stuck in a write.
type dialer struct{ ctx context.Context }

func (d dialer) Dial(network, address string) (net.Conn, error) {
	conn, err := (&net.Dialer{Timeout: dialPatience}).DialContext(d.ctx, network, address)
	if err == nil {
		context.AfterFunc(d.ctx, func() { _ = conn.Close() })
	}
	return conn, err
}

// sendDirectly reports whether it has sent a packet to the server of the receiver's host.
func (l *Link) sendDirectly(to int, packet []byte) bool {
	byRank := l.paths.byRank.Load()
	if byRank == nil || (*byRank)[to] == nil {
		return false
	}
	p := (*byRank)[to]
	if p.conn.Load() == nil && frame.IsData(packet) {
		p.open()
		if !l.paths.detoured.Load() { // where one host is out of reach, it does not pay to wait for others
			<-p.tried
		}
	}
	conn := p.conn.Load()
	if conn == nil {
		return false
	}
	if conn.Publish(l.subjects[to], packet) != nil {
		p.conn.CompareAndSwap(conn, nil)
		go conn.Close()
		return false
	}
	return true
}
