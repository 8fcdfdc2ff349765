package schedule

import (
	"time"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/ranks/halo"
	"github.com/pincer/pincer/kernels/until"
)

// A Part is one rank's part of a box, with its halos.
type Part struct {
	Comm    comm.Comm
	X       vector.Span
	Borders []*halo.Border
	Depth   int // about how many sweeps a change takes to cross it
	// Sweep does one iteration, and notes what it did in the tally.
	Sweep      func(Coupling) error
	Tally      Tally
	Iterations int
}

// A Tally is what the steps of a sweep have done.
type Tally struct {
	Width          float64
	Changed, Empty bool
}

// A Coupling is how a rank keeps up with the others.
type Coupling interface {
	// Publish is called when the part's edges have new values of a colour.
	Publish(colour int) error
	// Await is called before the halos of a colour are used.
	Await(colour int) error
	// agree is called after each sweep, and says whether to stop.
	agree() (until.Stop, error)
}

// A Plan says how to run.
type Plan struct {
	*until.Goal
	BarrierFree bool
	// Save, if set, is called on all ranks together about so often.
	Save      func() error
	SaveEvery time.Duration
}

// A run is what both couplings know.
type run struct {
	*Part
	Plan
	began, saved time.Duration
}

// Run sweeps until the goal is met or given up, and leaves the halos equal to the
// neighbours' edges. A box that some rank has found empty ends it as Stalled.
func (p *Part) Run(plan Plan) (until.Stop, error) {
	r := &run{p, plan, p.Comm.Now(), p.Comm.Now()}
	ranks := r.newCoupling()
	for {
		stop, err := r.iterate(ranks)
		switch {
		case err != nil:
			return stop, err
		case stop == until.Paused:
			if err := plan.Save(); err != nil {
				return until.Running, err
			}
			r.saved = p.Comm.Now()
		case stop != until.Running:
			return stop, p.Refresh()
		}
	}
}

// Refresh makes the halos equal to the neighbours' edges.
func (p *Part) Refresh() error { return halo.Refresh(p.Comm, p.X, p.Borders) }

func (r *run) newCoupling() Coupling {
	if r.BarrierFree {
		return newBarrierFree(r)
	}
	return newBarrier(r)
}

func (r *run) iterate(ranks Coupling) (until.Stop, error) {
	r.Tally = Tally{}
	if err := r.Sweep(ranks); err != nil {
		return until.Running, err
	}
	r.Iterations++
	return ranks.agree()
}

// haltReason returns why this rank would stop now, or pause for a checkpoint.
func (r *run) haltReason(now time.Duration) until.Stop {
	halt := r.Halt(r.Iterations, now-r.began)
	if halt == until.Running && r.Save != nil && now-r.saved >= r.SaveEvery {
		return until.Paused
	}
	return halt
}

// A report is what a rank tells the others after a sweep. In a reduction, the greatest of each entry counts.
type report [4]float64

const (
	widthEntry = iota
	emptyEntry
	haltEntry
	changedEntry                   // with barriers
	iterationsEntry = changedEntry // without
)

// decide turns the worst of what all ranks report into a decision. quiet says that none can narrow anything.
func (r *run) decide(width float64, quiet bool, halt until.Stop) until.Stop {
	switch {
	case width < r.Tolerance:
		return until.Met
	case quiet:
		return until.Stalled
	}
	return halt
}

// SweepAlone does an iteration with the halos as they are, and reports whether
// it changed anything.
func (p *Part) SweepAlone() bool {
	p.Tally = Tally{}
	_ = p.Sweep(alone{}) // only a coupling can fail
	p.Iterations++
	return p.Tally.Changed && !p.Tally.Empty
}

type alone struct{ Coupling }

func (alone) Publish(int) error { return nil }

func (alone) Await(int) error { return nil }

// Succeed goes on from where an earlier part of this rank had got, if it had one.
// With barriers all ranks must count alike, so they take the greatest count.
func (p *Part) Succeed(old *Part) error {
	count := []float64{0}
	if old != nil {
		p.Iterations, count[0] = old.Iterations, float64(old.Iterations)
	}
	if err := comm.AllReduce(p.Comm, count, comm.Max); err != nil || count[0] == 0 {
		return err
	}
	p.Iterations = int(count[0])
	return p.Refresh()
}
