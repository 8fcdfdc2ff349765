package enclose

import (
	"slices"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/bvp/enclosure"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
	"github.com/pincer/pincer/kernels/multigrid"
	"github.com/pincer/pincer/kernels/relax"
	"github.com/pincer/pincer/partition"
)

// A Method is a way to enclose a grid's solution.
type Method struct {
	Name string // as in a job's solver.method
	// Relaxes says that it narrows a box sweep by sweep. Such a method takes
	// Settings.Relax, saves checkpoints, and can do without barriers.
	Relaxes bool
	// NeedsLinearWeights says that it cannot take a k that depends on u.
	NeedsLinearWeights bool

	bytesPerPoint float64                  // with constant weights, no shape, no range and no field
	rowLength     func(s *grid.System) int // in memory, with its padding
	layers        func(s *grid.System, rank, size int) partition.Range
	solve         func(c comm.Comm, s *grid.System, settings *Settings) (grid.Outcome, error)
}

// methods is the table of methods. The first is the default.
var methods = []Method{
	// A guess in two doubles, and the V-cycle's arrays on all levels.
	{Name: "multigrid", bytesPerPoint: 40, rowLength: paddedRow, layers: multigrid.Share, solve: solveByMultigrid},
	// The box and its mask; for zebra also the factors, and for Jacobi a copy of half.
	relaxation(relax.RedBlack, 18),
	relaxation(relax.Zebra, 34),
	relaxation(relax.Jacobi, 26),
}

var relaxationNames = [...]string{relax.RedBlack: "red-black", relax.Zebra: "zebra", relax.Jacobi: "jacobi"}

// Methods returns all, the default first.
func Methods() []Method { return slices.Clone(methods) }

func (settings *Settings) method() Method {
	name := settings.Method
	if name == "" && settings.Relax != nil {
		name = relaxationNames[settings.Relax.Method]
	}
	return methods[max(slices.IndexFunc(methods, func(m Method) bool { return m.Name == name }), 0)]
}

func paddedRow(s *grid.System) int { return 2 * layout.NewRows(s, s.Layers()).Half }

func plainRow(s *grid.System) int { return layout.Window(s, s.Layers())[0].Len() }

func solveByMultigrid(c comm.Comm, s *grid.System, settings *Settings) (grid.Outcome, error) {
	var near *grid.Bounds
	if settings.From != nil {
		near = settings.From.Bounds
	}
	return multigrid.Solve(c, s, &settings.Goal, near)
}

func relaxation(order relax.Method, bytesPerPoint float64) Method {
	solve := func(c comm.Comm, s *grid.System, settings *Settings) (grid.Outcome, error) {
		run := enclosure.Relaxation{
			Comm: c, System: s, Goal: &settings.Goal, From: settings.From, FromMultigrid: settings.FromMultigrid,
			Kept: settings.Kept, Ready: settings.Ready, Save: settings.Save, SaveEvery: settings.SaveEvery,
		}
		if settings.Relax != nil {
			run.Options = *settings.Relax
		}
		run.Options.Method = order
		return run.Solve()
	}
	return Method{
		Name: relaxationNames[order], Relaxes: true, NeedsLinearWeights: order == relax.Zebra,
		bytesPerPoint: bytesPerPoint, rowLength: plainRow, layers: order.Share, solve: solve,
	}
}
