package narrow

import (
	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/kernels/internal/ranks/halo"
	"github.com/pincer/pincer/partition"
)

// An Operator is the form of one step.
type Operator int

// The operators.
const (
	Newton Operator = iota
	KrawczykLike
	Krawczyk
)

// Settings choose the steps.
type Settings struct {
	Operator Operator
	Slopes   bool // in place of derivatives
	Lines    bool // steps take whole lines along x, and not single points
}

// A Tally is what some steps have done.
type Tally struct {
	Width          float64 // the greatest that they left
	Changed, Empty bool
}

// A Box is one rank's part of a box, with its halos and Dirichlet values. All ranks
// must call the methods that return an error in the same order.
type Box struct {
	*slab.Slab
	// X and Borders are for package halo alone to change.
	X       vector.Span
	Borders []*halo.Border
	// One of these is the slab's layout, as Settings.Lines says.
	Chequer *layout.Chequer
	Lines   *layout.Lines

	c            comm.Comm
	settings     Settings
	stencil      *slab.Stencil
	around       slab.Around
	signs        *slab.SignTest
	steps        []*step
	rescue       *rescue
	lines        *lineSolver
	ownPositions partition.Range // in either half of the chequer
	before       vector.Span     // for UpdateAll: the first half of X, as it was
	empty        emptiness
	tally        Tally
}

// New returns a box on some layers that is yet to be set. A mistake in the problem
// comes back as the same *grid.Fault on all ranks.
func New(c comm.Comm, system *grid.System, own partition.Range, settings Settings) (*Box, error) {
	if settings.Lines && system.Facts.Quasilinear {
		return nil, &grid.Fault{Key: "solver.method", Message: "steps on lines cannot take a k that depends on u"}
	}
	b := &Box{c: c, settings: settings}
	if settings.Lines {
		b.Lines = layout.NewLines(system, own)
		b.Slab = slab.New(system, own, b.Lines)
		b.lines = newLineSolver(b)
	} else {
		b.Chequer = layout.NewChequer(system, own)
		b.Slab = slab.New(system, own, b.Chequer)
		b.ownPositions = b.Chequer.Own()
	}
	b.X = vector.NewSpan(b.Len())
	b.Borders = b.newBorders()
	b.stencil = b.NewStencil()
	b.steps = b.newSteps()
	b.rescue = b.newRescue()
	b.empty = b.newEmptiness()
	return b, slab.Agree(c, b.stencil.Check())
}

// Start sets the box from formulas of the problem for its two ends.
func (b *Box) Start(ends [2]*expr.Node) error {
	err := b.CheckStart(ends)
	if err == nil {
		b.FillStart(b.X, ends)
		err = b.setDirichlet()
	}
	return slab.Agree(b.c, err)
}

// StartFrom sets the box from the bounds of the same layers.
func (b *Box) StartFrom(bounds *grid.Bounds) error {
	b.Load(b.X, bounds)
	if err := slab.Agree(b.c, b.setDirichlet()); err != nil {
		return err
	}
	return halo.Refresh(b.c, b.X, b.Borders)
}

// setDirichlet stores the boundary values. Beyond a Neumann or Robin side it stores
// zeros, so that the zero weights there meet finite numbers.
func (b *Box) setDirichlet() error {
	if b.Unknowns != b.interior() {
		for at := range b.Len() {
			if b.UnknownMask[at] == 0 && !b.Points.Has(b.Point(at)) {
				b.X.Set(at, zero)
			}
		}
	}
	return b.EachDirichlet(b.X.Set)
}

// interior returns the points that are on no side.
func (b *Box) interior() grid.Box {
	inner := b.Points
	for axis := range b.Dim {
		inner[axis] = partition.Range{Lo: 1, Hi: inner[axis].Hi - 1}
	}
	return inner
}

// Intersect narrows the box to other bounds of the same layers that hold all its
// solutions. Where the two are disjoint it leaves the box alone, as a step does.
func (b *Box) Intersect(bounds *grid.Bounds) {
	rows := b.Cut(b.Points, b.WithSides(b.Own))
	own, both := vector.NewSpan(rows[0].Len()), vector.NewSpan(rows[0].Len())
	for p := range rows.Rows {
		b.read(p, own.Lo(), own.Hi())
		bounds.Read(p, both.Lo(), both.Hi())
		vector.Meet(both, own, both)
		for i := range own.Len() {
			if both.Defined(i) {
				own.Set(i, both.At(i))
			}
		}
		slab.Scatter(b.Slab, b.X.Lo(), p, own.Lo())
		slab.Scatter(b.Slab, b.X.Hi(), p, own.Hi())
	}
}

func (b *Box) read(first grid.Point, lo, hi []float64) {
	slab.Gather(b.Slab, b.X.Lo(), first, lo)
	slab.Gather(b.Slab, b.X.Hi(), first, hi)
}

// Current returns the box as it is at any moment between steps.
func (b *Box) Current() *grid.Bounds { return b.Bounds(b.read) }

// TakeTally returns what the steps since the last call have done.
func (b *Box) TakeTally() Tally {
	tally := b.tally
	tally.Empty = b.empty.proved
	b.tally = Tally{}
	return tally
}
