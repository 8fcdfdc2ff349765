package equation

import (
	"slices"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/pde/adapt"
	"github.com/pincer/pincer/kernels/internal/pde/patch"
)

// Check returns a *grid.Fault, at once, if the problem is not covered.
func Check(r *Request) error {
	_, err := cut(r)
	return err
}

func cut(r *Request) (*patch.Layout, error) {
	if len(r.System.Problem.Fields) > 0 {
		return nil, &grid.Fault{Key: "fields", Message: "values at grid points do not define a differential equation"}
	}
	l, err := patch.Cut(r.System.Problem, r.Integrands)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(l.Patches, func(p *patch.Patch) bool { return jumpsInSpace(p.K) }) {
		return nil, &grid.Fault{Key: "equation.k", Message: "k may jump only on planes with a fixed place, " +
			"by conditions such as x < 0.4"}
	}
	return l, checkSamples(l)
}

// jumpsInSpace reports whether a formula has a condition on the coordinates alone, whose outcomes do not join.
func jumpsInSpace(n *expr.Node) (jumps bool) {
	coordinates := expr.SetOf(grid.X, grid.Y, grid.Z)
	expr.Rewrite(expr.Strict(n, coordinates), func(part *expr.Node) *expr.Node {
		jumps = jumps || part.Op == expr.OpDecided && part.Uses&coordinates != 0 && !part.Has(grid.U)
		return nil
	})
	return jumps
}

// About so many bytes are taken at the peak, with the garbage that is not yet collected.
const (
	bytesToGuess = 5500 // on rank 0, for each coefficient
	bytesToTest  = 1000 // on every rank, for each coefficient
	bytesToSave  = 40   // for each point of the grid
)

// Memory returns about how many bytes all ranks together need for the default budget. Few tolerances need the greater
// one, so a job is not refused for that.
func Memory(r *Request, ranks int) float64 {
	coefficients := float64(adapt.Budget(r.System.Dim, false))
	points := 1.0
	for _, along := range r.System.Points {
		points *= float64(along.Len())
	}
	return coefficients*float64(bytesToGuess+ranks*bytesToTest) + points*bytesToSave
}
