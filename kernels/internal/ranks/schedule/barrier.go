package schedule

import (
	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/until"
)

// barrier is the coupling in which no step uses a halo before it is up to date,
// and all ranks decide together after every sweep. Each point then sees the same
// numbers however many ranks there are.
type barrier struct {
	*run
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

func newBarrier(s *run) *barrier {
	return &barrier{run: s, reduction: comm.NewReduction(s.Comm, 4, comm.Max)}
}

func (r *barrier) Share(colour int) error {
	r.shared[colour] = true
	for _, b := range r.Borders {
		if halo := b.pack(r.X, colour); len(halo) > 0 {
			if err := r.Comm.Send(b.Peer, comm.TagHalo, comm.Bytes(halo)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *barrier) Await(colour int) error {
	for _, b := range r.Borders {
		for inbox := b.inbox(colour); r.shared[colour] && len(inbox) > 0; {
			if halo, ok := r.Comm.Take(b.Peer, comm.TagHalo); ok {
				if err := comm.Decode(inbox, halo); err != nil {
					return err
				}
				b.merge(r.X, colour)
				break
			}
			// The neighbour may be waiting for votes that pass through this rank.
			if err := r.count(); err != nil {
				return err
			}
			if err := r.Comm.Wait(comm.Forever); err != nil {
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
		if err := r.Comm.Wait(comm.Forever); err != nil {
			return err
		}
	}
}

// agree lets a rank that is still too wide, and still gaining, go on without
// hearing from all others: it knows that they cannot be done. An empty box or a
// wish to halt is not known to all so soon, and counts after the next sweep.
func (r *barrier) agree() (until.Stop, error) {
	t, iterations := r.Tally, r.Iterations
	if err := r.finishCount(); err != nil {
		return 0, err
	}
	if r.votes[changedVote] > 0 {
		r.Report(iterations-1, r.votes[widthVote])
	}
	halt := max(until.Stop(r.votes[haltVote]), r.Spent(iterations))
	ends := halt != until.Running || r.votes[emptyVote] > 0
	r.votes = [4]float64{t.Width, comm.Flag(t.Empty), comm.Flag(t.Changed), float64(r.wish(r.Comm.Now()))}
	r.reduction.Start(r.votes[:])
	r.voting = true
	err := r.count()
	for colour := 0; colour < len(r.shared) && err == nil; colour++ {
		err = r.Await(colour)
	}
	const worthWhile = 1 << 15 // points; in a smaller part, the wait only moves
	if err != nil || !ends && t.Changed && t.Width >= r.Tolerance && r.X.Len() >= worthWhile {
		return until.Running, err
	}
	if err := r.finishCount(); err != nil {
		return 0, err
	}
	stop := r.verdict(r.votes[widthVote], false, r.votes[changedVote] == 0, halt)
	if !ends && stop == until.Running {
		return stop, nil
	}
	if r.Report(iterations, r.votes[widthVote]); r.votes[emptyVote] > 0 {
		return until.NoSolution, nil
	}
	if until.Stop(r.votes[haltVote]) == until.Paused { // it is the same wish, once more
		r.votes[haltVote] = 0
	}
	return stop, nil
}
