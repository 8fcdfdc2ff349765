package patch

import (
	"math/bits"
	"slices"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/interval"
)

// A place that is not rational, and is known less well than this fraction of its axis, may be a ranged parameter.
// It is no break.
const sharpPlace = 0x1p-40

var coordinates = expr.SetOf(grid.X, grid.Y, grid.Z)

// A crossing is where a linear function of one coordinate is zero. The zero value is no such function.
type crossing struct {
	axis  int
	place *expr.Node
	rises bool
}

// crossingOf returns that of a − b.
func crossingOf(a, b *expr.Node) crossing {
	gap := expr.Sub(a, b)
	v := expr.Var(bits.TrailingZeros64(uint64(gap.Uses)))
	if gap.Uses&coordinates == 0 || gap.Uses != expr.SetOf(v) {
		return crossing{}
	}
	slope := expr.Derivative(gap, v)
	atZero := expr.Substitute(gap, map[expr.Var]*expr.Node{v: expr.Int(0)})
	if !slope.IsConst() || !atZero.IsConst() || slope.Value.Contains(0) {
		return crossing{}
	}
	c := crossing{axis: int(v - grid.X), place: expr.Neg(expr.Div(atZero, slope)), rises: IsBefore(expr.Int(0), slope)}
	// A constant that is not rational is only known to equal itself, so keep the very node.
	switch {
	case a.Op == expr.OpVar && b.IsConst():
		c.place = b
	case b.Op == expr.OpVar && a.IsConst():
		c.place = a
	}
	return c
}

// IsBefore reports whether a < b is proved, for two constants.
func IsBefore(a, b *expr.Node) bool { return expr.Less(a, b).Is(1) }

func isAtMost(a, b *expr.Node) bool { return expr.Same(a, b) || IsBefore(a, b) }

// insert adds the breaks that are proved to lie between two others, and reports whether there were any.
func (l *Layout) insert(found []crossing) (grew bool) {
	for _, c := range found {
		breaks := l.Breaks[c.axis]
		length := breaks[len(breaks)-1].Value.Sub(breaks[0].Value)
		if c.place.Exact == nil && c.place.Value.Width() > sharpPlace*length.Mig() {
			continue
		}
		next := slices.IndexFunc(breaks, func(b *expr.Node) bool { return !IsBefore(b, c.place) })
		if next > 0 && IsBefore(c.place, breaks[next]) && len(breaks) <= MaxSegments+1 {
			l.Breaks[c.axis] = slices.Insert(breaks, next, c.place)
			grew = true
		}
	}
	return grew
}

// A resolver simplifies formulas for the open box of one patch.
type resolver struct {
	*builder
	segment [3]int
	done    map[*expr.Node]*expr.Node
}

func (b *builder) resolve(n *expr.Node, segment [3]int) *expr.Node {
	return resolver{b, segment, map[*expr.Node]*expr.Node{}}.formula(n)
}

func (r resolver) formula(n *expr.Node) *expr.Node {
	if n.Uses&coordinates == 0 || n.Op == expr.OpVar {
		return n
	}
	if r.done[n] == nil {
		args := make([]*expr.Node, len(n.Args))
		for i, a := range n.Args {
			args[i] = r.formula(a)
		}
		rebuilt := n
		if !slices.Equal(args, n.Args) {
			rebuilt = n.With(args...)
		}
		r.done[n] = r.operation(rebuilt)
	}
	return r.done[n]
}

// operation puts its outcome in the place of a comparison, abs, min or max, if it has only one.
func (r resolver) operation(n *expr.Node) *expr.Node {
	var a, b, ifLess, ifGreater *expr.Node
	switch n.Op {
	case expr.OpLess:
		a, b, ifLess, ifGreater = n.Args[0], n.Args[1], expr.Int(1), expr.Int(0)
	case expr.OpAbs:
		a, b, ifLess, ifGreater = n.Args[0], expr.Int(0), expr.Neg(n.Args[0]), n.Args[0]
	case expr.OpMin:
		a, b, ifLess, ifGreater = n.Args[0], n.Args[1], n.Args[0], n.Args[1]
	case expr.OpMax:
		a, b, ifLess, ifGreater = n.Args[0], n.Args[1], n.Args[1], n.Args[0]
	default:
		return n
	}
	if n.Uses&^coordinates != 0 {
		return n
	}
	switch r.sign(n, a, b) {
	case -1:
		return ifLess
	case 1:
		return ifGreater
	}
	if n.Op == expr.OpLess {
		return r.splitComparison(n)
	}
	return n
}

// sign returns that of a − b in the open box, or 0 if it is not proved to have one. They are n's arguments.
func (r resolver) sign(n, a, b *expr.Node) int {
	c, known := r.roots[n]
	if !known {
		c = crossingOf(a, b)
		r.roots[n] = c
	}
	if c.place == nil {
		return r.signByIntervals(expr.Sub(a, b))
	}
	after := -1
	if c.rises {
		after = 1
	}
	ends := r.Breaks[c.axis][r.segment[c.axis]:]
	switch {
	case isAtMost(c.place, ends[0]):
		return after
	case isAtMost(ends[1], c.place):
		return -after
	}
	r.found = append(r.found, c)
	return 0
}

func (r resolver) signByIntervals(gap *expr.Node) int {
	value, defined := expr.Enclose(gap, r)
	switch {
	case defined && value.Lo > 0:
		return 1
	case defined && value.Hi < 0:
		return -1
	}
	return 0
}

// At implements expr.Box for the coordinates.
func (r resolver) At(v expr.Var) (interval.Interval, bool) {
	axis := int(v - grid.X)
	ends := r.Breaks[axis][r.segment[axis]:]
	return ends[0].Value.Hull(ends[1].Value), true
}

// splitComparison turns max(p, q) < c into p < c and q < c, and likewise for min and for the other side.
// So a square that is typed as max(abs(x), abs(y)) < 1 has its breaks found.
func (r resolver) splitComparison(less *expr.Node) *expr.Node {
	for side, extreme := range less.Args {
		if extreme.Op != expr.OpMax && extreme.Op != expr.OpMin || !less.Args[1-side].IsConst() {
			continue
		}
		if _, defined := expr.Enclose(extreme, r); !defined {
			continue
		}
		var truths [2]*expr.Node
		for i, part := range extreme.Args {
			args := slices.Clone(less.Args)
			args[side] = part
			truths[i] = r.operation(less.With(args...))
		}
		needsBoth := (extreme.Op == expr.OpMax) == (side == 0)
		if needsBoth {
			return expr.Choose(truths[0], truths[1], expr.Int(0))
		}
		return expr.Choose(truths[0], expr.Int(1), truths[1])
	}
	return less
}

// onPlane returns a formula, or nil for nil, where a coordinate is at some place.
func onPlane(n *expr.Node, coordinate expr.Var, place *expr.Node) *expr.Node {
	if n == nil {
		return nil
	}
	isThere := func(part *expr.Node) bool {
		return part.Op == expr.OpVar && part.Var == coordinate || expr.Same(part, place)
	}
	return expr.Rewrite(n, func(part *expr.Node) *expr.Node {
		switch {
		case isThere(part):
			return place
		case part.Op == expr.OpLess && isThere(part.Args[0]) && isThere(part.Args[1]):
			return expr.Int(0) // which intervals cannot tell, unless the place is rational
		}
		return nil
	})
}

// withOpenTies lets each comparison in a coordinate go either way where its two sides are equal. Elsewhere it has the
// same outcome nearby. So on a plane, the formula's enclosure holds its limits from both sides.
func withOpenTies(n *expr.Node, coordinate expr.Var) *expr.Node {
	return expr.Rewrite(n, func(part *expr.Node) *expr.Node {
		if part.Op != expr.OpLess || !part.Has(coordinate) {
			return nil
		}
		a, b := withOpenTies(part.Args[0], coordinate), withOpenTies(part.Args[1], coordinate)
		unlessGreater := expr.Choose(expr.Less(b, a), expr.Int(0), expr.Constant(interval.Interval{Hi: 1}))
		return expr.Choose(expr.Less(a, b), expr.Int(1), unlessGreater)
	})
}
