package enclose

import (
	"time"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/bvp/enclosure"
	"github.com/pincer/pincer/kernels/internal/bvp/reason"
	"github.com/pincer/pincer/kernels/relax"
	"github.com/pincer/pincer/kernels/until"
	"github.com/pincer/pincer/partition"
)

// Settings choose a method. The zero value is multigrid, to the last bits.
type Settings struct {
	grid.Goal
	// Method is the name of one of the Methods. If it is empty, Relax chooses, and without that it is multigrid.
	Method string
	// Relax has the options of the methods that relax.
	Relax *relax.Options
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
type Checkpoint = enclosure.Checkpoint

// Kept is the box that a rank had when another was started again.
type Kept = enclosure.Kept

// A Summary holds bounds on what people report of a solution.
type Summary = enclosure.Summary

// Outputs are what is asked of a solution, besides what every Summary has.
type Outputs = enclosure.Outputs

// Layers returns the layers of which a rank needs the fields, before adding
// grid.FieldReach.
func Layers(s *grid.System, rank, size int) partition.Range {
	if s.Dim == 1 { // the methods distribute a line in different ways
		return s.Layers()
	}
	return s.Layers().Share(rank, size)
}

// Solve runs on every rank. A mistake in the problem comes back as the same
// *grid.Fault on all of them.
func Solve(c comm.Comm, s *grid.System, settings *Settings) (grid.Outcome, error) {
	if s.Inside == nil && !s.Facts.Quasilinear && s.Unknowns == s.Points && expr.Derivative(s.Source, grid.U).Is(0) {
		return grid.Outcome{Stop: until.Stalled, Reason: reason.PureNeumann}, nil
	}
	return settings.method().solve(c, s, settings)
}

// Share returns the layers that a rank owns.
func (settings *Settings) Share(s *grid.System, rank, size int) partition.Range {
	return settings.method().layers(s, rank, size)
}

// Rows visits, in the order of C arrays, the rank's part of each row of the
// grid, boundary points included. The slices last until the next visit.
func Rows(s *grid.System, b *grid.Bounds, visit func(first grid.Point, lo, hi []float64, unknown []bool) error) error {
	return enclosure.Rows(s, b, visit)
}

// Summarise gives all ranks the same summary, bit for bit however many they are.
func Summarise(c comm.Comm, s *grid.System, b *grid.Bounds, probes []grid.Point) (Summary, error) {
	return Evaluate(c, s, b, Outputs{Probes: probes})
}

// Evaluate is Summarise with any Outputs.
func Evaluate(c comm.Comm, s *grid.System, b *grid.Bounds, asked Outputs) (Summary, error) {
	return enclosure.Summarise(c, s, b, asked)
}

// IsUniqueEverywhere reports, on all ranks, whether it is proved that an outcome's solution
// is the only one at which f is defined.
func IsUniqueEverywhere(c comm.Comm, s *grid.System, o grid.Outcome) (bool, error) {
	return enclosure.IsUniqueEverywhere(c, s, o)
}
