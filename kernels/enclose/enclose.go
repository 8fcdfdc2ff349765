package enclose

import (
	"math"
	"time"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/multigrid"
	"github.com/pincer/pincer/kernels/relax"
	"github.com/pincer/pincer/kernels/until"
	"github.com/pincer/pincer/partition"
)

// Settings choose a method. The zero value is multigrid, to the last bits.
type Settings struct {
	grid.Goal
	Relax *relax.Options // nil for multigrid
	// FromMultigrid makes relaxation start from multigrid's first proved box.
	FromMultigrid bool

	// From, if set, is a box to go on from, in place of the start.
	From *Checkpoint
	// Save, if set, is given relaxation's box about so often, on all ranks.
	Save      func(Checkpoint) error
	SaveEvery time.Duration
	// Kept, if set, keeps relaxation's box from one Solve of the job to the next.
	Kept *Kept
	// Ready, if set, is called when the kept box has been taken over.
	Ready func()
}

// A Checkpoint is a box with what is proved of it. Without Exists, it holds every
// solution of the start box.
type Checkpoint struct {
	Bounds         *grid.Bounds
	Exists, Unique bool
}

// Layers returns the layers of which a rank needs the fields, before adding
// grid.FieldReach.
func Layers(s *grid.System, rank, size int) partition.Range {
	if s.Dim == 1 { // the methods share a line in different ways
		return s.Layers()
	}
	return s.Layers().Share(rank, size)
}

// Solve runs on every rank. A mistake in the problem comes back as the same
// *grid.Fault on all of them.
func Solve(c comm.Comm, s *grid.System, settings *Settings) (grid.Outcome, error) {
	if s.Inside == nil && s.Unknowns == s.Points && expr.Derivative(s.Source, grid.U).Is(0) {
		return grid.Outcome{Stop: until.Stalled, Reason: "the problem has no unique solution: with a flux on every side and an f " +
			"that does not depend on u, any constant can be added to a solution, if there is one; give one side a value or a transfer"}, nil
	}
	if settings.Relax == nil {
		var near *grid.Bounds
		if settings.From != nil {
			near = settings.From.Bounds
		}
		return multigrid.Solve(c, s, &settings.Goal, near)
	}
	solver, err := relax.New(c, s, *settings.Relax)
	if err != nil {
		return grid.Outcome{}, err
	}
	r := relaxation{c, s, settings, solver}
	proved, err := r.start()
	if err != nil || proved.Stop != until.Running {
		return proved, err
	}
	if settings.Ready != nil {
		settings.Ready()
	}
	if err := settings.Kept.handOver(solver); err != nil {
		return proved, err
	}
	var save func() error
	if settings.Save != nil {
		save = func() error { return settings.Save(Checkpoint{solver.Box(), proved.Exists, proved.Unique}) }
	}
	outcome, err := solver.Run(&settings.Goal.Goal, save, settings.SaveEvery)
	if err != nil || outcome.Stop == until.NoSolution {
		return outcome, err
	}
	outcome.Exists, outcome.Unique = proved.Exists, proved.Unique
	err = r.finishProof(&outcome)
	return outcome, err
}

type relaxation struct {
	c        comm.Comm
	system   *grid.System
	settings *Settings
	solver   *relax.Solver
}

// start sets the first box, and returns what is proved of it. Relaxation keeps
// every solution, so that holds for all later boxes too.
func (r relaxation) start() (proved grid.Outcome, err error) {
	switch from := r.settings.From; {
	case from != nil:
		return grid.Outcome{Exists: from.Exists, Unique: from.Unique}, r.solver.StartFrom(from.Bounds)
	case r.settings.FromMultigrid:
	case r.settings.Start[0] != nil:
		if err = r.solver.Start(r.settings.Start); err == nil {
			proved.Exists, err = r.solver.ProveExistence()
		}
		return proved, err
	default:
		if proved.Exists, err = r.solver.FindStart(); proved.Exists || err != nil {
			proved.Unique = true
			return proved, err
		}
	}
	first, err := multigrid.Solve(r.c, r.system, &grid.Goal{Goal: until.Goal{Tolerance: math.Inf(1), Interrupted: r.settings.Interrupted}}, nil)
	if err != nil || !first.Exists {
		return grid.Outcome{Stop: first.Stop, Reason: "no start box was found, so give one as solver.start = [lower, upper]. " +
			"In the search for one, " + first.Reason}, err
	}
	bounds, err := r.reshare(first.Bounds)
	if err == nil {
		err = r.solver.StartFrom(bounds)
	}
	return grid.Outcome{Exists: true, Unique: true}, err
}

// finishProof tries the cheap tests on the final box, and then multigrid's.
func (r relaxation) finishProof(o *grid.Outcome) (err error) {
	if !o.Exists {
		o.Exists, err = r.solver.ProveExistence()
	}
	if !o.Unique && err == nil {
		o.Unique, err = r.solver.ProveUniqueness()
	}
	if o.Exists && o.Unique || o.Stop == until.Interrupted || err != nil {
		return err
	}
	bounds, err := r.reshare(o.Bounds)
	if !o.Exists && err == nil {
		// A solution in the start box is one that relaxation has kept.
		var witness grid.Outcome
		witness, err = multigrid.Solve(r.c, r.system, &grid.Goal{Start: r.settings.Start, Goal: until.Goal{Tolerance: math.Inf(1)}}, bounds)
		if o.Exists, o.Reason = witness.Exists, witness.Reason; witness.Stop == until.NoSolution {
			*o = grid.Outcome{Stop: until.NoSolution, Iterations: o.Iterations, Reason: witness.Reason}
			return err
		}
	}
	if !o.Unique && err == nil {
		o.Unique, err = multigrid.ProveUniqueness(r.c, r.system, bounds)
	}
	if o.Exists && o.Unique || err != nil {
		return err
	}
	place, err := r.solver.Roughness()
	if place != "" {
		o.Reason = "f is not proved to be defined and Lipschitz in u on the box at " + place
	}
	return err
}

// reshare lets every rank read the bounds of any layers that it may own. Only in
// one dimension do the methods differ in that; there, all get the whole line.
func (r relaxation) reshare(b *grid.Bounds) (*grid.Bounds, error) {
	if r.system.Dim > 1 {
		return b, nil
	}
	n, own := r.system.Points[0].Hi, r.system.WithSides(b.Own)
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
	}}, comm.AllReduce(r.c, line, comm.Max)
}

// Share returns the layers that a rank owns.
func (settings *Settings) Share(s *grid.System, rank, size int) partition.Range {
	if settings.Relax == nil {
		return multigrid.Share(s, rank, size)
	}
	return settings.Relax.Method.Share(s, rank, size)
}
