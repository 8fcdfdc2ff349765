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
	shared    [3]bool // the neighbours' halos of this colour are on their way
	state     [4]float64
}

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
		if inbox := b.inbox(colour); r.shared[colour] && len(inbox) > 0 {
			if err := comm.ReceiveInto(r.c, b.peer, comm.TagHalo, inbox); err != nil {
				return err
			}
			b.merge(r.x, colour)
		}
	}
	r.shared[colour] = false
	return nil
}

// agree travels together with the sweep's last halos, so both take one wait.
func (r *barrier) agree(t tally, iterations int) (grid.Stop, error) {
	halt := r.goal.Halt(iterations, r.c.Now()-r.began)
	r.state = [4]float64{t.width, comm.Flag(t.empty), comm.Flag(t.changed), float64(halt)}
	if err := r.reduction.Run(r.state[:]); err != nil {
		return 0, err
	}
	for colour := range r.shared {
		if err := r.await(colour); err != nil {
			return 0, err
		}
	}
	r.goal.Report(iterations, r.state[0])
	return verdict(r.goal, r.state[0], r.state[1] > 0, r.state[2] == 0, grid.Stop(r.state[3])), nil
}
