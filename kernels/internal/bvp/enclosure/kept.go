package enclosure

import (
	"github.com/pincer/pincer/kernels/internal/ranks/schedule"
	"github.com/pincer/pincer/kernels/relax"
)

// Kept is the box that a rank had when another was started again.
//
// Every Solve of one job starts from the same box, or from a checkpoint that came
// from it, and relaxation keeps all the solutions in that. So the box that a rank
// has kept may be intersected with the one that all ranks start from next.
type Kept struct{ solver *relax.Solver }

// handOver narrows a new solver's box by the kept one, and keeps that instead.
func (k *Kept) handOver(solver *relax.Solver) error {
	if k == nil {
		return nil
	}
	var old *schedule.Part
	if k.solver != nil {
		solver.Trusted().Intersect(k.solver.Trusted().Current())
		old = &k.solver.Part
	}
	k.solver = solver
	return solver.Succeed(old)
}

// Sweep narrows the kept box while the rank has nothing else to do, and reports
// whether that is still worth while.
func (k *Kept) Sweep() bool { return k.solver != nil && k.solver.SweepAlone() }
