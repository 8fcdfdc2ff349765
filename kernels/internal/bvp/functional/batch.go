package functional

import (
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/tape"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/interval"
)

// batchSize is enough lanes to spread the cost of a tape's calls, and few enough to be cheap on a small grid.
const batchSize = 128

// A batch evaluates a formula in the indices, the fields, U and M at any points, many at a time.
type batch struct {
	system  *grid.System
	formula *expr.Node
	tape    *tape.Tape
	places  []place
	points  []grid.Point
	u, m    vector.Span
}

// A place is an index or a field that the formula uses, with its value in each lane.
type place struct {
	variable expr.Var
	values   []float64
}

func isOfPlace(n *expr.Node) bool { return n.Op == expr.OpVar && n.Var != grid.U && n.Var != grid.M }

func newBatch(s *grid.System, formula *expr.Node) *batch {
	b := &batch{
		system: s, formula: formula, tape: tape.Compile(batchSize, expr.Strict(formula, grid.Indices|grid.Fields)),
		points: make([]grid.Point, 0, batchSize), u: vector.NewSpan(batchSize), m: vector.NewSpan(batchSize),
	}
	*b.tape.Input(grid.U) = b.u
	*b.tape.Input(grid.M) = b.m
	seen := map[expr.Var]bool{}
	expr.Rewrite(formula, func(n *expr.Node) *expr.Node {
		if isOfPlace(n) && !seen[n.Var] {
			seen[n.Var] = true
			values := vector.Make[float64](batchSize)
			*b.tape.Input(n.Var) = vector.Thin(values)
			b.places = append(b.places, place{n.Var, values})
		}
		return nil
	})
	return b
}

// add fills the next lane, and reports whether that was the last.
func (b *batch) add(p grid.Point, u, m interval.Interval) (full bool) {
	b.u.Set(len(b.points), u)
	b.m.Set(len(b.points), m)
	b.points = append(b.points, p)
	return len(b.points) == batchSize
}

// run evaluates the lanes and empties the batch. Its results last until the next add.
// A value that is not bounded may yet be settled by retry.
func (b *batch) run() (points []grid.Point, values vector.Span) {
	points, b.points = b.points, b.points[:0]
	for _, place := range b.places {
		for lane, p := range points {
			place.values[lane] = b.system.Variable(place.variable, p)
		}
	}
	if len(points) > 0 {
		b.tape.Run(len(points))
	}
	return points, b.tape.Output(0)
}

// isBounded reports whether a lane is proved defined, and finite.
func isBounded(values vector.Span, lane int) bool {
	return values.Defined(lane) && values.At(lane).IsBounded()
}

// retry evaluates a lane of the last run with its place in rational arithmetic, as grid.Sample does.
func (b *batch) retry(lane int, p grid.Point) (value interval.Interval, bounded bool) {
	exact := expr.Rewrite(b.formula, func(n *expr.Node) *expr.Node {
		if !isOfPlace(n) {
			return nil
		}
		return expr.Number(b.system.Variable(n.Var, p))
	})
	value, defined := expr.Enclose(exact, pair{b.u.At(lane), b.m.At(lane)})
	return value, defined && value.IsBounded()
}

// A pair is the expr.Box of U and M.
type pair struct{ u, m interval.Interval }

func (p pair) At(v expr.Var) (interval.Interval, bool) {
	if v == grid.U {
		return p.u, true
	}
	return p.m, true
}
