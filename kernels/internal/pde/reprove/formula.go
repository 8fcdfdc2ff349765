package reprove

import (
	"math"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/pde/reprove/chebyshev"
)

// The variables of a formula on a box. Those up to grid.Z are the coordinates, and grid.U is any number from the
// least L to the greatest U. The parameters follow, as far as an expr.Set tells them apart, and then the sources.
const (
	firstParameter expr.Var = grid.U + 1
	firstSource    expr.Var = 63
	maxParameters           = int(firstSource - firstParameter)
)

// sourceCodes numbers the sources by field, axis and order. Those beyond an interface follow.
var sourceCodes = [3]int{int(fields), 3, maxOrder + 1}

// variable returns the formula for a source.
func (s source) variable() *expr.Node {
	return expr.Variable(firstSource + expr.Var(offset([3]int{int(s.field), s.axis, s.order}, sourceCodes)))
}

// beyond returns the formula for a source on the other side of an interface.
func (s source) beyond() *expr.Node {
	return expr.Variable(s.variable().Var + expr.Var(count(sourceCodes)))
}

func sourceOf(v expr.Var) (s source, beyond bool) {
	code := int(v - firstSource)
	i := indices(code%count(sourceCodes), sourceCodes)
	return source{field(i[0]), i[1], i[2]}, code >= count(sourceCodes)
}

func (f field) value() *expr.Node { return source{field: f}.variable() }

func (f field) slope(axis int) *expr.Node { return source{f, axis, 1}.variable() }

func coordinate(axis int) *expr.Node { return expr.Variable(grid.X + expr.Var(axis)) }

// constant returns one of which it is only known that it lies in a span.
func constant(x span) *expr.Node {
	n := &expr.Node{Op: expr.OpConst}
	n.Value.Lo, n.Value.Hi = x.Lo, x.Hi
	return n
}

// at returns a formula of the problem with another formula for u.
func at(n, u *expr.Node) *expr.Node { return expr.Substitute(n, map[expr.Var]*expr.Node{grid.U: u}) }

// clamped returns a formula of the problem that takes u moved into an interval.
func clamped(n *expr.Node, to span) *expr.Node {
	u := expr.Variable(grid.U)
	if !math.IsInf(to.Lo, -1) {
		u = expr.Apply(expr.OpMax, u, expr.Number(to.Lo))
	}
	if !math.IsInf(to.Hi, 1) {
		u = expr.Apply(expr.OpMin, u, expr.Number(to.Hi))
	}
	return at(n, u)
}

// signed returns n for a positive sign, and −n for a negative one.
func signed(sign float64, n *expr.Node) *expr.Node {
	if sign < 0 {
		return expr.Neg(n)
	}
	return n
}

// times is a·b, but plainly 0 if one of them is. The other must be known to be defined.
func times(a, b *expr.Node) *expr.Node {
	if a.Is(0) || b.Is(0) {
		return expr.Int(0)
	}
	return expr.Mul(a, b)
}

// A formula is one whose least value is sought, over a box and over the ranges of its parameters.
type formula struct {
	node   *expr.Node
	floor  float64      // that value is compared with; −Inf if only its mean counts
	ranges []span       // by parameter
	slopes []*expr.Node // likewise
	lifted map[*expr.Node]*expr.Node
}

// newFormula returns the one that a function builds, with the parameters that it asks for.
func newFormula(floor float64, build func(f *formula) *expr.Node) *formula {
	f := &formula{floor: floor, lifted: map[*expr.Node]*expr.Node{}}
	f.node = build(f)
	for i := range f.ranges {
		f.slopes = append(f.slopes, expr.Derivative(f.node, firstParameter+expr.Var(i)))
	}
	return f
}

// plain returns a formula without parameters, in which a range is just an interval.
func plain(floor float64, n *expr.Node) *formula { return &formula{node: n, floor: floor} }

// parameter returns a new one for a constant, or the constant itself if there are no variables left.
func (f *formula) parameter(ranged *expr.Node) *expr.Node {
	if len(f.ranges) == maxParameters {
		return ranged
	}
	f.ranges = append(f.ranges, span(ranged.Value))
	return expr.Variable(firstParameter + expr.Var(len(f.ranges)-1))
}

// A constant that is wider than this fraction of itself is taken for a range, and not for a rounded number.
const leastRange = 0x1p-44

// lift puts parameters in the place of the ranges in a formula of the problem. One node has one value.
func (f *formula) lift(n *expr.Node) *expr.Node {
	return expr.Rewrite(n, func(part *expr.Node) *expr.Node {
		value := span(part.Value)
		if !part.IsConst() || part.Exact != nil || !(value.Hi-value.Lo > leastRange*value.Magnitude()) {
			return nil
		}
		if f.lifted[part] == nil {
			f.lifted[part] = f.parameter(part)
		}
		return f.lifted[part]
	})
}

// deviation returns θ·w, with a parameter θ of its own from −1 to 1. Added to s, it is any number from L to U.
func (f *formula) deviation() *expr.Node {
	return expr.Mul(f.parameter(constant(span{Lo: -1, Hi: 1})), halfWidth.value())
}

// between returns s + θ·w.
func (f *formula) between() *expr.Node { return expr.Add(middle.value(), f.deviation()) }

// pinned returns the ranges with each parameter at the end where the formula is least, if the formula is monotone in
// it for all values of the others.
func (f *formula) pinned(ranges []span, evaluate func(*expr.Node) *chebyshev.Model) []span {
	result := make([]span, len(ranges))
	for i, r := range ranges {
		result[i] = r
		if r.Lo == r.Hi {
			continue
		}
		switch slope := evaluate(f.slopes[i]).Signed().Values(); {
		case slope.Lo >= 0:
			result[i].Hi = r.Lo
		case slope.Hi <= 0:
			result[i].Lo = r.Hi
		}
	}
	return result
}
