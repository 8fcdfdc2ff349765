package hybrid

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pincer/pincer/kernels/deal"
	"github.com/pincer/pincer/kernels/until"
)

// A Variant is a form of the method.
type Variant int

// The variants.
const (
	Augmented   Variant = iota
	FixedStep           // Algorithm 1, or GM
	OptimalStep         // Algorithm 2, or GMO
)

// A Problem is to minimise a function's first number, while each of the others is
// at most 0, or is 0 if it is an equality.
type Problem struct {
	Start    []float64
	Equality []bool
	// Gradient returns that of the numbers' weighted sum. Without it, it is taken from differences.
	Gradient func(x, weights []float64) []float64
}

// Options choose a form of the method.
type Options struct {
	Variant    Variant
	Accelerate bool
	Step, Rho  float64 // on x and on the multipliers; 0 to have them estimated
}

// An End is why a run ended, unless it was stopped.
type End int

// The ends.
const (
	Solved     End = iota
	Infeasible     // the violation does not fall, however it is weighted
	Unbounded
	Stuck // no step gains, but the point is no solution
	Flat  // nothing changes around the point
	BadStart
)

// An Outcome is the last point, with its multipliers.
type Outcome struct {
	Stop                  until.Stop // Met if it ended by itself
	End                   End
	X, Multipliers        []float64
	Value, Violation      float64
	Worst                 int // the constraint that is violated most
	Iterations, Gradients int
}

type solver struct {
	Problem
	Options
	Outcome
	dealer    *deal.Dealer
	tolerance float64
}

// A point has its numbers, which are nil if it is bad.
type point struct {
	x, numbers []float64
	jacobian   [][]float64 // by variable, if it is from differences
	counted    bool
}

// Minimise runs on rank 0. The goal's tolerance is on the relative change of x.
func Minimise(dealer *deal.Dealer, problem Problem, options Options) Outcome {
	s := &solver{Problem: problem, Options: options, dealer: dealer, tolerance: dealer.Goal.Tolerance}
	if s.tolerance == 0 && problem.Gradient == nil {
		s.tolerance = 1e-7
	} else if s.tolerance == 0 {
		s.tolerance = 1e-11
	}
	s.X, s.Value, s.Violation, s.Multipliers = problem.Start, math.NaN(), math.NaN(), make([]float64, len(problem.Equality))
	switch at := s.at(problem.Start); {
	case dealer.Halted():
	case at.numbers == nil:
		s.finish(BadStart)
	case s.Variant == Augmented:
		s.reach(at)
		s.augmented(at)
	default:
		s.reach(at)
		s.uzawa(at)
	}
	s.Stop = max(s.Stop, dealer.Stop)
	return s.Outcome
}

func (s *solver) finish(end End) {
	if !s.dealer.Halted() {
		s.Stop, s.End = until.Met, end
	}
}

func (s *solver) going() bool { return s.Stop == until.Running && !s.dealer.Halted() }

func (s *solver) at(x []float64) *point {
	p := &point{x: x}
	if values := s.dealer.Evaluate(x); values != nil {
		p.numbers = values[0]
	}
	return p
}

func (s *solver) violation(p *point, j int) float64 {
	if s.Equality[j] {
		return math.Abs(p.numbers[j+1])
	}
	return max(p.numbers[j+1], 0)
}

// reach makes a point the outcome.
func (s *solver) reach(p *point) {
	s.X, s.Value, s.Violation = p.x, p.numbers[0], 0
	for j := range s.Equality {
		if v := s.violation(p, j); v > s.Violation {
			s.Violation, s.Worst = v, j
		}
	}
	s.dealer.Goal.Report(s.dealer.Evaluations, s.Value)
}

// gradient returns that of the weighted numbers at a good point. It is zeros once the run is stopped.
func (s *solver) gradient(p *point, weights []float64) []float64 {
	if !p.counted {
		p.counted, s.Gradients = true, s.Gradients+1
	}
	if s.Gradient != nil {
		return s.Gradient(p.x, weights)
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

// differentiate takes central differences, or one-sided ones beside a bad point.
func (s *solver) differentiate(p *point) {
	var points [][]float64
	for i, x := range p.x {
		size := max(math.Abs(x), min(math.Abs(s.Start[i]), 1))
		if s.Start[i] == 0 {
			size = max(size, 1)
		}
		for _, sign := range [2]float64{-1, 1} {
			points = append(points, slices.Clone(p.x))
			points[len(points)-1][i] += sign * 1e-5 * size
		}
	}
	values := s.dealer.Evaluate(points...)
	for i := range len(values) / 2 {
		for _, side := range [2]int{2 * i, 2*i + 1} {
			if values[side] == nil {
				values[side], points[side] = p.numbers, p.x
			}
		}
		column := floats.SubTo(make([]float64, len(p.numbers)), values[2*i+1], values[2*i])
		if h := points[2*i+1][i] - points[2*i][i]; h > 0 {
			floats.Scale(1/h, column)
		}
		p.jacobian = append(p.jacobian, column)
	}
}

// only returns the weights that pick one number.
func (s *solver) only(number int) []float64 {
	weights := make([]float64, 1+len(s.Equality))
	weights[number] = 1
	return weights
}

// moved returns the largest change between two points, relative to their size.
func moved(from, to []float64) (change float64) {
	for i := range from {
		change = max(change, math.Abs(to[i]-from[i])/max(math.Abs(to[i]), 1))
	}
	return change
}

// along returns x + t·w.
func along(x []float64, t float64, w []float64) []float64 {
	return floats.AddScaledTo(make([]float64, len(x)), x, t, w)
}

// A window is the latest iterates with their gradients, the newest first.
type window struct{ ys, gs [][]float64 }

func (w *window) push(y, g []float64, most int) {
	w.ys, w.gs = slices.Insert(w.ys, 0, y), slices.Insert(w.gs, 0, g)
	w.ys, w.gs = w.ys[:min(len(w.ys), most)], w.gs[:min(len(w.gs), most)]
}

// longestWindow bounds the cost of an extrapolation where there are many variables.
const longestWindow = 41
