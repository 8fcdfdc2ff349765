package comm

import "slices"

// A Stream swaps halos with one neighbour without ever waiting. Only the newest
// halo is sent, and only as fast as the neighbour takes them.
//
// Each side starts with one token, and every message carries one across. A side
// with nothing new keeps one token and returns the other in an empty message.
// So at most two messages are on their way, and none when both sides are idle.
type Stream struct {
	c       Comm
	peer    int
	tokens  int
	last    []float64
	balance int // halos sent less halos taken
	moved   bool
}

// NewStream returns the stream to a neighbour, which must make one too.
func NewStream(c Comm, peer int) *Stream { return &Stream{c: c, peer: peer, tokens: 1} }

// Ready reports whether Offer may be called.
func (s *Stream) Ready() bool { return s.tokens > 0 }

// Offer sends the halo and reports true, unless it is the same as the last.
func (s *Stream) Offer(halo []float64) (sent bool, err error) {
	switch {
	case !slices.Equal(halo, s.last):
		s.last = append(s.last[:0], halo...)
		s.balance++
		s.moved = true
	case s.tokens > 1:
		halo = nil
	default:
		return false, nil
	}
	s.tokens--
	return halo != nil, s.c.Send(s.peer, tagStream, Bytes(halo))
}

// Owes reports whether the neighbour has no token and waits for an Offer.
func (s *Stream) Owes() bool { return s.tokens > 1 }

// Take stores the newest halo that has arrived, and reports whether there was one.
func (s *Stream) Take(halo []float64) (fresh bool, err error) {
	for {
		message, ok := s.c.Take(s.peer, tagStream)
		if !ok {
			return fresh, nil
		}
		s.tokens++
		if len(message) > 0 {
			if err := Decode(halo, message); err != nil {
				return false, err
			}
			fresh, s.moved = true, true
			s.balance--
		}
	}
}
