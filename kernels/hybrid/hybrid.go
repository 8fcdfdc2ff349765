package hybrid

import (
	"cmp"
	"math"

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

// The tolerances on the relative change of x, where the goal has none.
const (
	toleranceWithGradient    = 1e-11
	toleranceWithDifferences = 1e-7
)

type solver struct {
	problem   Problem
	options   Options
	dealer    *deal.Dealer
	tolerance float64
	outcome   Outcome // so far
}

// Minimise runs on rank 0. The goal's tolerance is on the relative change of x.
func Minimise(dealer *deal.Dealer, problem Problem, options Options) Outcome {
	tolerance := toleranceWithGradient
	if problem.Gradient == nil {
		tolerance = toleranceWithDifferences
	}
	s := &solver{
		problem: problem, options: options, dealer: dealer, tolerance: cmp.Or(dealer.Goal.Tolerance, tolerance),
		outcome: Outcome{
			X: problem.Start, Multipliers: make([]float64, len(problem.Equality)),
			Value: math.NaN(), Violation: math.NaN(),
		},
	}
	switch start := s.evaluate(problem.Start); {
	case dealer.Halted():
	case start.numbers == nil:
		s.finish(BadStart)
	case options.Variant == Augmented:
		s.accept(start)
		s.augmentedLagrangian(start)
	default:
		s.accept(start)
		s.uzawa(start)
	}
	s.outcome.Stop = max(s.outcome.Stop, dealer.Stop)
	return s.outcome
}

// finish ends the run, unless it has been stopped: then its last values may be missing.
func (s *solver) finish(end End) {
	if !s.dealer.Halted() {
		s.outcome.Stop, s.outcome.End = until.Met, end
	}
}

func (s *solver) isRunning() bool { return s.outcome.Stop == until.Running && !s.dealer.Halted() }

// accept makes a point the outcome.
func (s *solver) accept(p *point) {
	o := &s.outcome
	o.X, o.Value, o.Violation = p.x, p.numbers[0], 0
	for j := range s.problem.Equality {
		if v := s.violation(p, j); v > o.Violation {
			o.Violation, o.Worst = v, j
		}
	}
	s.dealer.Goal.Report(s.dealer.Evaluations, o.Value)
}
