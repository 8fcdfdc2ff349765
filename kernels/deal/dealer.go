package deal

import (
	"context"
	"iter"
	"slices"
	"time"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/until"
)

// An Ask returns the numbers at some points, which are evaluated side by side,
// with nil for a bad point. It returns nil itself if the run must stop.
type Ask func(points ...[]float64) [][]float64

// A Dealer runs on rank 0. It distributes the points that searches ask for over the ranks.
type Dealer struct {
	Goal           *until.Goal
	MaxEvaluations int
	// Record, if set, is given each value once, as it arrives; x may be nil.
	Record func(key Key, x []float64, v Value) error
	// Recorded holds the keys of the values that Record has been given.
	Recorded map[Key]bool
	// Poll, if set, is called often, also while no value arrives.
	Poll func() error

	// Evaluations counts the values asked for, Bad those that failed, and Rounds the
	// longest chain of them that had to wait for one another.
	Evaluations, Rounds, Bad int
	Failure                  string     // of a bad point
	Stop                     until.Stop // why Ask has returned nil
	Err                      error

	ctx        context.Context
	c          comm.Comm
	own        *Worker
	began      time.Duration
	queue      []*task       // not yet given to a rank
	open       map[Key]*task // queued or being evaluated
	busy       []*task       // by rank
	cost       time.Duration // a moving average of the time of an evaluation on rank 0
	roundTrip  time.Duration // the least time from sending a point to getting its value
	roundTrips int
}

// A task is a point that some searches wait for.
type task struct {
	key     Key
	x       []float64
	since   time.Duration
	waiting []func(Value)
}

// Open gathers the values that the ranks have already computed. The others must be in Serve.
func (d *Dealer) Open(ctx context.Context, c comm.Comm, own *Worker) error {
	d.ctx, d.c, d.own, d.began = ctx, c, own, c.Now()
	d.open, d.busy = map[Key]*task{}, make([]*task, c.Size())
	return own.pool(c, func(key Key, v Value) error {
		own.Learn(key, v)
		return d.record(key, nil, v)
	})
}

func (d *Dealer) record(key Key, x []float64, v Value) error {
	if d.Record == nil || d.Recorded[key] {
		return nil
	}
	d.Recorded[key] = true
	return d.Record(key, x, v)
}

// Close ends the other ranks' Serve, unless the dealer has failed.
func (d *Dealer) Close() error {
	if d.Err == nil {
		d.own.Abandon()
	}
	for rank := 1; rank < d.c.Size() && d.Err == nil; rank++ {
		d.Err = d.c.Send(rank, comm.TagTask, nil)
	}
	return d.Err
}

// Halted reports whether the run must stop.
func (d *Dealer) Halted() bool { return d.Stop != until.Running || d.Err != nil }

// A search is a coroutine that waits for values.
type search struct {
	resume        func() ([][]float64, bool)
	answers       [][]float64
	missing       int
	quota, rounds int
}

// Run runs searches side by side, until all have returned. Each gets an equal quota
// of the evaluations that are left, so that a limit cuts them alike on any ranks.
func (d *Dealer) Run(searches ...func(Ask)) {
	var ready []*search
	left, rounds, overQuota := max(d.MaxEvaluations-d.Evaluations, 0), 0, false
	for i, run := range searches {
		s := &search{quota: (left + len(searches) - 1 - i) / len(searches)}
		var stop func()
		s.resume, stop = iter.Pull(func(yield func([][]float64) bool) {
			run(func(points ...[]float64) [][]float64 {
				s.quota -= len(points)
				if s.quota < 0 || d.Halted() || !yield(points) {
					overQuota = overQuota || s.quota < 0
					return nil
				}
				return s.answers
			})
		})
		defer stop()
		ready = append(ready, s)
	}
	for running := len(searches); running > 0 && !d.Halted(); {
		if len(ready) == 0 {
			d.Err = d.step()
			continue
		}
		s := ready[0]
		ready = ready[1:]
		points, asks := s.resume()
		if !asks {
			running--
			continue
		}
		s.answers, s.missing, s.rounds = make([][]float64, len(points)), len(points), s.rounds+1
		rounds = max(rounds, s.rounds)
		for i, x := range points {
			d.request(x, func(v Value) {
				d.Evaluations++
				if v.Failure != "" {
					d.Bad, d.Failure = d.Bad+1, max(d.Failure, v.Failure) // max, so that the order of arrival does not matter
				}
				s.answers[i] = v.Numbers
				s.missing--
				if s.missing == 0 {
					ready = append(ready, s)
				}
			})
		}
	}
	d.Rounds += rounds
	if overQuota && d.Stop == until.Running {
		d.Stop = until.EvaluationLimit
	}
}

// Evaluate is Run for one search that asks once.
func (d *Dealer) Evaluate(points ...[]float64) (values [][]float64) {
	d.Run(func(ask Ask) { values = ask(points...) })
	return values
}

func (d *Dealer) request(x []float64, answer func(Value)) {
	key := KeyOf(x)
	if v, known := d.own.known[key]; known {
		answer(v)
		return
	}
	if d.open[key] == nil {
		d.open[key] = &task{key: key, x: x}
		d.queue = append(d.queue, d.open[key])
	}
	d.open[key].waiting = append(d.open[key].waiting, answer)
}

// worthSending reports whether points should go to other ranks. A formula may take less
// time than a message; the first few round trips show whether it does.
func (d *Dealer) worthSending() bool {
	const trialsPerRank = 8
	return d.own.Dear || d.roundTrips < trialsPerRank*d.c.Size() || 2*d.cost > d.roundTrip
}

// step gives points to idle ranks, and takes in the values that are ready or waits a little.
func (d *Dealer) step() error {
	if d.Stop = d.Goal.Halt(0, d.c.Now()-d.began); d.Stop != until.Running {
		return nil
	}
	if d.Poll != nil {
		if err := d.Poll(); err != nil {
			return err
		}
	}
	if err := d.distribute(); err != nil {
		return err
	}
	limit := patience
	if d.busy[0] != nil {
		if _, v, done := d.own.await(ownWait(d.c.Now() - d.busy[0].since)); done {
			d.cost = (3*d.cost + d.c.Now() - d.busy[0].since) / 4
			if err := d.finish(0, v); err != nil {
				return err
			}
		}
		limit = 0
	}
	if err := d.c.Wait(limit); err != nil {
		return err
	}
	return d.collect()
}

// distribute gives a queued point to each idle rank. Rank 0 comes last, and keeps the
// last point of a cheap function for itself.
func (d *Dealer) distribute() error {
	for rank := len(d.busy) - 1; rank >= 0 && len(d.queue) > 0; rank-- {
		eligible := rank == 0 || d.worthSending() && (d.own.Dear || len(d.queue) > 1)
		if d.busy[rank] != nil || !eligible {
			continue
		}
		next := d.queue[0]
		d.queue = d.queue[1:]
		d.busy[rank], next.since = next, d.c.Now()
		if rank == 0 {
			d.own.start(d.ctx, next.key, next.x)
		} else if err := d.c.Send(rank, comm.TagTask, comm.Bytes(next.x)); err != nil {
			return err
		}
	}
	return nil
}

// ownWait is how long rank 0 waits for its own evaluation before it looks at its messages:
// a hundredth of the time that this has run, so that other ranks are not kept idle for long.
func ownWait(running time.Duration) time.Duration {
	const shortest = 100 * time.Microsecond
	return min(running/100+shortest, patience)
}

// collect takes in the values that other ranks have sent.
func (d *Dealer) collect() error {
	for rank := 1; rank < len(d.busy); rank++ {
		if message, ok := d.c.Take(rank, tagValue); ok && d.busy[rank] != nil {
			if took := d.c.Now() - d.busy[rank].since; d.roundTrips == 0 || took < d.roundTrip {
				d.roundTrip = took
			}
			_, v, err := decode(slices.Clone(message))
			d.roundTrips++
			if err == nil {
				err = d.finish(rank, v)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func (d *Dealer) finish(rank int, v Value) error {
	t := d.busy[rank]
	d.busy[rank] = nil
	delete(d.open, t.key)
	if d.own.Dear {
		d.own.Learn(t.key, v)
	}
	for _, answer := range t.waiting {
		answer(v)
	}
	return d.record(t.key, t.x, v)
}
