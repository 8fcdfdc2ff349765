package comm

import (
	"math/rand/v2"
	"slices"
	"time"

	"github.com/pincer/pincer/comm/internal/frame"
)

// A Link carries packets between ranks. It may lose, repeat or reorder them,
// but not damage them.
type Link interface {
	// Send does not keep the packet.
	Send(to int, packet []byte) error
	// Receive returns a packet for the caller to keep, or nil if none comes
	// within the limit.
	Receive(limit time.Duration) ([]byte, error)
	// MaxPacket is the most bytes that a packet may have.
	MaxPacket() int
	Now() time.Duration
}

// A Clock is a Link in virtual time, which work must move on.
type Clock interface{ Work(updates int) }

// A lender is a Link that can show a packet where it lies. Borrow is like
// Receive, but the bytes last only until the next call of either.
type lender interface {
	Borrow(limit time.Duration) ([]byte, error)
}

// Options say who a rank is.
type Options struct {
	Rank, Size int
	// Replaced lists the ranks that have been started again, in order. It is empty
	// for the first ranks, and ends with Rank for one that replaces another.
	Replaced []int
	// Patience is how long to wait for a rank to turn up. One that has may then be
	// silent for ten times as long. Zero waits for ever.
	Patience time.Duration
}

// Traffic is what a rank has spent on communication.
type Traffic struct {
	Messages, Bytes int64 // given to Send
	Waiting         time.Duration
}

// A World is the Comm of one rank.
type World struct {
	link     Link
	receive  func(limit time.Duration) ([]byte, error)
	options  Options
	nonce    uint32
	replaced []int // its length is the epoch
	err      error // what every call returns
	clock    Clock
	peers    []*peer // by rank; nil until there is traffic
	known    []*peer
	window   int  // the bytes that may be on their way to one peer
	lossy    bool // a packet has been lost, so suspect loss sooner
	due      time.Duration
	traffic  Traffic
	spare    pool           // buffers of acknowledged packets
	buffers  [tagCount]pool // of messages that are done with; those of one tag are of like sizes
	taken    []takenMessage // since the last Wait
	control  []byte
}

type takenMessage struct {
	tag   Tag
	bytes []byte
}

// NewWorld returns the world of a rank. The other ranks may start before or after.
func NewWorld(link Link, options Options) *World {
	w := &World{
		link: link, options: options, nonce: rand.Uint32() | 1,
		replaced: slices.Clone(options.Replaced), peers: make([]*peer, options.Size),
		window: frame.Window(options.Size), control: make([]byte, frame.HeaderSize),
	}
	w.clock, _ = link.(Clock)
	w.receive = link.Receive
	if lends, ok := link.(lender); ok {
		w.receive = lends.Borrow
	}
	for _, rank := range treeNeighbours(options.Rank, options.Size) {
		w.peer(rank).watched = true
	}
	return w
}

// Rank returns the number of this rank, from 0.
func (w *World) Rank() int { return w.options.Rank }

// Size returns the number of ranks.
func (w *World) Size() int { return w.options.Size }

// Now returns the link's time.
func (w *World) Now() time.Duration { return w.link.Now() }

// Work implements Comm.
func (w *World) Work(updates int) {
	if w.clock != nil {
		w.clock.Work(updates)
	}
}

// Traffic returns the totals so far.
func (w *World) Traffic() Traffic { return w.traffic }

func (w *World) peer(rank int) *peer {
	if w.peers[rank] == nil {
		w.peers[rank] = &peer{rank: rank}
		w.known = append(w.known, w.peers[rank])
	}
	return w.peers[rank]
}

// Send implements Comm.
func (w *World) Send(to int, tag Tag, message []byte) error {
	p := w.peer(to)
	for p.backlog >= w.window || w.err != nil {
		// Not Wait, since the message may be one that was just taken.
		if err := w.progress(Forever); err != nil {
			return err
		}
	}
	w.traffic.Messages++
	w.traffic.Bytes += int64(len(message))
	room := min(w.link.MaxPacket(), frame.Largest(w.Size())) - frame.HeaderSize
	for len(message) > room {
		w.enqueue(p, frame.Part, tag, message[:room])
		message = message[room:]
	}
	w.enqueue(p, frame.Last, tag, message)
	return w.transmit(p)
}

// Take implements Comm.
func (w *World) Take(from int, tag Tag) ([]byte, bool) {
	p := w.peers[from]
	if p == nil || p.inbox[tag].len() == 0 {
		return nil, false
	}
	message := p.inbox[tag].pop()
	w.taken = append(w.taken, takenMessage{tag, message})
	return message, true
}

// Wait implements Comm.
func (w *World) Wait(limit time.Duration) error {
	for _, message := range w.taken {
		w.buffers[message.tag].put(message.bytes)
	}
	clear(w.taken)
	w.taken = w.taken[:0]
	return w.progress(limit)
}

func (w *World) progress(limit time.Duration) error {
	if w.err == nil {
		w.err = w.wait(limit)
	}
	return w.err
}

func (w *World) wait(limit time.Duration) error {
	packet, err := w.receive(0)
	now := w.Now()
	if packet == nil && err == nil && limit > 0 {
		began := now
		packet, err = w.receive(min(limit, max(w.due-began, 0)))
		now = w.Now()
		w.traffic.Waiting += now - began
	}
	// A sender may refill the link as fast as this empties it, so one call takes in about a window at most.
	for taken := 0; packet != nil && err == nil; {
		taken += len(packet)
		if err = w.accept(packet); err != nil || taken >= w.window {
			break
		}
		packet, err = w.receive(0)
	}
	if err == nil && now >= w.due {
		return w.probe(w.Now())
	}
	return err
}

// Close stays until the other ranks have everything that was sent to them, so
// that none is left waiting for a packet that nobody can send again. A rank
// that is silent for half a minute is taken to have left.
func (w *World) Close() error {
	const linger = 30 * time.Second
	for _, p := range w.known {
		p.watched, p.probeAt = false, 0
	}
	w.due = 0
	deadline := w.Now() + linger
	for _, p := range w.known {
		for p.backlog > 0 && !p.gone && w.Now() < deadline {
			if err := w.Wait(linger); err != nil {
				return err
			}
		}
	}
	// No one confirms a goodbye. If all its copies are lost, the peer lingers.
	const usualCopies, lossyCopies = 2, 12
	copies := usualCopies
	if w.lossy {
		copies = lossyCopies
	}
	for range copies {
		for _, p := range w.known {
			if err := w.signal(p, frame.Bye, nil); err != nil {
				return err
			}
		}
	}
	return nil
}
