package schedule

import (
	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/internal/ranks/halo"
	"github.com/pincer/pincer/kernels/until"
)

// barrier is the coupling in which no step uses a halo before it is up to date,
// and all ranks decide together after every sweep. Each point then sees the same
// numbers however many ranks there are.
type barrier struct {
	*run
	reduction *comm.Reduction
	reducing  bool    // it is under way
	worst     report  // its input, and then its result
	published [3]bool // the neighbours' halos of this colour are on their way
}

// overlapFrom is the least number of points for which a rank sweeps on during a
// reduction. In a smaller part that only moves the wait to the next halo.
const overlapFrom = 1 << 15

func newBarrier(r *run) *barrier {
	return &barrier{run: r, reduction: comm.NewReduction(r.Comm, len(report{}), comm.Max)}
}

func (r *barrier) Publish(colour int) error {
	r.published[colour] = true
	for _, b := range r.Borders {
		if err := b.Send(r.Comm, r.X, colour); err != nil {
			return err
		}
	}
	return nil
}

func (r *barrier) Await(colour int) error {
	if !r.published[colour] {
		return nil
	}
	r.published[colour] = false
	for _, b := range r.Borders {
		if err := r.receive(b, colour); err != nil {
			return err
		}
	}
	return nil
}

func (r *barrier) receive(b *halo.Border, colour int) error {
	for {
		if done, err := b.Receive(r.Comm, r.X, colour); done || err != nil {
			return err
		}
		// The neighbour may be waiting for a reduction that passes through this rank.
		if err := r.pollReduction(); err != nil {
			return err
		}
		if err := r.Comm.Wait(comm.Forever); err != nil {
			return err
		}
	}
}

// pollReduction moves the reduction on, without waiting.
func (r *barrier) pollReduction() error {
	if !r.reducing {
		return nil
	}
	result, err := r.reduction.Poll()
	r.reducing = copy(r.worst[:], result) == 0
	return err
}

func (r *barrier) finishReduction() error {
	for {
		if err := r.pollReduction(); err != nil || !r.reducing {
			return err
		}
		if err := r.Comm.Wait(comm.Forever); err != nil {
			return err
		}
	}
}

// startReduction reports the last sweep, and takes in its outstanding halos.
func (r *barrier) startReduction() error {
	r.worst = report{
		widthEntry: r.Tally.Width, emptyEntry: comm.Flag(r.Tally.Empty),
		haltEntry: float64(r.haltReason(r.Comm.Now())), changedEntry: comm.Flag(r.Tally.Changed),
	}
	r.reduction.Start(r.worst[:])
	r.reducing = true
	err := r.pollReduction()
	for colour := 0; colour < len(r.published) && err == nil; colour++ {
		err = r.Await(colour)
	}
	return err
}

// agree overlaps each sweep's reduction with the next sweep where it can: a rank that is
// still too wide, and still gaining, knows without it that the run goes on. An empty box
// or a reason to halt may so be heard one sweep late, and on all ranks it counts only then.
func (r *barrier) agree() (until.Stop, error) {
	// What all ranks reported of the sweep before this one.
	if err := r.finishReduction(); err != nil {
		return 0, err
	}
	if r.worst[changedEntry] > 0 {
		r.Report(r.Iterations-1, r.worst[widthEntry])
	}
	halt := max(until.Stop(r.worst[haltEntry]), r.Spent(r.Iterations))
	ends := halt != until.Running || r.worst[emptyEntry] > 0

	// What they report of this one.
	if err := r.startReduction(); err != nil {
		return 0, err
	}
	goesOn := !ends && r.Tally.Changed && r.Tally.Width >= r.Tolerance
	if goesOn && r.X.Len() >= overlapFrom {
		return until.Running, nil
	}
	if err := r.finishReduction(); err != nil {
		return 0, err
	}
	stop := r.decide(r.worst[widthEntry], r.worst[changedEntry] == 0, halt)
	if !ends && stop == until.Running {
		return stop, nil
	}
	r.Report(r.Iterations, r.worst[widthEntry])
	if r.worst[emptyEntry] > 0 {
		return until.Stalled, nil
	}
	// The checkpoint that is about to be saved also answers the request in this sweep's report.
	if until.Stop(r.worst[haltEntry]) == until.Paused {
		r.worst[haltEntry] = 0
	}
	return stop, nil
}
