package narrow

import (
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/tape"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/partition"
)

// A step narrows the interval X of a point by the mean value theorem. With a
// double m in X, every solution u in the box has
//
//	0 = F(u) ∈ R + D·(u − m),
//
// where R is F at m with the neighbours' intervals, and D = Σw + source′(X).
// With k(u), D holds ∂F_p/∂u_p on the box.
// The operators are ways of solving that for u.
type step struct {
	operator Operator
	from     anchor
	formulas *slab.Formulas // source(m) and source′(X), less the constants below
	u, m     *vector.Span   // their inputs

	// source(m) = fScale·f and source′(X) = gScale·g + gShift, for the formulas' outputs f and g.
	fScale, gScale, gShift interval.Interval
	unitShift              interval.Interval // gShift + Σw, for unit weights

	centre, skip []float64
	r, d, spare  vector.Span
	krawczyk     *tape.Tape
	polynomial   *polynomial // nil unless one kernel can evaluate the source and take the step
}

// An anchor is where in X a step takes m.
type anchor int

const (
	middle anchor = iota
	lowerEnd
	upperEnd
)

// newSteps returns the steps that make one update.
//
// With a ranged parameter the box stays wide, and a step from its middle stops
// short by as much as D is too wide. Newton steps from the two ends lose nothing.
// It is the same with k(u), which makes D wide.
func (b *Box) newSteps() (steps []*step) {
	fromEnds := b.Problem.Ranged || b.Facts.Quasilinear
	if !fromEnds || b.settings.Operator != Newton {
		steps = append(steps, b.newStep(b.settings.Operator, middle))
	}
	if fromEnds {
		steps = append(steps, b.newStep(Newton, lowerEnd), b.newStep(Newton, upperEnd))
	}
	return steps
}

// prime returns the formula for source′.
func (b *Box) prime() *expr.Node {
	if b.settings.Slopes {
		return expr.Slope(b.Source, grid.U, grid.M)
	}
	return expr.Derivative(b.Source, grid.U)
}

func (b *Box) newStep(operator Operator, from anchor) *step {
	fScale, f := slab.Factor(slab.AtCentre(b.Source))
	g := expr.Peel(b.prime(), true)
	t := &step{
		operator: operator, from: from, formulas: b.Compile(f, g.Core),
		fScale: fScale, gScale: g.Scale.Value, gShift: g.Shift.Value,
		unitShift: g.Shift.Value.Add(interval.Point(float64(2 * b.Dim))),
		centre:    vector.Make[float64](layout.ChunkSize), skip: vector.Make[float64](layout.ChunkSize),
		r: vector.NewSpan(layout.ChunkSize), d: vector.NewSpan(layout.ChunkSize), spare: vector.NewSpan(layout.ChunkSize),
	}
	t.u, t.m = t.formulas.Input(grid.U), t.formulas.Input(grid.M)
	if operator == Newton && from == middle && b.Facts.Unit && !b.settings.Lines {
		t.polynomial = b.newPolynomial(g.Core)
	}
	if operator != Newton {
		t.krawczyk = tape.Compile(layout.ChunkSize, krawczykForm(operator, b.settings.Lines))
	}
	return t
}

// evaluate chooses m, and returns it with source(m) and source′(x) as they are
// before the step's constants apply.
func (t *step) evaluate(first int, x vector.Span) (m []float64, f, g vector.Span) {
	m = t.centre[:x.Len()]
	t.from.choose(m, x)
	*t.u, *t.m = x, vector.Thin(m)
	t.formulas.Run(first, len(m))
	return m, t.formulas.Output(0), t.formulas.Output(1).Facing(t.gScale)
}

func (a anchor) choose(m []float64, x vector.Span) {
	switch a {
	case middle:
		vector.Middle(m, x)
	case lowerEnd:
		copy(m, x.Lo())
	case upperEnd:
		copy(m, x.Hi())
	}
}

// of is choose for one interval.
func (a anchor) of(x interval.Interval) float64 {
	switch a {
	case lowerEnd:
		return x.Lo
	case upperEnd:
		return x.Hi
	}
	return x.Mid()
}

// diagonal stores D, for the stencil's chunk x and its neighbours.
func (b *Box) diagonal(d vector.Span, t *step, g, x vector.Span, q *slab.Around) {
	vector.Scale(d, g, t.gScale, t.gShift)
	b.addOwnSlopes(d, x, q)
}

// addOwnSlopes adds the derivative of the weights' part of F_p by u_p.
func (b *Box) addOwnSlopes(d, x vector.Span, q *slab.Around) {
	if b.Facts.Quasilinear {
		b.stencil.AddOwnSlopes(d, x, q)
		return
	}
	b.stencil.Diagonal(d, d)
}

var zero, one = interval.Point(0), interval.Point(1)

// UpdatePoints takes a step at some positions of one half (0 or 1) of the chequer,
// which is one colour.
func (b *Box) UpdatePoints(half int, positions partition.Range) {
	positions = positions.Intersect(b.ownPositions)
	base := half * b.Chequer.Half()
	b.updatePoints(base+positions.Lo, base+positions.Hi, b.X)
}

// UpdateAll takes a step at every point from the box as it was before: the first
// half from the second, and the second from a copy of the first.
func (b *Box) UpdateAll() {
	half, own := b.Chequer.Half(), b.ownPositions
	if b.before.Len() == 0 {
		b.before = vector.NewSpan(half + layout.Margin)
	}
	b.before.Copy(b.X)
	b.updatePoints(own.Lo, own.Hi, b.X)
	b.updatePoints(half+own.Lo, half+own.Hi, b.before)
}

// updatePoints updates the positions from first up to end, which do not neighbour
// one another, from their neighbours in the given box.
func (b *Box) updatePoints(first, end int, from vector.Span) {
	for ; first < end; first += layout.ChunkSize {
		n := min(layout.ChunkSize, end-first)
		b.stencil.Move(first, n)
		b.stencil.Around(&b.around, from)
		for _, t := range b.steps {
			narrow := (*Box).narrow
			if t.polynomial != nil {
				narrow = (*Box).narrowByPolynomial
			}
			disjoint, changed, skipped, width := narrow(b, t, b.X.Cut(first, n), b.UnknownMask[first:])
			if disjoint {
				b.confirmPoints(t.skip, t.from)
			}
			b.record(t, changed, skipped, width)
		}
	}
}

// narrow takes a step on the stencil's chunk.
func (b *Box) narrow(t *step, x vector.Span, unknown []int8) (disjoint, changed, skipped bool, width float64) {
	m, f, g := t.evaluate(b.stencil.First, x)
	q := &b.around
	if t.operator == Newton && b.Facts.Unit { // then one kernel applies the stencil and takes the step
		f, shift := f.Facing(t.fScale), t.unitShift
		switch b.Dim {
		case 1:
			return vector.Newton2(x, unknown, t.skip, m, f, t.fScale, g, t.gScale, shift, q[0], q[1])
		case 2:
			return vector.Newton4(x, unknown, t.skip, m, f, t.fScale, g, t.gScale, shift, q[0], q[1], q[2], q[3])
		default:
			return vector.Newton6(x, unknown, t.skip, m, f, t.fScale, g, t.gScale, shift,
				q[0], q[1], q[2], q[3], q[4], q[5])
		}
	}
	r, d := t.r.Cut(0, len(m)), t.d.Cut(0, len(m))
	b.stencil.Apply(r, t.fScale, f, m, q)
	b.diagonal(d, t, g, x, q)
	if t.operator == Newton {
		return vector.Newton0(x, unknown, t.skip, m, r, one, d, one, zero)
	}
	return vector.Intersect(x, unknown, t.skip, t.applyKrawczyk(x, m, r, d))
}

// record adds what a kernel did to the tally, and rescues the lanes it skipped.
func (b *Box) record(t *step, changed, skipped bool, width float64) {
	if t == b.steps[len(b.steps)-1] {
		b.tally.Width = max(b.tally.Width, width)
	}
	b.tally.Changed = b.tally.Changed || changed
	if skipped {
		b.rescueLanes(t.skip)
	}
}
