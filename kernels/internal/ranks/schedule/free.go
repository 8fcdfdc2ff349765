package schedule

import (
	"slices"
	"time"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/until"
)

// barrierFree is the coupling without barriers. A rank sweeps on with the newest halos
// that it has, and sleeps only when it has got from them what there is to get. A
// census in the background finds out when all can stop.
//
// Widths only shrink, so what a rank has told the census stays true.
type barrierFree struct {
	*run
	streams []*comm.Stream
	unsent  []bool // by border: the edge may have changed since it was last offered
	woken   bool   // a halo has narrowed since the last sweep began
	lull    lull
	pace    pace
	census  *comm.Census
	state   report
}

// A lull is the sweeps since a neighbour was last heard from.
type lull struct {
	sweeps      int
	first, last float64 // the greatest width after them
	exhausted   bool    // further sweeps are not worth their time
}

// A lull is exhausted once it has lasted shortestLull sweeps, and as many again, at the
// pace of the last, would gain less than worthwhileGain times what it has gained.
const (
	shortestLull   = 8
	worthwhileGain = 0.1
)

func (s *lull) add(width float64) {
	s.sweeps++
	if s.sweeps == 1 {
		s.first, s.last = width, width
	}
	s.exhausted = s.sweeps >= shortestLull && (s.last-width)*float64(s.sweeps) < worthwhileGain*(s.first-width)
	s.last = width
}

// A pace spaces a rank's offers. With one every τ, they take the fraction cost/τ of
// its time, and stale halos slow it by about τ/(layers·sweep). The sum is least
// where the two are equal.
type pace struct {
	cost, sweep time.Duration   // the least that a send and a sweep have taken
	swept       time.Duration   // when the last sweep ended
	offered     []time.Duration // by border
}

// lowerTo keeps the least of the times that something took.
func lowerTo(known *time.Duration, took time.Duration) {
	if *known == 0 || took < *known {
		*known = took
	}
}

func (p *pace) due(border, layers int, now time.Duration) bool {
	gap := float64(now - p.offered[border])
	return gap*gap >= float64(p.cost)*float64(p.sweep)*float64(layers)
}

func newBarrierFree(s *run) *barrierFree {
	r := &barrierFree{run: s, unsent: make([]bool, len(s.Borders))}
	for _, b := range s.Borders {
		r.streams = append(r.streams, comm.NewStream(s.Comm, b.Peer))
	}
	r.pace = pace{swept: r.began, offered: make([]time.Duration, len(s.Borders))}
	r.census = comm.NewCensus(s.Comm, len(r.state), r.streams)
	return r
}

func (r *barrierFree) Publish(int) error {
	for i := range r.unsent {
		r.unsent[i] = true
	}
	return r.exchangeHalos(0, false)
}

func (r *barrierFree) Await(int) error { return r.exchangeHalos(0, false) }

// exchangeHalos takes the halos that arrive within the limit, and offers the edges. It
// runs between steps, so that each step sees one version of every interval.
// An idle rank offers at once, and a busy one at its pace.
func (r *barrierFree) exchangeHalos(limit time.Duration, idle bool) error {
	if err := r.Comm.Wait(limit); err != nil {
		return err
	}
	for i, b := range r.Borders {
		stream := r.streams[i]
		awaited := !stream.Ready()
		fresh, narrowed, err := b.Take(stream, r.X)
		if fresh || awaited && stream.Ready() {
			r.lull = lull{}
		}
		r.woken = r.woken || narrowed
		if err == nil && stream.Ready() && (r.unsent[i] || stream.Owes()) {
			err = r.offer(i, idle)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *barrierFree) offer(border int, idle bool) error {
	now := r.Comm.Now()
	if !idle && !r.pace.due(border, r.Depth, now) {
		return nil
	}
	sent, err := r.Borders[border].Offer(r.streams[border], r.X)
	r.unsent[border], r.pace.offered[border] = false, now
	if sent {
		lowerTo(&r.pace.cost, r.Comm.Now()-now)
	}
	return err
}

func awaits(s *comm.Stream) bool { return !s.Ready() }

func (r *barrierFree) agree() (until.Stop, error) {
	t, iterations := r.Tally, r.Iterations
	now := r.Comm.Now()
	lowerTo(&r.pace.sweep, now-r.pace.swept)
	r.pace.swept = now
	r.lull.add(t.Width)
	if !t.Changed || r.lull.exhausted {
		if err := r.exchangeHalos(0, true); err != nil {
			return 0, err
		}
	}
	for ; ; now = r.Comm.Now() {
		halt := r.haltReason(now)
		useful := t.Changed || r.woken
		working := useful && !t.Empty && halt <= until.Paused
		// The census hurries for a report that may end the run.
		urgent := !working || t.Width < r.Tolerance || halt == until.Paused
		r.state = report{
			widthEntry: t.Width, emptyEntry: comm.Flag(t.Empty), haltEntry: float64(halt), iterationsEntry: float64(iterations),
		}
		worst, quiet, err := r.census.Poll(r.state[:], useful || slices.Contains(r.unsent, true), urgent)
		if err != nil {
			return 0, err
		}
		if worst != nil {
			r.Report(int(worst[iterationsEntry]), worst[widthEntry])
			if worst[emptyEntry] > 0 {
				return until.Stalled, nil
			}
			if stop := r.decide(worst[widthEntry], quiet, until.Stop(worst[haltEntry])); stop != until.Running {
				return stop, nil
			}
		}
		// A stream that is not ready is sure to bring a message, which ends the lull.
		if working && (!r.lull.exhausted || !slices.ContainsFunc(r.streams, awaits)) {
			r.woken = false
			return until.Running, nil
		}
		if err := r.exchangeHalos(r.census.Due(urgent), true); err != nil {
			return 0, err
		}
	}
}
