package narrow

import (
	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/kernels/interval"
)

// ProveExistence tries to prove that the box [L, U] holds a solution, by Miranda's
// theorem: L ≤ U, F(L) ≤ 0 ≤ F(U), and F is continuous between them.
func (b *Box) ProveExistence() (bool, error) {
	holds := b.everywhere(b.Compile(expr.Variable(grid.U)), vector.Span.Defined) &&
		b.HasSign(slab.Lower) && b.HasSign(slab.Upper) &&
		b.everywhere(b.Compile(expr.Strict(b.Source, expr.SetOf(grid.U))), vector.Span.Defined) &&
		b.hasContinuousWeights()
	return b.onAllRanks(holds)
}

// hasContinuousWeights reports whether they are defined on the box, for then they are.
func (b *Box) hasContinuousWeights() bool {
	if !b.Facts.Quasilinear {
		return true
	}
	sums := vector.NewSpan(layout.ChunkSize)
	_, fails := b.FirstUnknown(func(first, n int) func(int) bool {
		b.stencil.Move(first, n)
		b.stencil.Around(&b.around, b.X)
		b.stencil.Freeze(b.X.Cut(first, n), &b.around)
		b.stencil.Diagonal(sums, b.rescue.zeros)
		return func(lane int) bool { return !sums.At(lane).IsBounded() }
	})
	return !fails
}

// HasSign reports whether F is proved ≤ 0 at the lower end of this rank's part, or ≥ 0 at its upper end.
func (b *Box) HasSign(end slab.End) bool {
	if b.signs == nil {
		b.signs = b.stencil.NewSignTest()
	}
	return b.signs.Holds(b.X, end, nil)
}

func (b *Box) onAllRanks(holds bool) (bool, error) {
	fails, err := comm.Any(b.c, !holds)
	return !fails && err == nil, err
}

// everywhere reports whether a formula over the box passes a test at each of
// the slab's unknowns.
func (b *Box) everywhere(f *slab.Formulas, passes func(values vector.Span, lane int) bool) bool {
	_, fails := b.firstFailure(f, passes)
	return !fails
}

func (b *Box) firstFailure(f *slab.Formulas, passes func(values vector.Span, lane int) bool) (grid.Point, bool) {
	var values vector.Span
	fails := func(lane int) bool { return !passes(values, lane) }
	return b.FirstUnknown(func(first, n int) func(int) bool {
		*f.Input(grid.U) = b.X.Cut(first, n)
		f.Run(first, n)
		values = f.Output(0)
		return fails
	})
}

// ProveUniqueness tries to prove that the box holds at most one solution.
//
// The difference of two solutions is mapped to zero by a matrix A + diag(s),
// where A holds the weights and s difference quotients of the source. That matrix is
// regular if s > 0, and for a symmetric A if s is above minus its least eigenvalue.
// With k(u) this test does not apply.
func (b *Box) ProveUniqueness() (bool, error) {
	if b.Facts.Quasilinear {
		return false, nil
	}
	floor := -b.leastEigenvalue()
	// With a Dirichlet side, positive weights link every unknown to a Dirichlet point.
	// Then A itself is a regular M-matrix, and s ≥ 0 is enough.
	hasDirichletSide := b.Unknowns != b.Points
	holds := b.everywhere(b.Compile(expr.Derivative(b.Source, grid.U)), func(prime vector.Span, lane int) bool {
		return prime.Lo()[lane] > floor || hasDirichletSide && prime.Lo()[lane] >= 0
	}) && b.everywhere(b.rescue.source, vector.Span.Defined)
	return b.onAllRanks(holds)
}

// leastEigenvalue bounds that of A from below. With constant, symmetric weights it is
// Σ 4w·sin²(π/2(N + 1)) over the axes on the whole box, and no less on a part of it.
func (b *Box) leastEigenvalue() float64 {
	if !b.Facts.Constant || !b.Facts.Symmetric {
		return 0
	}
	var sum interval.Interval
	for axis, a := range b.Problem.Axes {
		sine := interval.Pi().Div(interval.Point(float64(2 * (a.Points + 1)))).Sin()
		sum = sum.Add(interval.Point(4).Mul(b.Weights[axis].Value).Mul(sine.Sqr()))
	}
	return sum.Lo
}

// FirstUndefined returns the first of the rank's unknowns at which a formula is not proved defined on the box.
func (b *Box) FirstUndefined(formula *expr.Node) (grid.Point, bool) {
	return b.firstFailure(b.Compile(formula), vector.Span.Defined)
}
