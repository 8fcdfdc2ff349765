package relax

import (
	"time"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/bvp/narrow"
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
type Operator = narrow.Operator

// The operators.
const (
	Newton       = narrow.Newton
	KrawczykLike = narrow.KrawczykLike
	Krawczyk     = narrow.Krawczyk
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
	*Slab
	schedule.Part
	box         *narrow.Box
	barrierFree bool
}

// A sweep is one iteration.
type sweep func(schedule.Coupling) error

var sweeps = [...]func(comm.Comm, *narrow.Box) sweep{RedBlack: newRedBlack, Zebra: newZebra, Jacobi: newJacobi}

// Share returns the layers that a rank owns. A line cannot be divided, so in one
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
	own := options.Method.Share(system, c.Rank(), c.Size())
	settings := narrow.Settings{Operator: options.Operator, Slopes: options.Slopes, Lines: options.Method == Zebra}
	box, err := narrow.New(c, system, own, settings)
	if box == nil {
		return nil, err
	}
	s := &Solver{Slab: newSlab(box.Slab), box: box, barrierFree: options.BarrierFree}
	sweep := sweeps[options.Method](c, box)
	s.Part = schedule.Part{Comm: c, X: box.X, Borders: box.Borders, Depth: own.Len()}
	s.Sweep = func(ranks schedule.Coupling) error {
		err := sweep(ranks)
		s.Tally = schedule.Tally(box.TakeTally())
		return err
	}
	return s, err
}

// Trusted returns the box itself, for the code that issues verdicts.
func (s *Solver) Trusted() *narrow.Box { return s.box }

// Iterate narrows the box until the goal is met or given up. If save is set, it is
// called on all ranks about so often.
func (s *Solver) Iterate(goal *until.Goal, save func() error, every time.Duration) (until.Stop, error) {
	return s.Part.Run(schedule.Plan{Goal: goal, BarrierFree: s.barrierFree, Save: save, SaveEvery: every})
}

// Roughness names the first point at which the source is not proved to be
// defined and Lipschitz on the box, or returns "".
func (s *Solver) Roughness() (string, error) {
	p, found := s.box.FirstUndefined(expr.Add(s.Source, expr.Derivative(s.Source, grid.U)))
	return s.FirstPlace(s.Comm, p, found)
}
