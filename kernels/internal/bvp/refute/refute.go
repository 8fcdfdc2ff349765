package refute

import (
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/interval"
)

// A Box gives each point of the grid a bounded interval: its value if it has a given one.
type Box func(grid.Point) interval.Interval

// An Anchor chooses, in an interval, the double m from which a step is taken.
type Anchor func(interval.Interval) float64

// A Refuter tests the equations of one system on one box.
type Refuter struct {
	*evaluator
	prime *expr.Node
	box   Box
}

// New returns a refuter. prime is the source's expr.Derivative by grid.U, or its
// expr.Slope from grid.M.
func New(system *grid.System, prime *expr.Node, box Box) *Refuter {
	return &Refuter{newEvaluator(system), prime, box}
}

// An equation is F at an unknown, expanded about a double m in its interval X.
// Every solution in the box has
//
//	flows + source(u) + weights·(u − m) = 0,
//
// where flows = Σ w·(m − u_q) over the neighbours q, and weights = Σ w.
type equation struct {
	x, offset      interval.Interval // X, and X − m
	m              float64
	flows, weights interval.Interval
	before, after  interval.Interval // the weights along x
}

// expand returns the equation at p for the given values of its neighbours.
func (r *Refuter) expand(p grid.Point, anchor Anchor, neighbours Box) equation {
	e := equation{x: r.box(p)}
	e.m = anchor(e.x)
	centre := interval.Point(e.m)
	e.offset = e.x.Sub(centre)
	for axis := range r.system.Dim {
		before, after := p, p
		before[axis]--
		after[axis]++
		toBefore, toAfter := r.weight(before, axis), r.weight(p, axis)
		if r.system.Points.Has(before) {
			e.flows = e.flows.Add(toBefore.Mul(centre.Sub(neighbours(before))))
		}
		if r.system.Points.Has(after) {
			e.flows = e.flows.Add(toAfter.Mul(centre.Sub(neighbours(after))))
		}
		e.weights = e.weights.Add(toBefore).Add(toAfter)
		if axis == 0 {
			e.before, e.after = toBefore, toAfter
		}
	}
	return e
}

// weight returns that between p and the next point along an axis. It is 0 where that leaves the grid.
func (r *Refuter) weight(p grid.Point, axis int) interval.Interval {
	w := r.at(r.system.Weights[axis], p, interval.Interval{}, 0)
	if !w.defined {
		return interval.Entire()
	}
	return w.Interval
}

// meanValueForm returns R and D with F(u) ∈ R + D·(u − m) on X, if the source is
// proved defined and Lipschitz there.
func (r *Refuter) meanValueForm(p grid.Point, e equation) (residual, diagonal interval.Interval, ok bool) {
	source := r.at(r.system.Source, p, interval.Point(e.m), e.m)
	prime := r.at(r.prime, p, e.x, e.m)
	return e.flows.Add(source.Interval), e.weights.Add(prime.Interval), source.defined && prime.defined
}

// excludesZero is false for an empty interval, which comes from an undefined formula, and for NaN.
func excludesZero(x interval.Interval) bool { return x.Lo <= x.Hi && (x.Lo > 0 || x.Hi < 0) }

// Point reports whether it is proved that no value in the interval of the unknown
// p fits its equation, whatever values in their intervals the neighbours have.
func (r *Refuter) Point(p grid.Point, anchor Anchor) bool {
	e := r.expand(p, anchor, r.box)
	// This form needs nothing of the source. Where that is undefined, there is no solution.
	source := r.at(r.system.Source, p, e.x, e.m)
	if excludesZero(e.flows.Add(source.Interval).Add(e.weights.Mul(e.offset))) {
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
		newton[i] = row{e.before, diagonal, e.after, residual.Neg()}
		krawczyk[i] = row{e.before, middle, e.after, middle.Sub(diagonal).Mul(e.offset).Sub(residual)}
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
