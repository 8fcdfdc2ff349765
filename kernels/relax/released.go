package relax

import (
	"time"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/bvp/seed"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/kernels/until"
)

// This file keeps the names that released programs can reach through a Solver. Pincer's
// own code calls the box and the slab directly.

// Start sets the box from formulas of the problem for its two ends.
func (s *Solver) Start(ends [2]*expr.Node) error { return s.box.Start(ends) }

// StartFrom sets the box from the bounds of the same layers.
func (s *Solver) StartFrom(bounds *grid.Bounds) error { return s.box.StartFrom(bounds) }

// Narrow intersects the box with other bounds of the same layers that hold all its solutions.
func (s *Solver) Narrow(bounds *grid.Bounds) { s.box.Intersect(bounds) }

// Box returns the box as it is at any moment between sweeps.
func (s *Solver) Box() *grid.Bounds { return s.box.Current() }

// ProveExistence tries to prove that the box holds a solution.
func (s *Solver) ProveExistence() (bool, error) { return s.box.ProveExistence() }

// ProveUniqueness tries to prove that the box holds at most one solution.
func (s *Solver) ProveUniqueness() (bool, error) { return s.box.ProveUniqueness() }

// FindStart is SearchStart, but counts a box only if it holds exactly one solution.
func (s *Solver) FindStart() (bool, error) {
	if found, err := s.SearchStart(); !found {
		return false, err
	}
	return s.box.ProveUniqueness() // which shows the source continuous too
}

// Run is Iterate, and returns the box or the proof that it is empty.
func (s *Solver) Run(goal *until.Goal, save func() error, every time.Duration) (grid.Outcome, error) {
	stop, err := s.Iterate(goal, save, every)
	if err != nil {
		return grid.Outcome{}, err
	}
	outcome, err := s.box.Outcome(stop)
	outcome.Iterations = s.Iterations
	return outcome, err
}

// A Slab is the layers of a system that one rank owns.
type Slab struct {
	*slab.Slab
	Free []int8 // -1 at the positions of the slab's own unknowns and 0 elsewhere
}

func newSlab(b *slab.Slab) *Slab { return &Slab{b, b.UnknownMask} }

// EachGiven visits the Dirichlet points.
func (b *Slab) EachGiven(visit func(at int, value interval.Interval)) error {
	return b.EachDirichlet(visit)
}

// GivenAt returns the value at one of them.
func (b *Slab) GivenAt(p grid.Point) interval.Interval { return b.DirichletAt(p) }

// GivenRange returns the hull of their values on all ranks.
func (b *Slab) GivenRange(c comm.Comm) (interval.Interval, error) {
	return seed.DirichletRange(c, b.Slab)
}

// FirstFree returns the first unknown that fails a test.
func (b *Slab) FirstFree(test func(first, n int) (bad func(lane int) bool)) (least grid.Point, found bool) {
	return b.FirstUnknown(test)
}
