package hybrid

import (
	"cmp"
	"math"
	"slices"
)

// A lagrangian is the augmented one, of the problem scaled so that its gradients
// at the start are of one size:
//
//	L = f + Σ (max(0, λ + ρ·g)² − λ²)/2ρ, without the max for an equality.
type lagrangian struct {
	s              *solver
	scales, lambda []float64 // indexed as a point's numbers; lambda[0] is unused
	rho            float64
}

const defaultRho = 10

func (s *solver) newLagrangian(start *point) *lagrangian {
	count := len(start.numbers)
	l := &lagrangian{
		s: s, scales: make([]float64, count), lambda: make([]float64, count), rho: cmp.Or(s.options.Rho, defaultRho),
	}
	for j, value := range start.numbers {
		l.scales[j] = scaleFactor(value, maxNorm(s.gradientOf(start, j)))
	}
	return l
}

// scaleFactor brings a steep function's gradient down to 1. It brings a gentle one's up
// only if the value is small too, since the start may just be near a stationary point.
func scaleFactor(value, slope float64) float64 {
	const smallSlope, smallValue = 1e-3, 1e-2
	isSteep := slope > 1 && slope < math.Inf(1)
	isSmall := slope > 0 && slope < smallSlope && math.Abs(value) < smallValue
	if isSteep || isSmall {
		return 1 / slope
	}
	return 1
}

// nextMultiplier returns max(0, λ + ρ·g) for the number j, without the max for an equality.
func (l *lagrangian) nextMultiplier(p *point, j int) float64 {
	if next := l.lambda[j] + l.rho*l.scales[j]*p.numbers[j]; next > 0 || l.s.problem.Equality[j-1] {
		return next
	}
	return 0
}

// value returns L, which is +Inf at a bad point.
func (l *lagrangian) value(p *point) float64 {
	if p.numbers == nil {
		return math.Inf(1)
	}
	value := l.scales[0] * p.numbers[0]
	for j := 1; j < len(p.numbers); j++ {
		next := l.nextMultiplier(p, j)
		value += (next - l.lambda[j]) * (next + l.lambda[j]) / (2 * l.rho)
	}
	return value
}

// noise estimates the rounding error of L.
func (l *lagrangian) noise(p *point) float64 {
	const sixteenUnits = 0x1p-48 // in the last place
	if p.numbers == nil {
		return 0
	}
	size, scale := math.Abs(l.scales[0]*p.numbers[0]), scaleOf(p.x)
	for j := 1; j < len(p.numbers); j++ {
		size += math.Abs(l.nextMultiplier(p, j)) * scale
	}
	return sixteenUnits * size
}

// gradient returns ∇L = ∇f + Σ max(0, λ + ρ·g)·∇g.
func (l *lagrangian) gradient(p *point) []float64 {
	weights := slices.Clone(l.scales)
	for j := 1; j < len(weights); j++ {
		weights[j] *= l.nextMultiplier(p, j)
	}
	return l.s.gradient(p, weights)
}

// infeasibility is max |max(g, −λ/ρ)|. It is 0 only where the constraints hold, and the
// inactive ones have no multiplier.
func (l *lagrangian) infeasibility(p *point) (worst float64) {
	for j := 1; j < len(p.numbers); j++ {
		worst = max(worst, math.Abs(l.nextMultiplier(p, j)-l.lambda[j])/l.rho)
	}
	return worst
}

// updateMultipliers takes λ ← max(0, λ + ρ·g), and gives the outcome those of the unscaled problem.
func (l *lagrangian) updateMultipliers(p *point) {
	for j := 1; j < len(l.lambda); j++ {
		l.lambda[j] = l.nextMultiplier(p, j)
		l.s.outcome.Multipliers[j-1] = l.lambda[j] * l.scales[j] / l.scales[0]
	}
}
