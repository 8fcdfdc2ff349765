package comm

import "time"

// A Census finds out how ranks that never wait for each other are doing, and
// when they are done. It takes counts one after another in the background. To
// each, every rank gives some values, of which all learn the largest.
//
// A count also tells whether the world is quiet: no rank can change anything,
// and no halo is on its way. That is so if no rank has been busy, nor moved a
// halo, since it answered the count before, and as many halos were taken as
// sent. For there is a moment between all those earlier answers and all the new
// ones, and at that moment every rank was idle and had just these totals
// (Mattern's four counters).
type Census struct {
	c               Comm
	streams         []*Stream
	reduction       *Reduction
	answer          []float64
	busy            bool
	began, finished time.Duration // when the census began, and when the last count finished
}

// A rank with news answers soon after the last count, any other after a while
// that grows with the run.
// As the slowest answer sets the pace, counts are rare until all have news.
const (
	soon  = 200 * time.Microsecond
	later = 50 * time.Millisecond
)

// NewCensus returns a census of n values among ranks that talk by these streams.
func NewCensus(c Comm, n int, streams []*Stream) *Census {
	reduction := NewReduction(c, n+2, func(sum, other []float64) {
		Sum(sum[:1], other[:1])
		Max(sum[1:], other[1:])
	})
	reduction.tag = tagCensus
	return &Census{
		c: c, streams: streams, reduction: reduction, answer: make([]float64, n+2),
		busy: true, began: c.Now(), finished: c.Now(),
	}
}

// Poll takes the rank's present state: its values; whether it has changed
// anything since the last call or has something left to do; and whether it has
// news that may end the run. When a count has finished it returns the largest
// values, and all ranks get the same counts.
func (s *Census) Poll(values []float64, busy, news bool) (largest []float64, quiet bool, err error) {
	s.busy = s.busy || busy
	if !s.reduction.running {
		if s.Due(news) > 0 {
			return nil, false, nil
		}
		balance := 0
		for _, stream := range s.streams {
			balance += stream.balance
			s.busy, stream.moved = s.busy || stream.moved, false
		}
		s.answer[0], s.answer[1] = float64(balance), Flag(s.busy)
		copy(s.answer[2:], values)
		s.reduction.Start(s.answer)
		s.busy = busy
	}
	result, err := s.reduction.Poll()
	if result == nil {
		return nil, false, err
	}
	s.finished = s.c.Now()
	return result[2:], result[0] == 0 && result[1] == 0, nil
}

// Due returns how long the rank may sleep before it has to call Poll again.
func (s *Census) Due(news bool) time.Duration {
	switch {
	case s.reduction.running:
		return Forever
	case news && s.c.Size() == 1:
		return 0
	case news:
		return s.finished + soon - s.c.Now()
	default:
		return s.finished + min(soon+(s.finished-s.began)/8, later) - s.c.Now()
	}
}
