package hybrid

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A point has the function's numbers at x: f, and then each constraint g_j. They are nil
// at a bad point, where the function fails.
type point struct {
	x, numbers []float64
	jacobian   [][]float64 // by variable, if it is from differences
	counted    bool        // in Outcome.Gradients
}

func (s *solver) evaluate(x []float64) *point {
	p := &point{x: x}
	if values := s.dealer.Evaluate(x); values != nil {
		p.numbers = values[0]
	}
	return p
}

// violation returns by how much the constraint j fails.
func (s *solver) violation(p *point, j int) float64 {
	if s.problem.Equality[j] {
		return math.Abs(p.numbers[j+1])
	}
	return max(p.numbers[j+1], 0)
}

// gradient returns that of the weighted numbers at a good point. From differences, it is
// zeros once the run is stopped.
func (s *solver) gradient(p *point, weights []float64) []float64 {
	if !p.counted {
		p.counted = true
		s.outcome.Gradients++
	}
	if s.problem.Gradient != nil {
		return s.problem.Gradient(p.x, weights)
	}
	if p.jacobian == nil {
		s.differentiate(p)
	}
	g := make([]float64, len(p.x))
	for i, column := range p.jacobian {
		g[i] = floats.Dot(column, weights)
	}
	return g
}

// gradientOf returns that of one number: 0 for f, j + 1 for the constraint j.
func (s *solver) gradientOf(p *point, number int) []float64 {
	weights := make([]float64, 1+len(s.problem.Equality))
	weights[number] = 1
	return s.gradient(p, weights)
}

// differentiate takes central differences, or one-sided ones beside a bad point.
func (s *solver) differentiate(p *point) {
	const step = 1e-5 // relative; about the cube root of the roundoff
	var points [][]float64
	for i, x := range p.x {
		start := s.problem.Start[i]
		size := max(math.Abs(x), min(math.Abs(start), 1))
		if start == 0 {
			size = max(size, 1)
		}
		for _, sign := range [2]float64{-1, 1} {
			beside := slices.Clone(p.x)
			beside[i] += sign * step * size
			points = append(points, beside)
		}
	}
	values := s.dealer.Evaluate(points...)
	for i := range len(values) / 2 {
		below, above := 2*i, 2*i+1
		for _, side := range [2]int{below, above} {
			if values[side] == nil {
				values[side], points[side] = p.numbers, p.x
			}
		}
		column := floats.SubTo(make([]float64, len(p.numbers)), values[above], values[below])
		if h := points[above][i] - points[below][i]; h > 0 {
			floats.Scale(1/h, column)
		}
		p.jacobian = append(p.jacobian, column)
	}
}

func maxNorm(x []float64) float64 { return floats.Norm(x, math.Inf(1)) }

// scaleOf is what lengths near x are measured against.
func scaleOf(x []float64) float64 { return max(maxNorm(x), 1) }

// relativeChange returns the greatest change of a component, relative to its size or to 1.
func relativeChange(from, to []float64) (change float64) {
	for i := range from {
		change = max(change, math.Abs(to[i]-from[i])/max(math.Abs(to[i]), 1))
	}
	return change
}

// along returns x + t·w.
func along(x []float64, t float64, w []float64) []float64 {
	return floats.AddScaledTo(make([]float64, len(x)), x, t, w)
}
