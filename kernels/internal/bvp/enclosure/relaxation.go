package enclosure

import (
	"math"
	"time"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/bvp/narrow"
	"github.com/pincer/pincer/kernels/internal/bvp/reason"
	"github.com/pincer/pincer/kernels/multigrid"
	"github.com/pincer/pincer/kernels/relax"
	"github.com/pincer/pincer/kernels/until"
)

// A Checkpoint is a box with what is proved of it. Without Exists, it holds every
// solution of the start box.
type Checkpoint struct {
	Bounds         *grid.Bounds
	Exists, Unique bool
}

// A Relaxation is one run of interval relaxation. Relaxation keeps every solution that a
// box held, so what is proved of the first box holds for all later ones.
type Relaxation struct {
	Comm    comm.Comm
	System  *grid.System
	Options relax.Options
	Goal    *grid.Goal

	// The first box is From if that is set; else multigrid's, if FromMultigrid; else the
	// goal's Start; and without that, one is searched for.
	From          *Checkpoint
	FromMultigrid bool
	// Kept, if set, narrows the first box and keeps this run's. Ready, if set, is called just before.
	Kept  *Kept
	Ready func()
	// Save, if set, is given the box about so often, on all ranks.
	Save      func(Checkpoint) error
	SaveEvery time.Duration
}

// firstProof asks multigrid for any proved box, however wide.
var firstProof = until.Goal{Tolerance: math.Inf(1)}

// Solve runs on every rank.
func (r *Relaxation) Solve() (grid.Outcome, error) {
	solver, err := relax.New(r.Comm, r.System, r.Options)
	if err != nil {
		return grid.Outcome{}, err
	}
	box := solver.Trusted()
	first, err := r.start(solver)
	if err != nil || first.Stop != until.Running {
		return first, err
	}
	if r.Ready != nil {
		r.Ready()
	}
	if err := r.Kept.handOver(solver); err != nil {
		return grid.Outcome{}, err
	}

	var save func() error
	if r.Save != nil {
		save = func() error { return r.Save(Checkpoint{box.Current(), first.Exists, first.Unique}) }
	}
	stop, err := solver.Iterate(&r.Goal.Goal, save, r.SaveEvery)
	if err != nil {
		return grid.Outcome{}, err
	}

	outcome, err := box.Outcome(stop)
	if err == nil && outcome.Stop != until.NoSolution {
		outcome.Exists, outcome.Unique = first.Exists, first.Unique
		outcome, err = r.finishProof(solver, outcome)
	}
	outcome.Iterations = solver.Iterations
	return outcome, err
}

// start sets the first box, and returns what is proved of it. Its Stop is Running unless there is none.
func (r *Relaxation) start(solver *relax.Solver) (grid.Outcome, error) {
	box := solver.Trusted()
	switch {
	case r.From != nil:
		return grid.Outcome{Exists: r.From.Exists, Unique: r.From.Unique}, box.StartFrom(r.From.Bounds)
	case r.FromMultigrid:
		return r.startFromMultigrid(box)
	case r.Goal.Start[0] != nil:
		if err := box.Start(r.Goal.Start); err != nil {
			return grid.Outcome{}, err
		}
		exists, err := box.ProveExistence()
		return grid.Outcome{Exists: exists}, err
	}
	var proved grid.Outcome
	found, err := solver.SearchStart()
	if found {
		proved, err = applyTests(box, proved)
	}
	if proved.Exists && proved.Unique || err != nil {
		return proved, err
	}
	return r.startFromMultigrid(box)
}

func (r *Relaxation) startFromMultigrid(box *narrow.Box) (grid.Outcome, error) {
	goal := &grid.Goal{Goal: firstProof}
	goal.Interrupted = r.Goal.Interrupted
	found, err := multigrid.Solve(r.Comm, r.System, goal, nil)
	if err != nil || !found.Exists {
		return grid.Outcome{Stop: found.Stop, Reason: reason.NoStartBox(found.Reason)}, err
	}
	bounds, err := r.redistribute(found.Bounds)
	if err != nil {
		return grid.Outcome{}, err
	}
	return grid.Outcome{Exists: found.Exists, Unique: found.Unique}, box.StartFrom(bounds)
}

// applyTests adds to an outcome what the box's own two tests prove.
func applyTests(box *narrow.Box, o grid.Outcome) (_ grid.Outcome, err error) {
	if !o.Exists {
		o.Exists, err = box.ProveExistence()
	}
	if !o.Unique && err == nil {
		o.Unique, err = box.ProveUniqueness()
	}
	return o, err
}

// finishProof tries the cheap tests on the final box, and then multigrid's.
func (r *Relaxation) finishProof(solver *relax.Solver, o grid.Outcome) (grid.Outcome, error) {
	o, err := applyTests(solver.Trusted(), o)
	if o.Exists && o.Unique || o.Stop == until.Interrupted || err != nil {
		return o, err
	}
	bounds, err := r.redistribute(o.Bounds)
	if err != nil {
		return o, err
	}
	// A solution in the start box is one that relaxation has kept.
	if !o.Exists && r.Goal.Start[0] != nil {
		witness, err := multigrid.Solve(r.Comm, r.System, &grid.Goal{Start: r.Goal.Start, Goal: firstProof}, bounds)
		if witness.Stop == until.NoSolution || err != nil {
			return witness, err
		}
		o.Exists, o.Reason = witness.Exists, witness.Reason
	}
	if !o.Unique {
		o.Unique, err = multigrid.ProveUniqueness(r.Comm, r.System, bounds)
	}
	if o.Exists && o.Unique || err != nil {
		return o, err
	}
	place, err := solver.Roughness()
	if place != "" {
		o.Reason = reason.NotLipschitzOnBox(place)
	}
	return o, err
}

// redistribute lets every rank read the bounds of any layers that it may own. Only in
// one dimension do the methods differ in that; there, all get the whole line.
func (r *Relaxation) redistribute(b *grid.Bounds) (*grid.Bounds, error) {
	if r.System.Dim > 1 {
		return b, nil
	}
	n, own := r.System.Points[0].Hi, r.System.WithSides(b.Own)
	line := make([]float64, 2*n)
	for i := range line {
		line[i] = math.Inf(-1)
	}
	if own.Len() > 0 {
		b.Read(grid.Point{own.Lo}, line[own.Lo:own.Hi], line[n+own.Lo:n+own.Hi])
	}
	return &grid.Bounds{Read: func(first grid.Point, lo, hi []float64) {
		copy(lo, line[first[0]:])
		copy(hi, line[n+first[0]:])
	}}, comm.AllReduce(r.Comm, line, comm.Max)
}
