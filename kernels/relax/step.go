package relax

import (
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/tape"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/kernels/interval"
)

// A step narrows the interval X of a point by the mean value theorem. With a
// double m in X, every solution u in the box has
//
//	0 = F(u) ∈ R + D·(u − m),
//
// where R is F at m with the neighbours' intervals, and D = Σw + source′(X).
// The operators are ways of solving that for u.
type step struct {
	operator Operator
	from     anchor
	formulas *slab.Formulas // source(m) and source′(X), less the constants below
	u, m     *vector.Span   // their inputs

	fScale, gScale, gShift interval.Interval
	unitShift              interval.Interval // gShift + Σw, if all weights are 1

	centre, skip []float64
	r, d, spare  vector.Span
	krawczyk     *tape.Tape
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
func (s *Solver) newSteps() (steps []*step) {
	if !s.Problem.Ranged || s.options.Operator != Newton {
		steps = append(steps, s.newStep(s.options.Operator, middle))
	}
	if s.Problem.Ranged {
		steps = append(steps, s.newStep(Newton, lowerEnd), s.newStep(Newton, upperEnd))
	}
	return steps
}

// prime returns the formula for source′.
func (s *Solver) prime() *expr.Node {
	if s.options.Slopes {
		return expr.Slope(s.Source, grid.U, grid.M)
	}
	return expr.Derivative(s.Source, grid.U)
}

func (s *Solver) newStep(operator Operator, from anchor) *step {
	fScale, f := slab.Factor(slab.AtCentre(s.Source))
	g := expr.Peel(s.prime(), true)
	t := &step{
		operator: operator, from: from, formulas: s.Compile(f, g.Core),
		fScale: fScale, gScale: g.Scale.Value, gShift: g.Shift.Value,
		unitShift: g.Shift.Value.Add(interval.Point(float64(2 * s.Dim))),
		centre:    vector.Make[float64](slab.Width), skip: vector.Make[float64](slab.Width),
		r: vector.NewSpan(slab.Width), d: vector.NewSpan(slab.Width), spare: vector.NewSpan(slab.Width),
	}
	t.u, t.m = t.formulas.Input(grid.U), t.formulas.Input(grid.M)
	if operator != Newton {
		t.krawczyk = tape.Compile(slab.Width, krawczykForm(operator, s.options.Method))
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

// diagonal stores D.
func (t *step) diagonal(d, g vector.Span, stencil *slab.Stencil) {
	vector.Scale(d, g, t.gScale, t.gShift)
	stencil.Diagonal(d, d)
}

var zero, one = interval.Point(0), interval.Point(1)

// updatePoints updates the positions from first up to end, which do not neighbour
// one another, from their neighbours in the given box.
func (s *Solver) updatePoints(first, end int, from vector.Span) {
	for ; first < end; first += slab.Width {
		n := min(slab.Width, end-first)
		s.stencil.Move(first, n)
		s.stencil.Around(&s.around, from)
		for _, t := range s.steps {
			disjoint, changed, skipped, width := s.narrow(t, s.x.Cut(first, n), s.Free[first:])
			if disjoint {
				s.confirmPoints(t.skip, t.from)
			}
			s.record(t, changed, skipped, width)
		}
	}
}

// narrow takes a step on the stencil's chunk.
func (s *Solver) narrow(t *step, x vector.Span, free []int8) (disjoint, changed, skipped bool, width float64) {
	m, f, g := t.evaluate(s.stencil.First, x)
	q := &s.around
	if t.operator == Newton && s.stencil.Unit { // then one kernel does it all
		f, shift := f.Facing(t.fScale), t.unitShift
		switch s.Dim {
		case 1:
			return vector.Newton2(x, free, t.skip, m, f, t.fScale, g, t.gScale, shift, q[0], q[1])
		case 2:
			return vector.Newton4(x, free, t.skip, m, f, t.fScale, g, t.gScale, shift, q[0], q[1], q[2], q[3])
		default:
			return vector.Newton6(x, free, t.skip, m, f, t.fScale, g, t.gScale, shift, q[0], q[1], q[2], q[3], q[4], q[5])
		}
	}
	r, d := t.r.Cut(0, len(m)), t.d.Cut(0, len(m))
	s.stencil.Apply(r, t.fScale, f, m, q)
	t.diagonal(d, g, s.stencil)
	if t.operator == Newton {
		return vector.Newton0(x, free, t.skip, m, r, one, d, one, zero)
	}
	return vector.Intersect(x, free, t.skip, t.applyKrawczyk(x, m, r, d))
}

// record adds what a kernel did to the tally, and rescues the lanes it skipped.
func (s *Solver) record(t *step, changed, skipped bool, width float64) {
	if t == s.steps[len(s.steps)-1] {
		s.Tally.Width = max(s.Tally.Width, width)
	}
	s.Tally.Changed = s.Tally.Changed || changed
	if skipped {
		s.rescueLanes(t.skip)
	}
}
