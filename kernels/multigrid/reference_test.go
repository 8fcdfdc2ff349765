package multigrid

import (
	"iter"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/reference"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/test/model"
)

// atRandom returns Newton's method at a random iterate.
func atRandom(t *testing.T, system *grid.System, solve linearSolver) *newton {
	t.Helper()
	s, err := newSolver(locallink.Alone(), system, &grid.Goal{})
	if err != nil {
		t.Fatal(err)
	}
	r, guess := rand.New(rand.NewPCG(14, 2)), vector.Make[float64](s.slab.Len())
	for at, unknown := range s.slab.UnknownMask {
		guess[at] = -float64(unknown) * r.Float64()
	}
	n, err := s.newNewton(guess, middle, solve)
	if err != nil {
		t.Fatal(err)
	}
	return n
}

// referenceResidual yields F(u) at the unknowns, by their positions.
func referenceResidual(n *newton) iter.Seq2[int, float64] {
	b, operator := n.s.slab, reference.New(n.s.system)
	u := func(p grid.Point) interval.Interval { return interval.Point(n.u.Hi[b.Position(p)]) }
	return func(yield func(int, float64) bool) {
		for p := range model.Points(b.Unknowns) {
			f := operator.Apply(p, u(p), u).Add(operator.Source(p, u(p)).Interval)
			if b.IsUnknown(p) && !yield(b.Position(p), f.Mid()) {
				return
			}
		}
	}
}

func TestTheLoadedResidualIsThatOfTheReferenceOperator(t *testing.T) {
	for name, system := range model.Varied("u + u^3") {
		n := atRandom(t, system, vCycles)
		loaded := n.s.linear.inSlabOrder(n.s.linear.cycle.RightSide())
		for at, f := range referenceResidual(n) {
			if got := -float64(loaded[at]) * n.residual.scale; math.Abs(got-f) > 1e-6*n.residual.norm {
				t.Fatalf("%s: %g at %v, and the reference has %g", name, got, n.s.slab.Point(at), f)
			}
		}
	}
}

// For a linear source, what a step leaves of F is the residual of J·δ = −F.
func TestTheLinearSolversInvertTheReferenceOperator(t *testing.T) {
	for name, system := range model.Varied("3*u - x") {
		if system.Facts.Quasilinear {
			continue
		}
		for solver, c := range map[string]struct {
			solve     linearSolver
			reduction float64
		}{"V-cycles": {vCycles, 0.2}, "conjugate gradients": {conjugateGradients, 1e-4}} {
			n := atRandom(t, system, c.solve)
			before := n.residual.norm
			if err := n.step(0); err != nil {
				t.Fatal(err)
			}
			for at, f := range referenceResidual(n) {
				if !(math.Abs(f) < c.reduction*before) {
					t.Fatalf("%s, %s: %g of %g is left at %v", name, solver, f, before, n.s.slab.Point(at))
				}
			}
		}
	}
}
