package relax

import (
	"slices"
	"time"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/grid"
)

// free is the coupling without barriers. A rank sweeps on with the newest halos
// that it has, and sleeps only when it has got from them what there is to get. A
// census in the background finds out when all can stop.
//
// Widths only shrink, so what a rank has told the census stays true.
type free struct {
	*Solver
	goal    *grid.Goal
	began   time.Duration
	streams []*comm.Stream
	unsent  []bool // by border: the edge may have changed since it was last offered
	woken   bool   // a halo has narrowed since the last sweep began
	spell   spell
	census  *comm.Census
	state   [4]float64
}

// A spell is the sweeps since a neighbour was last heard from.
type spell struct {
	sweeps      int
	first, last float64 // the greatest width after them
	spent       bool    // as many again would gain under a tenth as much
}

func (s *spell) add(width float64) {
	if s.sweeps++; s.sweeps == 1 {
		s.first, s.last = width, width
	}
	const fewest = 8
	s.spent = s.sweeps >= fewest && (s.last-width)*float64(s.sweeps) < 0.1*(s.first-width)
	s.last = width
}

func newFree(s *Solver, goal *grid.Goal) *free {
	r := &free{Solver: s, goal: goal, began: s.c.Now(), unsent: make([]bool, len(s.borders))}
	for _, b := range s.borders {
		r.streams = append(r.streams, comm.NewStream(s.c, b.peer))
	}
	r.census = comm.NewCensus(s.c, len(r.state), r.streams)
	return r
}

func (r *free) share(int) error {
	for i := range r.unsent {
		r.unsent[i] = true
	}
	return r.swap(0)
}

func (r *free) await(int) error { return r.swap(0) }

// swap takes the halos that arrive within the limit, and offers the edges. It
// runs between steps, so that each step sees one version of every interval.
func (r *free) swap(limit time.Duration) error {
	if err := r.c.Wait(limit); err != nil {
		return err
	}
	for i, b := range r.borders {
		stream := r.streams[i]
		awaited := !stream.Ready()
		fresh, err := stream.Take(b.inbox(bothColours))
		if fresh || awaited && stream.Ready() {
			r.spell = spell{}
		}
		if fresh && b.merge(r.x, bothColours) {
			r.woken = true
		}
		if err == nil && stream.Ready() && (r.unsent[i] || stream.Owes()) {
			r.unsent[i], err = false, stream.Offer(b.pack(r.x, bothColours))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func awaits(s *comm.Stream) bool { return !s.Ready() }

func (r *free) agree(t tally, iterations int) (grid.Stop, error) {
	for r.spell.add(t.width); ; {
		halt := r.goal.Halt(iterations, r.c.Now()-r.began)
		useful := t.changed || r.woken
		working := useful && !t.empty && halt == grid.Running
		news := !working || t.width < r.goal.Tolerance
		r.state = [4]float64{t.width, comm.Flag(t.empty), float64(halt), float64(iterations)}
		worst, quiet, err := r.census.Poll(r.state[:], useful || slices.Contains(r.unsent, true), news)
		if err != nil {
			return 0, err
		}
		if worst != nil {
			r.goal.Report(int(worst[3]), worst[0])
			if stop := verdict(r.goal, worst[0], worst[1] > 0, quiet, grid.Stop(worst[2])); stop != grid.Running {
				return stop, nil
			}
		}
		// A stream that is not ready is sure to bring a message, which ends the spell.
		if working && (!r.spell.spent || !slices.ContainsFunc(r.streams, awaits)) {
			r.woken = false
			return grid.Running, nil
		}
		if err := r.swap(r.census.Due(news)); err != nil {
			return 0, err
		}
	}
}
