package relax

import (
	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/kernels/interval"
)

// ProveExistence tries to prove that the box [L, U] holds a solution.
//
// No weight is negative, so on the face u_p = U_p of the box F_p is least where
// the neighbours are at their upper ends, and on the opposite face greatest
// where they are at their lower ends. If F(L) ≤ 0 ≤ F(U), and the source is
// continuous in u between them, Miranda's theorem gives a zero in the box.
func (s *Solver) ProveExistence() (bool, error) {
	continuous := s.Compile(expr.Strict(s.Source, expr.SetOf(grid.U)))
	ordered := s.everywhere(s.Compile(expr.Variable(grid.U)), vector.Span.Defined) // L ≤ U
	holds := ordered && s.pointsOutward(lowerEnd) && s.pointsOutward(upperEnd) &&
		s.everywhere(continuous, func(source vector.Span, lane int) bool { return source.Defined(lane) })
	fails, err := comm.Any(s.c, !holds)
	return !fails, err
}

// pointsOutward reports whether F is proved ≤ 0 at the lower end of the slab's
// box, or ≥ 0 at its upper end.
func (s *Solver) pointsOutward(end anchor) bool {
	source, f := s.rescue.source, s.rescue.values
	for first, n := range s.Chunks() {
		centre := s.rescue.m[:n]
		end.choose(centre, s.x.Cut(first, n))
		*s.rescue.u = vector.Thin(centre)
		source.Run(first, n)
		s.stencil.Move(first, n)
		s.stencil.Around(&s.around, s.x)
		s.stencil.Apply(f, one, source.Output(0), centre, &s.around)
		for lane, free := range s.Free[first : first+n] {
			if free != 0 && !(end == lowerEnd && f.Hi()[lane] <= 0 || end == upperEnd && f.Lo()[lane] >= 0) {
				return false
			}
		}
	}
	return true
}

// everywhere reports whether a formula over the box passes a test at each of
// the slab's unknowns.
func (s *Solver) everywhere(f *slab.Formulas, passes func(values vector.Span, lane int) bool) bool {
	_, fails := s.firstFailure(f, passes)
	return !fails
}

func (s *Solver) firstFailure(f *slab.Formulas, passes func(values vector.Span, lane int) bool) (grid.Point, bool) {
	var values vector.Span
	fails := func(lane int) bool { return !passes(values, lane) }
	return s.FirstFree(func(first, n int) func(int) bool {
		*f.Input(grid.U) = s.x.Cut(first, n)
		f.Run(first, n)
		values = f.Output(0)
		return fails
	})
}

// ProveUniqueness tries to prove that the box holds at most one solution.
//
// The difference of two solutions is mapped to zero by a matrix A + diag(s),
// where A holds the weights and s difference quotients of the source. A is
// symmetric, so that matrix is regular if s is above minus A's least eigenvalue.
func (s *Solver) ProveUniqueness() (bool, error) {
	floor := -s.leastEigenvalue()
	// With a value on some side, every unknown is linked to a given point by
	// positive weights, and then that eigenvalue is positive, known or not.
	anchored := s.Unknowns != s.Points
	holds := s.everywhere(s.Compile(expr.Derivative(s.Source, grid.U)), func(prime vector.Span, lane int) bool {
		return prime.Lo()[lane] > floor || anchored && prime.Lo()[lane] >= 0
	}) && s.everywhere(s.rescue.source, vector.Span.Defined)
	fails, err := comm.Any(s.c, !holds)
	return !fails, err
}

// leastEigenvalue bounds that of A from below. With the same weights everywhere
// it is Σ 4w·sin²(π/2(N + 1)) on the whole box, and no less on a part of it.
func (s *Solver) leastEigenvalue() float64 {
	var sum interval.Interval
	for axis, a := range s.Problem.Axes {
		if s.Uniform() {
			sine := interval.Pi().Div(interval.Point(float64(2 * (a.Points + 1)))).Sin()
			sum = sum.Add(interval.Point(4).Mul(s.Weights[axis].Value).Mul(sine.Sqr()))
		}
	}
	return sum.Lo
}

// Roughness names the first point at which the source is not proved to be
// defined and Lipschitz on the box, or returns "".
func (s *Solver) Roughness() (string, error) {
	both := expr.Add(s.Source, expr.Derivative(s.Source, grid.U))
	p, found := s.firstFailure(s.Compile(both), vector.Span.Defined)
	return s.FirstPlace(s.c, p, found)
}

// FindStart looks for a box with constant ends that passes both tests, and
// reports whether it has set one. It moves each end outward from the boundary
// values until F points outward there.
func (s *Solver) FindStart() (bool, error) {
	given, err := s.GivenRange(s.c)
	const tries = 12
	box, stride := given, max(given.Mag(), 1)/4
	for try := 0; err == nil && try < tries && box.IsBounded(); try, stride = try+1, 2*stride {
		if err = s.Start([2]*expr.Node{expr.Number(box.Lo), expr.Number(box.Hi)}); err != nil {
			break
		}
		fails := []float64{comm.Flag(!s.pointsOutward(lowerEnd)), comm.Flag(!s.pointsOutward(upperEnd))}
		if err = comm.AllReduce(s.c, fails, comm.Max); err == nil && fails[0]+fails[1] == 0 {
			return s.ProveUniqueness() // which shows the source continuous too
		}
		box = interval.Interval{Lo: box.Lo - fails[0]*stride, Hi: box.Hi + fails[1]*stride}
	}
	return false, err
}
