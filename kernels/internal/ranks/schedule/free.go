package schedule

import (
	"slices"
	"time"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/until"
)

// free is the coupling without barriers. A rank sweeps on with the newest halos
// that it has, and sleeps only when it has got from them what there is to get. A
// census in the background finds out when all can stop.
//
// Widths only shrink, so what a rank has told the census stays true.
type free struct {
	*run
	streams []*comm.Stream
	unsent  []bool // by border: the edge may have changed since it was last offered
	woken   bool   // a halo has narrowed since the last sweep began
	spell   spell
	pace    pace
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

// A pace spaces a rank's offers. With one every τ, they take the share cost/τ of
// its time, and stale halos slow it by about τ/(layers·sweep). The sum is least
// where the two are equal.
type pace struct {
	cost, sweep time.Duration   // the least that a send and a sweep have taken
	swept       time.Duration   // when the last sweep ended
	offered     []time.Duration // by border
}

func least(known *time.Duration, took time.Duration) {
	if *known == 0 || took < *known {
		*known = took
	}
}

func (p *pace) due(border, layers int, now time.Duration) bool {
	gap := float64(now - p.offered[border])
	return gap*gap >= float64(p.cost)*float64(p.sweep)*float64(layers)
}

func newFree(s *run) *free {
	r := &free{run: s, unsent: make([]bool, len(s.Borders))}
	for _, b := range s.Borders {
		r.streams = append(r.streams, comm.NewStream(s.Comm, b.Peer))
	}
	r.pace = pace{swept: r.began, offered: make([]time.Duration, len(s.Borders))}
	r.census = comm.NewCensus(s.Comm, len(r.state), r.streams)
	return r
}

func (r *free) Share(int) error {
	for i := range r.unsent {
		r.unsent[i] = true
	}
	return r.swap(0, false)
}

func (r *free) Await(int) error { return r.swap(0, false) }

// swap takes the halos that arrive within the limit, and offers the edges. It
// runs between steps, so that each step sees one version of every interval.
// A rank that has nothing better to do offers at once.
func (r *free) swap(limit time.Duration, idle bool) error {
	if err := r.Comm.Wait(limit); err != nil {
		return err
	}
	for i, b := range r.Borders {
		stream := r.streams[i]
		awaited := !stream.Ready()
		fresh, err := stream.Take(b.inbox(AllColours))
		if fresh || awaited && stream.Ready() {
			r.spell = spell{}
		}
		if fresh && b.merge(r.X, AllColours) {
			r.woken = true
		}
		if err == nil && stream.Ready() && (r.unsent[i] || stream.Owes()) {
			err = r.offer(i, idle)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *free) offer(border int, idle bool) error {
	now := r.Comm.Now()
	if !idle && !r.pace.due(border, r.Depth, now) {
		return nil
	}
	sent, err := r.streams[border].Offer(r.Borders[border].pack(r.X, AllColours))
	if r.unsent[border], r.pace.offered[border] = false, now; sent {
		least(&r.pace.cost, r.Comm.Now()-now)
	}
	return err
}

func awaits(s *comm.Stream) bool { return !s.Ready() }

func (r *free) agree() (until.Stop, error) {
	t, iterations := r.Tally, r.Iterations
	now := r.Comm.Now()
	least(&r.pace.sweep, now-r.pace.swept)
	r.pace.swept = now
	if r.spell.add(t.Width); !t.Changed || r.spell.spent {
		if err := r.swap(0, true); err != nil {
			return 0, err
		}
	}
	for ; ; now = r.Comm.Now() {
		halt := r.wish(now)
		useful := t.Changed || r.woken
		working := useful && !t.Empty && halt <= until.Paused
		news := !working || t.Width < r.Tolerance || halt == until.Paused
		r.state = [4]float64{t.Width, comm.Flag(t.Empty), float64(halt), float64(iterations)}
		worst, quiet, err := r.census.Poll(r.state[:], useful || slices.Contains(r.unsent, true), news)
		if err != nil {
			return 0, err
		}
		if worst != nil {
			r.Report(int(worst[3]), worst[0])
			if stop := r.verdict(worst[0], worst[1] > 0, quiet, until.Stop(worst[2])); stop != until.Running {
				return stop, nil
			}
		}
		// A stream that is not ready is sure to bring a message, which ends the spell.
		if working && (!r.spell.spent || !slices.ContainsFunc(r.streams, awaits)) {
			r.woken = false
			return until.Running, nil
		}
		if err := r.swap(r.census.Due(news), true); err != nil {
			return 0, err
		}
	}
}
