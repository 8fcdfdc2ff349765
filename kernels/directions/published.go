package directions

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// published is the variant of the papers. It starts every cycle from p_k = p₀ + λ·e_k.
type published struct {
	s      *solver
	lambda float64 // as the Rule gives it, before it is limited
}

// leastLambda is relative to x. Below it, differences of f would be all rounding.
const leastLambda = 1e-5

func (p *published) plan(from point) *plan {
	options := &p.s.options
	least := min(leastLambda*max(floats.Norm(from.x, math.Inf(1)), leastScale), options.H)
	if options.Rule == Gradient {
		const stepsInLambda = 100 // the step of the differences is well below any offset
		p.lambda = p.gradientNorm(from, least/stepsInLambda)
		if p.s.dealer.Halted() {
			return nil
		}
	}
	lambda := min(max(p.lambda, least), options.H)
	offset := func(k int) []float64 { return coordinate(len(from.x), k, lambda) }
	return &plan{offset: offset, pattern: options.Pattern, step: lambda}
}

// gradientNorm takes forward differences with the step h. Equations are the gradient already.
func (p *published) gradientNorm(at point, h float64) (norm float64) {
	if p.s.options.Equations {
		return p.s.merit(at.numbers)
	}
	points := make([][]float64, len(at.x))
	for k := range points {
		points[k] = along(at.x, 1, coordinate(len(at.x), k, h))
	}
	for _, numbers := range p.s.dealer.Evaluate(points...) {
		norm = math.Hypot(norm, (p.s.merit(numbers)-at.numbers[0])/h)
	}
	return norm
}

func (p *published) advance(c *cycle) (next point, converged bool) {
	switch p.s.options.Rule {
	case Step:
		p.lambda = floats.Distance(c.from.x, c.to.x, 2)
	case Decrease:
		p.lambda = math.Pow(c.decrease, p.s.options.P)
	}
	return c.to, p.s.hasStalled(c)
}
