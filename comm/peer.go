package comm

import (
	"bytes"
	"fmt"
	"time"

	"github.com/pincer/pincer/comm/internal/frame"
)

// Packets to a peer are numbered and kept until it acknowledges them, which it
// does in the header of whatever it sends next. If that is overdue the sender
// probes, and repeats only what the answer lists as missing. So a rank that is
// merely busy is never sent anything twice, and while nothing is lost a
// message costs one packet.

// The waits before a probe.
const (
	eagerProbe   = 2 * time.Millisecond // before first contact, or once there has been loss
	usualProbe   = 20 * time.Millisecond
	slowestProbe = 250 * time.Millisecond
	quietProbe   = time.Second // of a watched peer, when nothing is owed
)

// The wait doubles after every few probes that go unanswered, up to slowestProbe.
const (
	probesPerDoubling = 3
	mostDoublings     = 8
)

const (
	// silenceFactor times Options.Patience is how long a rank that has been heard may be silent.
	silenceFactor = 10
	// mostMissing is the most packets that the answer to one probe lists.
	mostMissing = 1024
)

// A peer is the state of the conversation with one other rank.
type peer struct {
	rank    int
	nonce   uint32
	watched bool // probe it now and then, to notice if it has died
	heard   bool
	gone    bool

	outbox   queue  // packets from acked on
	acked    uint64 // it has all packets before this one
	sent     uint64 // packets before this one have been on the link
	backlog  int    // bytes in the outbox
	inFlight int    // of those, the bytes that have been on the link

	probeAt    time.Duration
	probes     int // since its last sign of progress
	unanswered time.Duration
	// trip is the least time that a packet has taken to be acknowledged, or 0.
	// One packet at a time is timed: number timed, which left at timedAt.
	trip, timedAt time.Duration
	timed         uint64

	next    uint64          // the packet that is expected from it
	early   map[uint64]part // those that overtook it
	partial []byte
	owed    int // bytes taken in since the last acknowledgement
	inbox   [tagCount]queue
}

func (w *World) enqueue(p *peer, kind frame.Kind, tag Tag, payload []byte) {
	packet := append(append(w.spare.get(), w.control[:frame.HeaderSize]...), payload...)
	frame.Header{Kind: kind, Tag: uint8(tag)}.Put(packet)
	p.outbox.push(packet)
	p.backlog += len(packet)
}

// post completes the header of a packet and hands it to the link.
func (w *World) post(p *peer, packet []byte, seq uint64) error {
	h, _ := frame.Parse(packet)
	h.From, h.Size, h.Epoch, h.Nonce, h.Seq, h.Ack = w.Rank(), w.Size(), uint32(len(w.replaced)), w.nonce, seq, p.next
	h.Put(packet)
	p.owed = 0
	return w.link.Send(p.rank, packet)
}

// signal sends a packet that is not kept for repeating.
func (w *World) signal(p *peer, kind frame.Kind, missing []uint64) error {
	w.control = w.control[:frame.HeaderSize]
	frame.Header{Kind: kind}.Put(w.control)
	for _, seq := range missing {
		w.control = frame.Order.AppendUint64(w.control, seq)
	}
	return w.post(p, w.control, p.sent)
}

// transmit sends what the window has room for.
func (w *World) transmit(p *peer) error {
	for int(p.sent-p.acked) < p.outbox.len() && p.inFlight < w.window {
		if p.inFlight == 0 {
			p.timed, p.timedAt = p.sent, w.Now()
			w.postpone(p)
		}
		packet := p.outbox.at(int(p.sent - p.acked))
		p.inFlight += len(packet)
		p.sent++
		if err := w.post(p, packet, p.sent-1); err != nil {
			return err
		}
	}
	return nil
}

// postpone sets the time of the next probe, later for each that was in vain.
func (w *World) postpone(p *peer) {
	wait := usualProbe
	if w.lossy || !p.heard {
		wait = eagerProbe
	}
	// Probes that follow each other within a round trip only bring more copies of
	// what is missing. Only half of trip counts, since trip may itself include a wait
	// for a probe: with all of it, one slow first answer would keep the waits long for ever.
	wait = min(max(wait, p.trip/2)<<min(p.probes/probesPerDoubling, mostDoublings), slowestProbe)
	if p.backlog == 0 && p.heard {
		wait = quietProbe
	}
	p.probeAt = w.Now() + wait
	w.due = min(w.due, p.probeAt)
}

// probe asks each peer that is overdue what it is missing.
func (w *World) probe(now time.Duration) error {
	w.due = now + quietProbe
	for _, p := range w.known {
		if p.gone || p.backlog == 0 && !p.watched {
			continue
		}
		if now < p.probeAt {
			w.due = min(w.due, p.probeAt)
			continue
		}
		if p.probes == 0 {
			p.unanswered = now
		}
		switch patience, silence := w.options.Patience, now-p.unanswered; {
		case patience == 0:
		case !p.heard && silence > patience:
			const advice = "start it with the same job id, and the same server or one of its cluster"
			return w.abort(fmt.Sprintf("rank %d is missing after %v; %s", p.rank, patience, advice))
		case silence > silenceFactor*patience:
			const advice = "see its own output, and resume the job"
			return w.abort(fmt.Sprintf("rank %d has not answered for %v; %s", p.rank, silenceFactor*patience, advice))
		}
		p.probes++
		w.postpone(p)
		if err := w.signal(p, frame.Probe, nil); err != nil {
			return err
		}
	}
	return nil
}

func (w *World) handle(p *peer, h frame.Header, payload []byte) error {
	p.heard, p.probes = true, 0
	if h.Ack > p.acked && h.Ack <= p.sent {
		w.release(p, h.Ack)
	}
	var err error
	switch h.Kind {
	case frame.Part, frame.Last:
		w.arrive(p, h, payload)
		if p.owed >= w.window/4 {
			err = w.signal(p, frame.Ack, nil)
		}
	case frame.Probe:
		err = w.signal(p, frame.Answer, p.missing(h.Seq, (w.link.MaxPacket()-frame.HeaderSize)/8))
	case frame.Answer:
		err = w.repeat(p, payload)
	case frame.Bye:
		p.gone = true
	}
	if err != nil {
		return err
	}
	return w.transmit(p)
}

func (w *World) release(p *peer, ack uint64) {
	if trip := w.Now() - p.timedAt; p.timed == p.acked && (p.trip == 0 || trip < p.trip) {
		p.trip = max(trip, 1)
	}
	for ; p.acked < ack; p.acked++ {
		packet := p.outbox.pop()
		p.backlog -= len(packet)
		p.inFlight -= len(packet)
		w.spare.put(packet)
	}
	w.postpone(p)
}

func (w *World) repeat(p *peer, missing []byte) error {
	for ; len(missing) >= 8; missing = missing[8:] {
		if seq := frame.Order.Uint64(missing); seq >= p.acked && seq < p.sent {
			// The first packets may have left before the peer was listening.
			w.lossy = w.lossy || p.acked > 0
			w.postpone(p)
			if err := w.post(p, p.outbox.at(int(seq-p.acked)), seq); err != nil {
				return err
			}
		}
	}
	return nil
}

// missing lists packets before end that have not arrived.
func (p *peer) missing(end uint64, most int) (list []uint64) {
	for seq := p.next; seq < end && len(list) < min(most, mostMissing); seq++ {
		if _, ok := p.early[seq]; !ok {
			list = append(list, seq)
		}
	}
	return list
}

// arrive puts a part in its place, and whole messages in the inbox. It does not keep the payload.
func (w *World) arrive(p *peer, h frame.Header, payload []byte) {
	if h.Seq > p.next {
		if p.early == nil {
			p.early = map[uint64]part{}
		}
		p.early[h.Seq] = part{h, bytes.Clone(payload)}
	}
	for next, ok := (part{h, payload}), h.Seq == p.next; ok; next, ok = p.early[p.next] {
		delete(p.early, p.next)
		p.next++
		p.owed += frame.HeaderSize + len(next.payload)
		if p.partial == nil {
			p.partial = w.buffers[next.Tag].get()
		}
		p.partial = append(p.partial, next.payload...)
		if next.Kind == frame.Last {
			p.inbox[next.Tag].push(p.partial)
			p.partial = nil
		}
	}
}

// A part is a packet of a message.
type part struct {
	frame.Header
	payload []byte
}
