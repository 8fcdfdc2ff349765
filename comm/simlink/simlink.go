package simlink

import (
	"bytes"
	"container/heap"
	"context"
	"errors"
	"iter"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/pincer/pincer/comm"
)

// A Model says what things cost, in seconds.
type Model struct {
	Update    float64         `json:"update_seconds"`   // of one point
	Overhead  float64         `json:"overhead_seconds"` // of the sender's time, for a packet
	Latency   float64         `json:"latency_seconds"`
	Bandwidth float64         `json:"bytes_per_second"` // of each rank; 0 for no limit
	Slow      map[int]float64 `json:"slow,omitempty"`   // by rank, a factor on its work
	// Jitter is the spread of work and latency: each takes from 1 to 1 + Jitter
	// times as long. Loss is the fraction of packets that never arrive.
	Jitter float64 `json:"jitter"`
	Loss   float64 `json:"loss"`
	Seed   uint64  `json:"seed"`
}

// ErrHang says that the ranks went on and on without doing any work.
var ErrHang = errors.New("the simulated ranks hang")

// Run runs a program on so many ranks. The first rank to fail ends the others,
// and its error is returned.
func Run(ctx context.Context, model Model, size int, program func(*comm.World) error) error {
	s := &simulation{Model: model, chance: rand.New(rand.NewPCG(model.Seed, 0))}
	for rank := range size {
		l := &link{simulation: s, rank: rank, place: rank}
		var stop func()
		l.resume, stop = iter.Pull(func(pause func(struct{}) bool) {
			l.pause = pause
			world := comm.NewWorld(l, comm.Options{Rank: rank, Size: size})
			err := program(world)
			if err == nil {
				err = world.Close()
			}
			if s.err == nil {
				s.err = err
			}
		})
		defer stop()
		s.links = append(s.links, l)
	}
	s.queue = slices.Clone(s.links)
	const mostIdleTurns = 20_000_000
	for len(s.queue) > 0 && s.err == nil {
		l := s.queue[0]
		if l.now, s.idleTurns = max(l.now, l.wake), s.idleTurns+1; s.idleTurns > mostIdleTurns || l.now-s.worked > time.Hour {
			s.err = ErrHang
		} else if ctx.Err() != nil {
			s.err = context.Cause(ctx)
		} else if _, running := l.resume(); !running {
			heap.Remove(&s.queue, l.place)
			l.place = -1
		}
	}
	return s.err
}

type simulation struct {
	Model
	chance           *rand.Rand
	links            []*link
	queue            queue
	worked           time.Duration // when work last ended
	turns, idleTurns int
	err              error
}

func (s *simulation) vary(seconds float64) float64 {
	if s.Jitter > 0 {
		seconds *= 1 + s.Jitter*s.chance.Float64()
	}
	return seconds
}

func duration(seconds float64) time.Duration { return time.Duration(seconds*1e9 + 0.5) }

type link struct {
	*simulation
	rank, place int // place is its index in the queue
	turn        int // of two that wake together, the one that paused first goes first
	now, wake   time.Duration
	sent        time.Duration // when its last packet will have left
	inbox       []arrival     // by time
	draining    bool          // it has just been given one, and takes the rest in the same turn
	resume      func() (struct{}, bool)
	pause       func(struct{}) bool
}

type arrival struct {
	at     time.Duration
	packet []byte
}

func (l *link) Now() time.Duration { return l.now }

func (l *link) MaxPacket() int { return 1 << 20 }

// Work implements comm.Clock.
func (l *link) Work(updates int) {
	l.now += duration(l.vary(float64(updates) * l.Update * max(l.Slow[l.rank], 1)))
	l.worked, l.idleTurns = max(l.worked, l.now), 0
}

func (l *link) Send(to int, packet []byte) error {
	l.now += duration(l.Overhead)
	l.sent = max(l.sent, l.now)
	if l.Bandwidth > 0 {
		l.sent += duration(float64(len(packet)) / l.Bandwidth)
	}
	other, at := l.links[to], l.sent+duration(l.vary(l.Latency))
	if other.place < 0 || l.Loss > 0 && l.chance.Float64() < l.Loss {
		return nil
	}
	after := len(other.inbox)
	for after > 0 && other.inbox[after-1].at > at {
		after--
	}
	other.inbox = slices.Insert(other.inbox, after, arrival{at, bytes.Clone(packet)})
	if at < other.wake {
		other.sleepUntil(at)
	}
	return nil
}

func (l *link) sleepUntil(wake time.Duration) {
	l.wake = max(wake, l.now)
	heap.Fix(&l.queue, l.place)
}

func (l *link) Receive(limit time.Duration) ([]byte, error) {
	if l.err != nil {
		return nil, l.err
	}
	wake := l.now + limit
	if len(l.inbox) > 0 {
		wake = min(wake, l.inbox[0].at)
	}
	if !l.draining || limit > 0 {
		l.turns++
		l.turn = l.turns
		l.sleepUntil(wake)
		if !l.pause(struct{}{}) {
			return nil, l.err
		}
	}
	if l.draining = len(l.inbox) > 0 && l.inbox[0].at <= l.now; !l.draining {
		return nil, nil
	}
	packet := l.inbox[0].packet
	if len(l.inbox) == 1 {
		l.inbox = l.inbox[:0] // keeps its room
	} else {
		l.inbox = l.inbox[1:]
	}
	return packet, nil
}

// A queue is a heap of the ranks, by when they wake.
type queue []*link

func (q queue) Len() int { return len(q) }

func (q queue) Less(i, j int) bool {
	return q[i].wake < q[j].wake || q[i].wake == q[j].wake && q[i].turn < q[j].turn
}

func (q queue) Swap(i, j int) {
	q[i], q[j] = q[j], q[i]
	q[i].place, q[j].place = i, j
}

func (q *queue) Push(l any) { *q = append(*q, l.(*link)) }

func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
