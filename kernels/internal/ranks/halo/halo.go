package halo

import (
	"errors"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
)

// AllColours stands for both of the colours 0 and 1.
const AllColours = 2

// A message on comm.TagHalo ends with a mark: its colour, or refreshMark. So a schedule
// that mixes messages up gets an error, and cannot put bounds on the wrong points.
const refreshMark = 3

var errMixedUp = errors.New("a halo has come out of turn")

// A Border is where a rank's part of a box meets another rank's, which has one for this rank too.
type Border struct {
	Peer int
	// Edge is the positions that the peer needs and Halo those that it sends, by colour.
	Edge, Halo [3][]int
	buffer     []float64
}

func (b *Border) allocate() {
	if b.buffer == nil {
		b.buffer = make([]float64, 2*max(len(b.Edge[AllColours]), len(b.Halo[AllColours]))+1)
	}
}

// pack returns the intervals of the edge.
func (b *Border) pack(x vector.Span, colour int) []float64 {
	b.allocate()
	for i, at := range b.Edge[colour] {
		b.buffer[2*i], b.buffer[2*i+1] = x.Lo()[at], x.Hi()[at]
	}
	return b.buffer[:2*len(b.Edge[colour])]
}

// inbox returns where to receive a halo for merge.
func (b *Border) inbox(colour int) []float64 {
	b.allocate()
	return b.buffer[:2*len(b.Halo[colour])]
}

// merge intersects the halo with the one in the inbox, so that a late or
// repeated one does no harm. It reports whether that narrowed anything.
func (b *Border) merge(x vector.Span, colour int) (changed bool) {
	for i, at := range b.Halo[colour] {
		if lo := b.buffer[2*i]; lo > x.Lo()[at] {
			x.Lo()[at], changed = lo, true
		}
		if hi := b.buffer[2*i+1]; hi < x.Hi()[at] {
			x.Hi()[at], changed = hi, true
		}
	}
	return changed
}

func (b *Border) sendMarked(c comm.Comm, x vector.Span, colour, mark int) error {
	return c.Send(b.Peer, comm.TagHalo, comm.Bytes(append(b.pack(x, colour), float64(mark))))
}

// decodeMarked fills the inbox.
func (b *Border) decodeMarked(message []byte, colour, mark int) error {
	marked := append(b.inbox(colour), 0)
	if err := comm.Decode(marked, message); err != nil {
		return err
	}
	if marked[len(marked)-1] != float64(mark) {
		return errMixedUp
	}
	return nil
}

// Send sends the edge of one colour. The peer must Receive the same colours in the same order.
func (b *Border) Send(c comm.Comm, x vector.Span, colour int) error {
	if len(b.Edge[colour]) == 0 {
		return nil
	}
	return b.sendMarked(c, x, colour, colour)
}

// Receive merges the halo of one colour if it has arrived, and reports whether nothing is left to wait for.
func (b *Border) Receive(c comm.Comm, x vector.Span, colour int) (done bool, err error) {
	if len(b.Halo[colour]) == 0 {
		return true, nil
	}
	message, arrived := c.Take(b.Peer, comm.TagHalo)
	if !arrived {
		return false, nil
	}
	if err := b.decodeMarked(message, colour, colour); err != nil {
		return false, err
	}
	b.merge(x, colour)
	return true, nil
}

// Offer gives the whole edge to a stream to the peer, which keeps only the newest.
func (b *Border) Offer(stream *comm.Stream, x vector.Span) (sent bool, err error) {
	return stream.Offer(b.pack(x, AllColours))
}

// Take merges the newest halo of a stream from the peer, if there is a fresh one.
func (b *Border) Take(stream *comm.Stream, x vector.Span) (fresh, narrowed bool, err error) {
	fresh, err = stream.Take(b.inbox(AllColours))
	return fresh, fresh && err == nil && b.merge(x, AllColours), err
}

// Refresh makes the halos equal to the neighbours' edges, so that the ranks'
// boxes are parts of one box. All ranks call it together.
func Refresh(c comm.Comm, x vector.Span, borders []*Border) error {
	for _, b := range borders {
		if err := b.sendMarked(c, x, AllColours, refreshMark); err != nil {
			return err
		}
	}
	for _, b := range borders {
		message, err := comm.Receive(c, b.Peer, comm.TagHalo)
		if err == nil {
			err = b.decodeMarked(message, AllColours, refreshMark)
		}
		if err != nil {
			return err
		}
		for i, at := range b.Halo[AllColours] {
			x.Lo()[at], x.Hi()[at] = b.buffer[2*i], b.buffer[2*i+1]
		}
	}
	return nil
}
