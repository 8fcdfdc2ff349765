package comm

import (
	"errors"
	"fmt"
	"strings"

	"github.com/pincer/pincer/comm/internal/frame"
)

// Each rank that is started again opens a new epoch. A rank moves on to one only
// by the news of who was replaced in it. So a rank that was given up, and wakes,
// cannot overlook its own replacement: it never speaks in a later epoch, and what
// it says in its own is dropped.

var (
	// ErrRejoined says that some rank was started again. All messages not yet taken
	// are void. Every rank gets this error until it calls Rejoin, so they can all go
	// back to a common point of the program with what they have computed.
	ErrRejoined = errors.New("a rank was started again")
	// ErrReplaced says that another process has taken this rank's place.
	ErrReplaced = errors.New("this rank was given up and replaced")
)

// Rejoin makes the world usable again after ErrRejoined.
func (w *World) Rejoin() {
	if errors.Is(w.err, ErrRejoined) {
		w.err = nil
	}
}

// Restarts returns how often a rank has been started again, as far as this one knows.
func (w *World) Restarts(rank int) (n int) {
	for _, replaced := range w.replaced {
		if replaced == rank {
			n++
		}
	}
	return n
}

// accept handles one packet.
func (w *World) accept(packet []byte) error {
	h, ok := frame.Parse(packet)
	switch {
	case len(packet) >= frame.HeaderSize && packet[0] != frame.Version:
		return w.abort(fmt.Sprintf("ranks %d and %d run different versions of Pincer; use one on all hosts", h.From, w.Rank()))
	case !ok || Tag(h.Tag) >= tagCount || h.From == w.Rank():
		return nil
	case h.Kind == frame.Abort:
		return w.abort(strings.ToValidUTF8(string(packet[frame.HeaderSize:]), "?"))
	case h.Size != w.Size() || h.From >= w.Size():
		return w.abort(fmt.Sprintf("rank %d counts %d ranks and rank %d counts %d; give all the same size",
			h.From, h.Size, w.Rank(), w.Size()))
	}
	p, epoch := w.peer(h.From), len(w.replaced)
	switch {
	case int(h.Epoch) < epoch:
		return w.tell(p, int(h.Epoch))
	case int(h.Epoch) > epoch && h.Kind == frame.News && h.Seq <= uint64(epoch):
		return w.hear(packet[frame.HeaderSize:], epoch-int(h.Seq))
	case int(h.Epoch) > epoch:
		return w.signal(p, frame.Ack, nil) // which asks for the news
	case p.heard && p.nonce != h.Nonce:
		return w.abort(fmt.Sprintf("rank %d was started twice; start each rank once, and give each run its own job id", h.From))
	}
	p.nonce = h.Nonce
	return w.handle(p, h, packet[frame.HeaderSize:])
}

// tell sends the news since an epoch, or as much as fits.
func (w *World) tell(p *peer, since int) error {
	packet := make([]byte, frame.HeaderSize)
	frame.Header{Kind: frame.News}.Put(packet)
	for _, rank := range w.replaced[since:min(len(w.replaced), since+(w.link.MaxPacket()-frame.HeaderSize)/2)] {
		packet = frame.Order.AppendUint16(packet, uint16(rank))
	}
	return w.post(p, packet, uint64(since))
}

// hear takes in news, of which the first entries are known.
func (w *World) hear(news []byte, known int) error {
	if len(news)/2 <= known {
		return nil
	}
	for news = news[2*known:]; len(news) >= 2; news = news[2:] {
		rank := int(frame.Order.Uint16(news))
		if rank == w.Rank() {
			return ErrReplaced
		}
		w.replaced = append(w.replaced, rank)
	}
	w.due = 0
	for _, p := range w.known {
		*p = peer{rank: p.rank, watched: p.watched}
	}
	return ErrRejoined
}

// Abort ends the other ranks with a reason, unless the world has failed already.
func (w *World) Abort(reason string) {
	if w.err == nil {
		w.err = w.abort(reason)
	}
}

// abort passes a reason to end on to all ranks that this one knows, which do the same.
func (w *World) abort(reason string) error {
	packet := make([]byte, frame.HeaderSize)
	frame.Header{Kind: frame.Abort}.Put(packet)
	packet = append(packet, reason[:min(len(reason), w.link.MaxPacket()-frame.HeaderSize)]...)
	const copies = 3 // a rank that gets none ends once Options.Patience has run out
	for range copies {
		for _, p := range w.known {
			_ = w.post(p, packet, 0)
		}
	}
	return errors.New(reason)
}
