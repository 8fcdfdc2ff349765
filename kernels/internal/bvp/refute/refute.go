package refute

import (
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/bvp/reference"
	"github.com/pincer/pincer/kernels/interval"
)

// An Anchor chooses, in an interval, the double m from which a step is taken.
type Anchor func(interval.Interval) float64

// A Refuter tests the equations of one system on one box.
type Refuter struct {
	operator *reference.Operator
	prime    *expr.Node
	box      reference.Function
}

// New returns a refuter. prime is the source's expr.Derivative by grid.U, or its expr.Slope
// from grid.M. The box gives each point a bounded interval, and a Dirichlet point its value.
func New(system *grid.System, prime *expr.Node, box reference.Function) *Refuter {
	return &Refuter{reference.New(system), prime, box}
}

// An equation is F at an unknown, expanded about a double m in its interval X.
// Every solution in the box has
//
//	applied + source(u) + weights·(u − m) = 0,
//
// where applied = Σ w·(m − u_q) over the neighbours q, and weights holds the derivative of that
// by m on X, which is Σ w unless they depend on u.
type equation struct {
	x, offset        interval.Interval // X, and X − m
	m                float64
	applied, weights interval.Interval
}

// expand returns the equation at p for the given values of its neighbours.
func (r *Refuter) expand(p grid.Point, anchor Anchor, neighbours reference.Function) equation {
	x := r.box(p)
	m := anchor(x)
	return equation{
		x: x, offset: x.Sub(interval.Point(m)), m: m,
		applied: r.operator.Apply(p, interval.Point(m), neighbours),
		weights: r.operator.Diagonal(p, x, neighbours),
	}
}

// meanValueForm returns R and D with F(u) ∈ R + D·(u − m) on X, if the source is
// proved defined and Lipschitz there.
func (r *Refuter) meanValueForm(p grid.Point, e equation) (residual, diagonal interval.Interval, ok bool) {
	source := r.operator.Source(p, interval.Point(e.m))
	prime := r.operator.At(r.prime, p, e.x, e.m)
	return e.applied.Add(source.Interval), e.weights.Add(prime.Interval), source.Defined && prime.Defined
}

// excludesZero is false for an empty interval, which comes from an undefined formula, and for NaN.
func excludesZero(x interval.Interval) bool { return x.Lo <= x.Hi && (x.Lo > 0 || x.Hi < 0) }

// Point reports whether it is proved that no value in the interval of the unknown
// p fits its equation, whatever values in their intervals the neighbours have.
func (r *Refuter) Point(p grid.Point, anchor Anchor) bool {
	e := r.expand(p, anchor, r.box)
	// This form needs nothing of the source. Where that is undefined, there is no solution.
	source := r.operator.Source(p, e.x)
	if excludesZero(e.applied.Add(source.Interval).Add(e.weights.Mul(e.offset))) {
		return true
	}
	residual, diagonal, ok := r.meanValueForm(p, e)
	return ok && excludesZero(residual.Add(diagonal.Mul(e.offset)))
}

// Line is Point for the equations of n consecutive unknowns along x, taken together.
// It returns one of them for which they leave no value.
//
// With m at all of them, the offsets δ = u − m of a solution satisfy
//
//	D_i·δ_i − before_i·δ_(i−1) − after_i·δ_(i+1) ∈ −R_i.
//
// That is Newton's form. Krawczyk's has the middle M of D on the left, and adds
// (M − D)·(X − m) on the right; it still serves where a pivot of D holds zero.
func (r *Refuter) Line(first grid.Point, n int, anchor Anchor) (grid.Point, bool) {
	along := func(i int) grid.Point { return grid.Point{first[0] + i, first[1], first[2]} }
	centred := func(q grid.Point) interval.Interval {
		x := r.box(q)
		if i := q[0] - first[0]; i >= 0 && i < n && q == along(i) {
			return interval.Point(anchor(x))
		}
		return x
	}
	newton, krawczyk, offsets := make([]row, n), make([]row, n), make([]interval.Interval, n)
	for i := range n {
		e := r.expand(along(i), anchor, centred)
		residual, diagonal, ok := r.meanValueForm(along(i), e)
		if !ok {
			return grid.Point{}, false
		}
		var middle interval.Interval
		if diagonal.IsBounded() {
			middle = interval.Point(diagonal.Mid())
		}
		before, after := r.operator.Weight(along(i), 0, -1), r.operator.Weight(along(i), 0, 1)
		newton[i] = row{before, diagonal, after, residual.Neg()}
		krawczyk[i] = row{before, middle, after, middle.Sub(diagonal).Mul(e.offset).Sub(residual)}
		offsets[i] = e.offset
	}
	for _, rows := range [][]row{newton, krawczyk} {
		for i, step := range solveTridiagonal(rows) {
			if excludesZero(step.Sub(offsets[i])) {
				return along(i), true
			}
		}
	}
	return grid.Point{}, false
}

// A row is the equation diagonal·δ_i − before·δ_(i−1) − after·δ_(i+1) = right.
type row struct{ before, diagonal, after, right interval.Interval }

// solveTridiagonal encloses the solutions of all real systems within the rows, by
// Gaussian elimination. It returns nil if a pivot holds zero. The rows are overwritten.
func solveTridiagonal(rows []row) []interval.Interval {
	for i := range rows {
		if i > 0 {
			factor := rows[i].before.Div(rows[i-1].diagonal)
			rows[i].diagonal = rows[i].diagonal.Sub(factor.Mul(rows[i-1].after))
			rows[i].right = rows[i].right.Add(factor.Mul(rows[i-1].right))
		}
		if !excludesZero(rows[i].diagonal) {
			return nil
		}
	}
	solution := make([]interval.Interval, len(rows))
	var next interval.Interval
	for i := len(rows) - 1; i >= 0; i-- {
		next = rows[i].right.Add(rows[i].after.Mul(next)).Div(rows[i].diagonal)
		solution[i] = next
	}
	return solution
}
