package tape

import (
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/interval"
)

// A Tape evaluates some formulas over a chunk of lanes, without allocating.
type Tape struct {
	steps   []step
	inputs  map[expr.Var]*vector.Span
	outputs []*vector.Span
}

// A step is one call of a kernel.
type step struct {
	kind         kind
	op           expr.Op
	unary        func(dst, a vector.Span)
	thin         func(dst vector.Span, x []float64)
	binary       func(dst, a, b vector.Span)
	scale, shift interval.Interval
	dst          *vector.Span
	args         [3]*vector.Span
}

type kind uint8

const (
	unaryStep kind = iota
	binaryStep
	scaleStep
	addScaledStep
	chooseStep
	laneStep // no vector kernel: package interval, lane by lane
)

// Input returns where to put the values of v before a run. The tape never
// writes to them.
func (t *Tape) Input(v expr.Var) *vector.Span {
	if t.inputs[v] == nil {
		t.inputs[v] = new(vector.Span)
	}
	return t.inputs[v]
}

// Output returns the values of formula i, which last until the next run. It
// may be an input or longer than the run, and must not be written to.
func (t *Tape) Output(i int) vector.Span { return *t.outputs[i] }

// Run evaluates the first n lanes.
func (t *Tape) Run(n int) {
	for i := range t.steps {
		s := &t.steps[i]
		dst, a := s.dst.Cut(0, n), s.args[0]
		switch s.kind {
		case unaryStep:
			if s.thin != nil && a.IsThin() {
				s.thin(dst, a.Lo())
			} else {
				s.unary(dst, *a)
			}
		case binaryStep:
			s.binary(dst, *a, *s.args[1])
		case scaleStep:
			vector.Scale(dst, a.Facing(s.scale), s.scale, s.shift)
		case addScaledStep:
			vector.AddScaled(dst, a.Facing(s.scale), s.scale, *s.args[1])
		case chooseStep:
			vector.Choose(dst, *a, *s.args[1], *s.args[2])
		case laneStep:
			laneByLane(s.op, dst, *a)
		}
	}
}

func laneByLane(op expr.Op, dst, a vector.Span) {
	last, result := vector.Undefined(), vector.Undefined()
	for i := range dst.Len() {
		if x := a.At(i); x != last {
			last, result = x, vector.Undefined()
			if a.Defined(i) {
				if value, defined := op.Enclose(x, x, 0); defined {
					result = value
				}
			}
		}
		dst.Set(i, result)
	}
}

// circular returns the step for the sine or the cosine. Their kernels leave far
// arguments as they are, which tells them from results, and those go lane by lane.
func circular(op expr.Op, over func(dst, a vector.Span) bool, at func(dst vector.Span, x []float64) bool) step {
	finish := func(dst vector.Span) {
		for i := range dst.Len() {
			if dst.Defined(i) && dst.At(i).Mag() > 1 {
				laneByLane(op, dst.Cut(i, 1), dst.Cut(i, 1))
			}
		}
	}
	return step{
		unary: func(dst, a vector.Span) {
			if over(dst, a) {
				finish(dst)
			}
		},
		thin: func(dst vector.Span, x []float64) {
			if at(dst, x) {
				finish(dst)
			}
		},
	}
}
