package relax

import (
	"time"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/kernels/internal/ranks/schedule"
	"github.com/pincer/pincer/kernels/until"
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
	schedule.Part
	c       comm.Comm
	options Options
	x       vector.Span
	stencil *slab.Stencil
	around  slab.Around
	steps   []*step
	rescue  *rescue
	empty   emptiness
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
	var sweep func(schedule.Coupling) error
	if options.Method == Zebra {
		layout := newLines(system, own)
		s.Slab = slab.New(system, own, layout)
		sweep = newZebra(s, layout).sweep
	} else {
		layout := newChequer(system, own)
		s.Slab = slab.New(system, own, layout)
		sweep = newPointwise(s, layout)
	}
	s.Sweep = func(ranks schedule.Coupling) error {
		err := sweep(ranks)
		s.Tally.Empty = s.empty.proved
		return err
	}
	s.x = vector.NewSpan(s.Len())
	s.stencil = s.NewStencil()
	s.steps, s.rescue, s.empty = s.newSteps(), s.newRescue(), s.newEmptiness()
	s.Comm, s.X, s.Borders, s.Depth = c, s.x, s.newBorders(), own.Len()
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
	return s.Refresh()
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

// Narrow intersects the box with other bounds of the same layers that hold all
// its solutions. Where the two are disjoint it leaves the box alone, as a step does.
func (s *Solver) Narrow(bounds *grid.Bounds) {
	box := s.Cut(s.Points, s.WithSides(s.Own))
	own, other := vector.NewSpan(box[0].Len()), vector.NewSpan(box[0].Len())
	for p := range box.Rows {
		s.read(p, own.Lo(), own.Hi())
		bounds.Read(p, other.Lo(), other.Hi())
		vector.Meet(other, own, other)
		for i := range own.Len() {
			if other.Defined(i) {
				own.Set(i, other.At(i))
			}
		}
		slab.Scatter(s.Slab, s.x.Lo(), p, own.Lo())
		slab.Scatter(s.Slab, s.x.Hi(), p, own.Hi())
	}
}

func (s *Solver) read(first grid.Point, lo, hi []float64) {
	slab.Gather(s.Slab, s.x.Lo(), first, lo)
	slab.Gather(s.Slab, s.x.Hi(), first, hi)
}

// Box returns the box as it is at any moment between sweeps.
func (s *Solver) Box() *grid.Bounds { return s.Bounds(s.read) }

// Run narrows the box until the goal is met or given up. If save is set, it is
// called on all ranks about so often.
func (s *Solver) Run(goal *until.Goal, save func() error, every time.Duration) (outcome grid.Outcome, err error) {
	outcome.Stop, err = s.Part.Run(schedule.Plan{Goal: goal, BarrierFree: s.options.BarrierFree, Save: save, SaveEvery: every})
	if outcome.Iterations = s.Iterations; outcome.Stop != until.NoSolution || err != nil {
		outcome.Bounds = s.Box()
		return outcome, err
	}
	place, err := s.FirstPlace(s.c, s.empty.at, s.empty.proved)
	outcome.Reason = "no value in it fits the equation at " + place
	return outcome, err
}

// half returns the number of updates in one colour of a sweep.
func (s *Solver) half(colour int) int { return (s.Cut(s.Unknowns, s.Own).Len() + colour) / 2 }
