package minimize

import (
	"fmt"
	"slices"

	"github.com/pincer/pincer/jobs/internal/result"
	"github.com/pincer/pincer/kernels/deal"
	"github.com/pincer/pincer/kernels/directions"
	"github.com/pincer/pincer/kernels/hybrid"
)

const unbounded = "the objective seems to have no minimum: it keeps falling%s; check its signs, or add constraints"

func numbers(values []float64) []result.Number {
	list := make([]result.Number, len(values))
	for i, value := range values {
		list[i] = result.Number(value)
	}
	return list
}

func (t *task) runDirections(dealer *deal.Dealer) finding {
	o := directions.Minimise(dealer, t.start, t.directions)
	found := finding{
		Search: result.Search{X: numbers(o.X), Value: result.Number(o.Value), LineMinimizations: o.Lines},
		Stop:   o.Stop, Iterations: o.Cycles, BadStart: o.End == directions.BadStart,
	}
	along := " along a line on which " + label(t.labels, o.Variable) + " moves most"
	switch o.End {
	case directions.Unbounded:
		found.Trouble = fmt.Sprintf(unbounded, along)
	case directions.Plateau:
		found.Trouble = "the search ended on a plateau: the objective does not rise" + along +
			"; try another start, or take out a variable that has no effect"
	case directions.Edge:
		found.Trouble = "the objective falls right up to points where it is bad," + along +
			"; keep it from them by constraints or a change of variables"
	case directions.NoRoot:
		found.Trouble = "the equations are not solved; this method needs a symmetric positive definite Jacobian, " +
			"so check that, or minimise their squares"
	}
	return found
}

func (t *task) runHybrid(dealer *deal.Dealer) finding {
	problem := hybrid.Problem{Start: t.start, Equality: t.equality}
	if t.formulas != nil {
		problem.Gradient = func(x, weights []float64) []float64 { return slices.Clip(t.formulas.Gradient(x, weights)[:len(x)]) }
	}
	o := hybrid.Minimise(dealer, problem, t.hybrid)
	found := finding{
		Search: result.Search{
			X: numbers(o.X), Value: result.Number(o.Value),
			Multipliers: numbers(o.Multipliers), MaxViolation: new(result.Number(o.Violation)), Gradients: &o.Gradients,
		},
		Stop: o.Stop, Iterations: o.Iterations, BadStart: o.End == hybrid.BadStart,
	}
	switch {
	case o.End == hybrid.Infeasible:
		const format = "the constraints seem infeasible: the worst, %q, stays violated by %.3g; loosen it, or try another start"
		found.Trouble = fmt.Sprintf(format, t.constraints[o.Worst], o.Violation)
	case o.End == hybrid.Unbounded:
		found.Trouble = fmt.Sprintf(unbounded, " within the constraints")
	case o.End == hybrid.Flat:
		found.Trouble = "the search ended on a plateau or a saddle: " +
			"the objective does not rise around the point; try another start"
	case o.End == hybrid.Stuck && t.hybrid.Variant == hybrid.Augmented:
		found.Trouble = "no step gains, though the point is no solution; " +
			"the functions must be smooth, so raise solver.tolerance if they are noisy"
	case o.End == hybrid.Stuck:
		found.Trouble = "this variant needs a convex problem and small enough steps; " +
			`lower solver.step and solver.rho, or choose variant = "augmented"`
	}
	return found
}
