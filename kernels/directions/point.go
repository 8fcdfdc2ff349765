package directions

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A point has the function's numbers at x: f alone, or the equations. They are nil if
// it has not been evaluated, or is a bad point, at which the function fails.
type point struct{ x, numbers []float64 }

// evaluate returns the point at x, and whether the run goes on.
func (s *solver) evaluate(x []float64) (p point, running bool) {
	values := s.dealer.Evaluate(x)
	if values == nil {
		return point{x: x}, false
	}
	return point{x, values[0]}, true
}

// merit is what makes one point better than another: f, or the norm of the equations.
func (s *solver) merit(numbers []float64) float64 {
	switch {
	case numbers == nil:
		return math.Inf(1)
	case s.options.Equations:
		return floats.Norm(numbers, 2)
	}
	return numbers[0]
}

// keepIfBest makes a point the outcome if it is the best so far.
func (s *solver) keepIfBest(p point) {
	if value := s.merit(p.numbers); value < s.outcome.Value {
		s.outcome.X, s.outcome.Value = p.x, value
	}
}

// leastScale keeps a variable's scale from vanishing with the variable. It is relative
// to the start, or to 1 where that is 0.
const leastScale = 1e-3

// scale is the size against which a change of variable i is measured.
func (s *solver) scale(x []float64, i int) float64 {
	if s.start[i] == 0 {
		return max(math.Abs(x[i]), leastScale)
	}
	return max(math.Abs(x[i]), leastScale*math.Abs(s.start[i]))
}

// relativeChange returns the greatest change of a variable, each in its own scale.
func (s *solver) relativeChange(from, to []float64) (change float64) {
	for i := range from {
		change = max(change, math.Abs(to[i]-from[i])/s.scale(to, i))
	}
	return change
}

// noise is about the least change of f that doubles can show.
func noise(f float64) float64 {
	const fourUnits = 0x1p-50 // in the last place
	return fourUnits*math.Abs(f) + math.SmallestNonzeroFloat64
}

// tieWidth is the difference up to which a value near f counts as equal to it.
func tieWidth(f float64) float64 { return 4 * noise(f) }

func isFinite(x float64) bool { return !math.IsNaN(x - x) }

// coordinate returns length·e_k.
func coordinate(n, k int, length float64) []float64 {
	d := make([]float64, n)
	d[k] = length
	return d
}

// along returns x + t·w.
func along(x []float64, t float64, w []float64) []float64 {
	return floats.AddScaledTo(make([]float64, len(x)), x, t, w)
}
