package directions

import (
	"cmp"
	"math"

	"github.com/pincer/pincer/kernels/deal"
	"github.com/pincer/pincer/kernels/until"
)

// A Rule chooses the published form's offset λ, which is never above Options.H.
type Rule int

// The rules.
const (
	Constant Rule = iota
	Step          // the length of the last cycle's step
	Decrease      // its decrease in f, to the power P
	Gradient      // the norm of the gradient
)

// Options choose a form of the method.
type Options struct {
	Published bool
	Rule      Rule
	H, P      float64
	// Parabola takes the vertex of one parabola for a line's minimum.
	Parabola bool
	// Shared lets parallel lines take the first one's curvature, so that two values
	// fix their minima. Predictor starts each at the foot of the perpendicular from the
	// first one's minimum, for which they must wait.
	Shared, Predictor bool
	// Equations says that the function is the gradient of what is minimised.
	Equations bool
	// Pattern says which variables interact.
	Pattern Pattern
}

// An End is why a run ended, unless it was stopped.
type End int

// The ends.
const (
	Minimum   End = iota
	Unbounded     // f falls for as far as doubles reach
	Plateau       // f does not change along some line
	Edge          // f falls right up to bad points
	NoRoot        // the equations are not solved, and the method cannot go on
	BadStart
)

// An Outcome is the best point that was found.
type Outcome struct {
	Stop          until.Stop // Met if it ended by itself
	End           End
	Variable      int // the one that moves most along the line that End is about
	X             []float64
	Value         float64 // f, or the norm of the equations
	Cycles, Lines int
}

// defaultTolerance is on the relative change of x, where the goal has none.
const defaultTolerance = 1e-9

type solver struct {
	options   Options
	dealer    *deal.Dealer
	start     []float64
	tolerance float64
	outcome   Outcome // so far
}

// Minimise runs on rank 0. The goal's tolerance is on the relative change of x.
func Minimise(dealer *deal.Dealer, start []float64, options Options) Outcome {
	s := &solver{
		options: options, dealer: dealer, start: start, tolerance: cmp.Or(dealer.Goal.Tolerance, defaultTolerance),
		outcome: Outcome{X: start, Value: math.NaN()},
	}
	if first, running := s.evaluate(start); running {
		if first.numbers == nil {
			s.outcome.Stop, s.outcome.End = until.Met, BadStart
			return s.outcome
		}
		s.outcome.Value = s.merit(first.numbers)
		if options.Published {
			s.iterate(&published{s: s, lambda: options.H}, first)
		} else {
			s.iterateWithRestarts(first)
		}
	}
	s.outcome.Stop = max(s.outcome.Stop, dealer.Stop)
	return s.outcome
}

// A variant is what differs between the published form and the adaptive one.
type variant interface {
	// plan chooses the offsets of the next cycle. It returns nil if the run was stopped.
	plan(from point) *plan
	// advance applies the stopping test to a cycle. Unless that is met, it says where the next starts.
	advance(c *cycle) (next point, converged bool)
}

// iterate does cycles until the stopping test is met, f turns out to be unbounded, or the run is stopped.
func (s *solver) iterate(v variant, at point) {
	for s.outcome.Stop == until.Running {
		p := v.plan(at)
		if p == nil {
			return
		}
		c := s.cycle(at, p)
		if c == nil {
			return
		}
		s.outcome.Cycles++
		next, converged := v.advance(c)
		if converged || c.end == Unbounded {
			s.finish(c)
			return
		}
		at = next
		s.outcome.Stop = s.dealer.Goal.Spent(s.outcome.Cycles)
	}
}

// finish ends the run with what its last cycle has shown.
func (s *solver) finish(last *cycle) {
	s.outcome.Stop, s.outcome.End, s.outcome.Variable = until.Met, last.end, last.variable
	if s.options.Equations && last.end == Minimum && s.missesRoot(last) {
		s.outcome.End = NoRoot
	}
}
