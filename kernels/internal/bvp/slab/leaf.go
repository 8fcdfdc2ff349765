package slab

import (
	"math/bits"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/tape"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
)

// A leaf is a part of a formula that depends only on the place, with its values.
//
// A part that depends on one index needs only a table along that axis. Plain
// arithmetic on such parts is done again for every chunk, which is no slower
// than reading it from memory. Anything dearer is stored for every position.
type leaf struct {
	variable *expr.Node
	values   vector.Span
	// With a period, values go by position modulo that. Without, they go by the
	// index along the axis.
	period, axis int
}

// firstLeaf is above the variable of any field.
const firstLeaf = 1 << 16

func isOfPlace(n *expr.Node) bool { return n.Uses != 0 && n.Uses&^(grid.Indices|grid.Fields) == 0 }

// isPrimitive reports whether n is a field or depends on just one index.
func isPrimitive(n *expr.Node) bool {
	return isOfPlace(n) && (n.Op == expr.OpVar || n.Uses&grid.Fields == 0 && bits.OnesCount64(uint64(n.Uses)) == 1)
}

func (b *Slab) isCheap(n *expr.Node, known map[*expr.Node]bool) bool {
	cheap, ok := known[n]
	if ok || n.Uses == 0 || isPrimitive(n) {
		return cheap || !ok
	}
	switch n.Op {
	case expr.OpNeg, expr.OpAdd, expr.OpSub, expr.OpMul, expr.OpChoose:
		cheap = true
	case expr.OpBernoulli:
		cheap = b.frugal
	case expr.OpPowInt:
		cheap = n.Power == 2
	case expr.OpDiv:
		cheap = n.Args[1].IsConst()
	}
	for _, a := range n.Args {
		cheap = cheap && b.isCheap(a, known)
	}
	known[n] = cheap
	return cheap
}

// clamp moves the point of a padding position into the window.
func (b *Slab) clamp(p grid.Point) grid.Point {
	for axis, r := range b.Window {
		p[axis] = max(min(p[axis], r.Hi-1), r.Lo)
	}
	return p
}

func (b *Slab) leaf(n *expr.Node) *leaf {
	if b.leaves[n] != nil {
		return b.leaves[n]
	}
	l := &leaf{variable: expr.Variable(firstLeaf + expr.Var(len(b.leaves))), period: max(b.Len(), 1)}
	b.leaves[n] = l
	switch {
	case b.Own.Len() == 0:
	case !isPrimitive(n):
		l.values = vector.NewSpan(b.Len())
		b.Sample(n, func(first int, values vector.Span) { l.values.Cut(first, values.Len()).Copy(values) })
	case n.Uses&grid.Fields != 0:
		l.values = vector.Thin(vector.Make[float64](b.Len()))
		for at := range l.values.Lo() {
			l.values.Lo()[at] = b.Variable(n.Var, b.clamp(b.Point(at)))
		}
	default:
		b.tabulate(l, n)
	}
	return l
}

// tabulate fills the leaf of a formula in one index.
func (b *Slab) tabulate(l *leaf, n *expr.Node) {
	v := expr.Var(bits.TrailingZeros64(uint64(n.Uses)))
	l.axis = int(v - grid.I)
	l.period = b.Period(l.axis)
	along := b.Window[l.axis]
	table, indices := vector.NewSpan(along.Len()), make([]float64, layout.ChunkSize)
	t, sample := tape.Compile(layout.ChunkSize, expr.Strict(n, grid.Indices)), b.System.Sample(n)
	*t.Input(v) = vector.Thin(indices)
	layout.Split(0, along.Len(), func(first, count int) bool {
		for i := range count {
			indices[i] = float64(along.Lo + first + i)
		}
		t.Run(count)
		table.Cut(first, count).Copy(t.Output(0))
		sharpen(table.Cut(first, count), sample, func(i int) (p grid.Point) {
			p[l.axis] = along.Lo + first + i
			return p
		})
		return true
	})
	l.values = table
	if l.period > 0 {
		l.values = vector.NewSpan(l.period + layout.ChunkSize)
		for at := range l.values.Len() {
			l.values.Set(at, table.At(b.clamp(b.Point(at % l.period))[l.axis]-along.Lo))
		}
	}
}

// Sample evaluates a formula of the place at every position, a chunk at a time.
func (b *Slab) Sample(n *expr.Node, visit func(first int, values vector.Span)) {
	if b.Own.Len() == 0 {
		return
	}
	values := b.sampler(n)
	layout.Split(0, b.Len(), func(first, count int) bool {
		visit(first, values(first, count))
		return true
	})
}

// sampler returns what evaluates a formula of the place on a chunk. A point's value does
// not depend on the chunk or the layout. The result lasts until the next call.
func (b *Slab) sampler(n *expr.Node) func(first, count int) vector.Span {
	f := b.compile(false, []*expr.Node{expr.Strict(n, grid.Indices|grid.Fields)})
	sample, buffer := b.System.Sample(n), vector.NewSpan(layout.ChunkSize)
	return func(first, count int) vector.Span {
		f.Run(first, count)
		values := buffer.Cut(0, count)
		values.Copy(f.Output(0))
		sharpen(values, sample, func(i int) grid.Point { return b.clamp(b.Point(first + i)) })
		return values
	}
}

// sharpen tries each undefined lane again on its own. A comparison that
// intervals could not decide is among the causes.
func sharpen(values vector.Span, sample *grid.Sample, pointOf func(lane int) grid.Point) {
	if !vector.AnyUndefined(values) {
		return
	}
	for i := range values.Len() {
		if !values.Defined(i) {
			if value, defined := sample.Value(pointOf(i)); defined {
				values.Set(i, value)
			}
		}
	}
}
