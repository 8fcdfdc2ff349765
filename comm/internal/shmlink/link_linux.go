package shmlink

import (
	"bytes"
	"errors"
	"os"
	"slices"
	"time"

	"golang.org/x/sys/unix"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/comm/internal/frame"
)

// A Link implements comm.Link. One goroutine at a time may use it.
type Link struct {
	Outer
	waiter
	port     *port
	own      offer
	peers    []peer // by rank
	ringSize int
	incoming []*channel
	lent     *channel // whose packet the caller has
	held     []byte   // a packet of the outer link that has ended a wait; the rings come first
}

// A peer is what this rank knows of the way to another.
type peer struct {
	offer   offer // its latest
	state   state
	channel *channel // if the state is shared
	wanted  bool     // there has been data for it
}

type state uint8

const (
	unknown state = iota // it has made no offer
	offered              // it has, which has not been tried
	shared               // it has a ring from this rank
	ended                // it had, and has closed it: it is dead, or could not take the ring
	apart                // its offer was tried in vain
)

// introducedWithin is how far, in ranks, a new link sends its offer unasked, and it also sends
// it to rank 0. So halos find a ring from the first, as does all data in a small world.
const introducedWithin = 7

// New returns a link for a rank, or an error if shared memory cannot be had here.
func New(outer Outer, options comm.Options) (*Link, error) {
	// A ring holds a window, the packet that goes beyond it, and the gap before a wrap.
	bytes := countersSize + frame.Window(options.Size) + 3*frame.Largest(options.Size)
	page := os.Getpagesize()
	p, err := listen()
	if err != nil {
		return nil, err
	}
	l := &Link{
		Outer: outer, port: p, peers: make([]peer, options.Size), ringSize: (bytes + page - 1) / page * page,
		own: offer{rank: options.Rank, generation: uint32(len(options.Replaced)), key: p.key},
	}
	for rank := range options.Size {
		distance := max(rank-options.Rank, options.Rank-rank)
		if distance > 0 && (rank == 0 || distance <= introducedWithin) {
			l.sendOffer(rank, true)
		}
	}
	return l, nil
}

func (l *Link) sendOffer(to int, asks bool) {
	own := l.own
	own.asks = asks
	_ = l.Outer.Send(to, own.encode()) // a lasting fault shows with the next packet
}

// Send puts data in the receiver's ring, if it can. The packets by which ranks watch each
// other always take the outer link, which reaches whichever process has the rank now.
// They also repeat the offer, for as long as none has come back.
func (l *Link) Send(to int, packet []byte) error {
	p := &l.peers[to]
	isData := frame.IsData(packet)
	if isData && p.state == offered {
		l.dial(p)
	}
	if isData && p.state == shared && p.channel.send(packet) {
		p.wanted = true
		return nil
	}
	if (p.state == unknown || p.state == ended) && (!isData || !p.wanted) {
		l.sendOffer(to, true)
	}
	p.wanted = p.wanted || isData
	l.noteOuterTraffic(packet)
	return l.Outer.Send(to, packet)
}

func (l *Link) dial(p *peer) {
	c, err := l.port.dial(p.offer, l.own, l.ringSize)
	switch {
	case err == nil:
		p.state, p.channel = shared, c
	case !errors.Is(err, unix.EAGAIN): // which says that many others are connecting
		p.state = apart
	}
}

// leave gives up the ring to a peer, if there is one.
func (l *Link) leave(p *peer, next state) {
	if p.channel != nil {
		l.port.remove(p.channel)
	}
	p.state, p.channel = next, nil
}

// learn takes another rank's offer.
func (l *Link) learn(o offer) {
	if o.rank >= len(l.peers) || o.rank == l.own.rank {
		return
	}
	p := &l.peers[o.rank]
	switch {
	case p.state == unknown || o.generation > p.offer.generation:
		l.leave(p, offered)
		p.offer = o
	case o.generation < p.offer.generation:
		return
	case o.key != p.offer.key: // two processes claim the rank, and both must hear the world say so
		l.leave(p, apart)
	case p.state == ended: // it lives, so it could not take the ring
		p.state = apart
	}
	if o.asks {
		l.sendOffer(o.rank, false)
	}
}

// Receive implements comm.Link.
func (l *Link) Receive(limit time.Duration) ([]byte, error) {
	packet, err := l.Borrow(limit)
	if l.lent != nil {
		packet = bytes.Clone(packet)
	}
	return packet, err
}

// Borrow is like Receive, but the bytes last only until the next call of either. It may return early.
func (l *Link) Borrow(limit time.Duration) ([]byte, error) {
	if l.lent != nil {
		l.lent.release()
		l.lent = nil
	}
	// A probe must not overtake the data that it asks about, even in a ring that has only just come.
	if len(l.port.stirred) > 0 || l.Pending() {
		l.serve(0)
	}
	if limit > 0 && !l.ready() {
		var err error
		if l.held, err = l.wait(limit); err != nil {
			return nil, err
		}
		if l.held != nil {
			l.serve(0)
		}
	}
	for _, c := range l.incoming {
		if c.ready() {
			l.lent = c
			return c.read(), nil
		}
	}
	if held := l.held; held != nil {
		l.held = nil
		return l.sift(held, nil)
	}
	return l.sift(l.Outer.Receive(0))
}

// ready reports whether Borrow has something to do.
func (l *Link) ready() bool {
	for _, c := range l.incoming {
		if c.ready() {
			return true
		}
	}
	return l.held != nil || l.Pending()
}

// sift takes the offers out of what the outer link brings.
func (l *Link) sift(packet []byte, err error) ([]byte, error) {
	for packet != nil {
		o, isOffer := parseOffer(packet)
		if !isOffer {
			l.noteOuterTraffic(packet)
			break
		}
		l.learn(o)
		packet, err = l.Outer.Receive(0)
	}
	return packet, err
}

// serve handles the port's events, for which it waits so many milliseconds, and reports whether there were any.
func (l *Link) serve(milliseconds int) bool {
	select {
	case <-l.port.stirred:
	default:
	}
	events := l.port.await(milliseconds)
	happened := len(events) > 0
	for len(events) > 0 {
		l.handle(events)
		if len(events) < len(l.port.events) {
			break
		}
		events = l.port.await(0)
	}
	l.incoming = slices.DeleteFunc(l.incoming, func(c *channel) bool {
		spent := c.ended && !c.ready()
		if spent {
			l.port.remove(c)
		}
		return spent
	})
	return happened
}

// handle accepts connections last, so that no event is taken for one of a file that has its number again.
func (l *Link) handle(events []unix.EpollEvent) {
	knocked := false
	for _, event := range events {
		switch c := l.port.channels[int(event.Fd)]; {
		case c == nil:
			knocked = knocked || int(event.Fd) == l.port.listener
		case c.writes:
			l.peers[c.rank].wanted = false
			l.leave(&l.peers[c.rank], ended)
		case c.memory == nil:
			l.admit(c)
		default: // nothing follows the greeting but the end
			l.port.hangUp(c)
		}
	}
	if knocked {
		for _, c := range l.port.accept() {
			l.admit(c)
		}
	}
}

func (l *Link) admit(c *channel) {
	switch from, err := l.port.takeGreeting(c); {
	case err == nil:
		l.incoming = append(l.incoming, c)
		l.learn(from)
	case !errors.Is(err, unix.EAGAIN):
		l.port.remove(c)
	}
}

// Reach reports whether this rank shares memory with some rank that it has had data for,
// and whether it does not with some. One that has not answered counts as neither.
func (l *Link) Reach() (someShared, someApart bool) {
	for rank := range l.peers {
		p := &l.peers[rank]
		if p.wanted && p.state == offered {
			l.dial(p)
		}
		someShared = someShared || p.state == shared
		someApart = someApart || p.state == apart
	}
	return someShared, someApart
}

// Close gives up all rings, and leaves the outer link open. What was written can still be read.
func (l *Link) Close() {
	for _, c := range l.incoming {
		l.port.remove(c)
	}
	l.port.close()
}
