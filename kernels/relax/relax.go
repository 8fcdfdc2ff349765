package relax

import (
	"fmt"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/slab"
	"github.com/pincer/pincer/kernels/internal/vector"
	"github.com/pincer/pincer/partition"
)

// A Method is the order of one iteration.
type Method int

// The methods.
const (
	RedBlack Method = iota // points with an even index sum, then the others
	Zebra                  // whole lines along x, the even ones first
	Jacobi                 // every point from the last iteration's box
)

// An Operator is the form of one step.
type Operator int

// The operators.
const (
	Newton Operator = iota
	KrawczykLike
	Krawczyk
)

// Options choose a variant of relaxation.
type Options struct {
	Method      Method
	Operator    Operator
	Slopes      bool // in place of derivatives
	BarrierFree bool
}

// A Solver is one rank's box, and the means to narrow it. All ranks must call
// its methods in the same order.
type Solver struct {
	*slab.Slab
	c       comm.Comm
	options Options
	x       vector.Span
	stencil *slab.Stencil
	around  slab.Around
	steps   []*step
	rescue  *rescue
	sweep   func(coupling) error
	borders []*border
	tally   tally
}

// A tally is what the steps of a sweep have done.
type tally struct {
	width          float64
	changed, empty bool
}

// A coupling is how a rank keeps up with the others.
type coupling interface {
	// share is called when the slab's outer layers have new values of a colour.
	share(colour int) error
	// await is called before the halos of a colour are used.
	await(colour int) error
	// agree is called after each sweep, and says whether to stop.
	agree(t tally, iterations int) (grid.Stop, error)
}

// Share returns the layers that a rank owns. A line cannot be shared, so in one
// dimension zebra gives everything to rank 0.
func (m Method) Share(s *grid.System, rank, size int) partition.Range {
	if m == Zebra && s.Dim == 1 {
		return s.Layers().Share(min(rank, 1), 1).Intersect(s.Layers())
	}
	return s.Layers().Share(rank, size)
}

// New returns a solver whose box is yet to be set. A mistake in the problem
// comes back as the same *grid.Fault on all ranks.
func New(c comm.Comm, system *grid.System, options Options) (*Solver, error) {
	s := &Solver{c: c, options: options}
	own := options.Method.Share(system, c.Rank(), c.Size())
	if options.Method == Zebra {
		layout := newLines(system, own)
		s.Slab = slab.New(system, own, layout)
		s.sweep = newZebra(s, layout).sweep
	} else {
		layout := newChequer(system, own)
		s.Slab = slab.New(system, own, layout)
		s.sweep = newPointwise(s, layout)
	}
	s.x = vector.NewSpan(s.Len())
	s.stencil = s.NewStencil()
	s.steps, s.rescue = s.newSteps(), s.newRescue()
	s.borders = s.newBorders()
	return s, slab.Agree(c, s.stencil.Check())
}

// Start sets the box from formulas of the problem for its two ends.
func (s *Solver) Start(ends [2]*expr.Node) error {
	err := s.CheckStart(ends)
	if err == nil {
		s.FillStart(s.x, ends)
		err = s.setGiven()
	}
	return slab.Agree(s.c, err)
}

// StartFrom sets the box from the bounds of the same layers.
func (s *Solver) StartFrom(bounds *grid.Bounds) error {
	s.Load(s.x, bounds)
	if err := slab.Agree(s.c, s.setGiven()); err != nil {
		return err
	}
	return s.refresh()
}

// setGiven stores the boundary values, and zeros off the grid.
func (s *Solver) setGiven() error {
	if !s.Uniform() {
		for at := range s.Len() {
			if s.Free[at] == 0 && !s.Points.Has(s.Point(at)) {
				s.x.Lo()[at], s.x.Hi()[at] = 0, 0
			}
		}
	}
	return s.EachGiven(s.x.Set)
}

// Run narrows the box until the goal is met or given up.
func (s *Solver) Run(goal *grid.Goal) (outcome grid.Outcome, err error) {
	for ranks := s.couple(goal); outcome.Stop == grid.Running; {
		outcome.Iterations++
		if outcome.Stop, err = s.iterate(ranks, outcome.Iterations); err != nil {
			return outcome, err
		}
	}
	err = s.conclude(&outcome)
	return outcome, err
}

func (s *Solver) couple(goal *grid.Goal) coupling {
	if s.options.BarrierFree {
		return newFree(s, goal)
	}
	return newBarrier(s, goal)
}

func (s *Solver) iterate(ranks coupling, count int) (grid.Stop, error) {
	s.tally = tally{}
	if err := s.sweep(ranks); err != nil {
		return 0, err
	}
	return ranks.agree(s.tally, count)
}

// conclude leaves the halos equal to the neighbours' layers, or says where the
// box became empty.
func (s *Solver) conclude(outcome *grid.Outcome) error {
	// Without barriers, a rank may have found its box empty after its last report.
	empty, err := comm.Any(s.c, s.tally.empty)
	if err != nil {
		return err
	}
	if empty {
		outcome.Stop = grid.NoSolution
		p, found := s.FirstFree(func(first, _ int) func(int) bool {
			return func(lane int) bool { return s.x.At(first + lane).IsEmpty() }
		})
		place, err := s.FirstPlace(s.c, p, found)
		outcome.Reason = fmt.Sprintf("no value in it fits the equation at %s", place)
		return err
	}
	outcome.Bounds = s.Bounds(func(first grid.Point, lo, hi []float64) {
		slab.Gather(s.Slab, s.x.Lo(), first, lo)
		slab.Gather(s.Slab, s.x.Hi(), first, hi)
	})
	return s.refresh()
}

// verdict turns the worst of what all ranks report into a decision.
func verdict(goal *grid.Goal, width float64, empty, quiet bool, halt grid.Stop) grid.Stop {
	switch {
	case empty:
		return grid.NoSolution
	case width < goal.Tolerance:
		return grid.Met
	case quiet:
		return grid.Stalled
	}
	return halt
}
