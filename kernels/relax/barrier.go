package relax

import (
	"time"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/grid"
)

// barrier is the coupling in which no step uses a halo before it is up to date,
// and all ranks decide together after every sweep. Each point then sees the same
// numbers however many ranks there are.
type barrier struct {
	*Solver
	goal      *grid.Goal
	began     time.Duration
	reduction *comm.Reduction
	voting    bool       // the reduction is under way
	votes     [4]float64 // for it, or from it
	shared    [3]bool    // the neighbours' halos of this colour are on their way
}

// The votes, of which the greatest counts.
const (
	widthVote = iota
	emptyVote
	changedVote
	haltVote
)

func newBarrier(s *Solver, goal *grid.Goal) *barrier {
	return &barrier{Solver: s, goal: goal, began: s.c.Now(), reduction: comm.NewReduction(s.c, 4, comm.Max)}
}

func (r *barrier) share(colour int) error {
	r.shared[colour] = true
	for _, b := range r.borders {
		if halo := b.pack(r.x, colour); len(halo) > 0 {
			if err := r.c.Send(b.peer, comm.TagHalo, comm.Bytes(halo)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *barrier) await(colour int) error {
	for _, b := range r.borders {
		for inbox := b.inbox(colour); r.shared[colour] && len(inbox) > 0; {
			if halo, ok := r.c.Take(b.peer, comm.TagHalo); ok {
				if err := comm.Decode(inbox, halo); err != nil {
					return err
				}
				b.merge(r.x, colour)
				break
			}
			// The neighbour may be waiting for votes that pass through this rank.
			if err := r.count(); err != nil {
				return err
			}
			if err := r.c.Wait(comm.Forever); err != nil {
				return err
			}
		}
	}
	r.shared[colour] = false
	return nil
}

// count moves the reduction on, without waiting.
func (r *barrier) count() error {
	if !r.voting {
		return nil
	}
	result, err := r.reduction.Poll()
	r.voting = copy(r.votes[:], result) == 0
	return err
}

func (r *barrier) finishCount() error {
	for {
		if err := r.count(); err != nil || !r.voting {
			return err
		}
		if err := r.c.Wait(comm.Forever); err != nil {
			return err
		}
	}
}

// agree lets a rank that is still too wide, and still gaining, go on without
// hearing from all others: it knows that they cannot be done. An empty box or a
// wish to halt is not known to all so soon, and counts after the next sweep.
func (r *barrier) agree(t tally, iterations int) (grid.Stop, error) {
	if err := r.finishCount(); err != nil {
		return 0, err
	}
	if iterations > 1 {
		r.goal.Report(iterations-1, r.votes[widthVote])
	}
	halt := max(grid.Stop(r.votes[haltVote]), r.goal.Spent(iterations))
	ends := halt != grid.Running || r.votes[emptyVote] > 0
	r.votes = [4]float64{t.width, comm.Flag(t.empty), comm.Flag(t.changed), float64(r.goal.Halt(iterations, r.c.Now()-r.began))}
	r.reduction.Start(r.votes[:])
	r.voting = true
	err := r.count()
	for colour := 0; colour < len(r.shared) && err == nil; colour++ {
		err = r.await(colour)
	}
	if err != nil || !ends && t.changed && t.width >= r.goal.Tolerance {
		return grid.Running, err
	}
	if err := r.finishCount(); err != nil {
		return 0, err
	}
	stop := verdict(r.goal, r.votes[widthVote], false, r.votes[changedVote] == 0, halt)
	if !ends && stop == grid.Running {
		return stop, nil
	}
	if r.goal.Report(iterations, r.votes[widthVote]); r.votes[emptyVote] > 0 {
		return grid.NoSolution, nil
	}
	return stop, nil
}
