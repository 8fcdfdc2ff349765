package directions

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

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
	// fix their minima. Predictor starts them opposite its minimum, and so after it.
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

type solver struct {
	Options
	Outcome
	dealer    *deal.Dealer
	start     []float64
	tolerance float64
}

// Minimise runs on rank 0. The goal's tolerance is on the relative change of x.
func Minimise(dealer *deal.Dealer, start []float64, options Options) Outcome {
	s := &solver{Options: options, dealer: dealer, start: start, tolerance: dealer.Goal.Tolerance}
	if s.tolerance == 0 {
		s.tolerance = 1e-9
	}
	s.X, s.Value = start, math.NaN()
	first := dealer.Evaluate(start)
	if first != nil && first[0] == nil {
		s.Stop, s.End = until.Met, BadStart
		return s.Outcome
	}
	if first != nil {
		s.Value = s.merit(first[0])
		s.run(point{start, first[0]})
	}
	s.Stop = max(s.Stop, dealer.Stop)
	return s.Outcome
}

// A point has its numbers, or nil if they are not known.
type point struct{ x, numbers []float64 }

func (s *solver) merit(numbers []float64) float64 {
	switch {
	case numbers == nil:
		return math.Inf(1)
	case s.Equations:
		return floats.Norm(numbers, 2)
	}
	return numbers[0]
}

// consider keeps a point if it is the best so far.
func (s *solver) consider(p point) {
	if value := s.merit(p.numbers); value < s.Value {
		s.X, s.Value = p.x, value
	}
}

// A form is what differs between the published and the adaptive one.
type form interface {
	// plan returns how to do the next cycle, or nil if the run was stopped.
	plan(from point) *plan
	// learn takes in a cycle. It reports whether that shows a minimum, and otherwise
	// where the next starts.
	learn(c *cycle) (next point, done bool)
}

// run gives the adaptive form more tries if it ends on a plateau or where variables
// make up for one another. Which way it goes from the start depends much on the
// order of the variables, so the tries take them in other orders.
func (s *solver) run(start point) {
	if s.Published {
		s.iterate(&published{solver: s, lambda: s.H}, start)
		return
	}
	const mostTries = 4
	var best Outcome
	n, order := len(start.x), s.Pattern.Order
	for try := range min(n, mostTries) {
		a := newAdaptive(s, start)
		s.iterate(a, start)
		if try == 0 || s.Value < best.Value-1e-9*math.Abs(best.Value) {
			best = s.Outcome
		}
		stop, nothingLeft := s.Stop, s.Value >= 0 && s.Value <= 1e-20*start.numbers[0]
		if stop != until.Met || a.sparse || nothingLeft || s.End != Plateau && (s.End != Minimum || !a.isDegenerate(point{s.X, []float64{s.Value}})) {
			best.Stop = stop
			break
		}
		next := slices.Concat(order[(try+1)/2*n/2%n:], order[:(try+1)/2*n/2%n])
		if try%2 == 0 {
			slices.Reverse(next)
		}
		s.Pattern = Pattern{next, make([]int, n)}
		s.X, s.Value, s.Stop = start.x, start.numbers[0], until.Running
	}
	best.Cycles, best.Lines = s.Cycles, s.Lines
	s.Outcome = best
}

func (s *solver) iterate(f form, at point) {
	for done := false; s.Stop == until.Running; {
		c := s.cycle(at, f.plan(at))
		if c == nil {
			return
		}
		s.Cycles++
		if at, done = f.learn(c); done || c.trouble == Unbounded {
			s.Stop, s.End, s.Variable = until.Met, c.trouble, c.variable
			s.judgeRoot(c)
			return
		}
		s.Stop = s.dealer.Goal.Spent(s.Cycles)
	}
}

// scale is the size against which a change of a variable is measured.
func (s *solver) scale(x []float64, i int) float64 {
	if s.start[i] == 0 {
		return max(math.Abs(x[i]), 1e-3)
	}
	return max(math.Abs(x[i]), 1e-3*math.Abs(s.start[i]))
}

// noise is about the least change of f that doubles can show.
func noise(f float64) float64 { return 0x1p-50*math.Abs(f) + math.SmallestNonzeroFloat64 }

// change returns the greatest relative change of a variable.
func (s *solver) change(from, to []float64) (change float64) {
	for i := range from {
		change = max(change, math.Abs(to[i]-from[i])/s.scale(to, i))
	}
	return change
}

func (s *solver) isStill(c *cycle) bool {
	return !s.Equations && c.decrease <= 64*noise(c.end.numbers[0]) || s.change(c.from.x, c.end.x) <= s.tolerance
}

// judgeRoot asks that the equations be as near to zero as a change of x by the
// tolerance would leave them, to judge by how they changed along the lines.
func (s *solver) judgeRoot(c *cycle) {
	size := 0.0
	for i := range s.X {
		size = math.Hypot(size, s.scale(s.X, i))
	}
	if s.Equations && s.End == Minimum && s.Value > 100*max(s.tolerance, 1e-15)*size*c.steepest {
		s.End = NoRoot
	}
}

// published starts every cycle from offsets λ along the coordinates.
type published struct {
	*solver
	lambda float64
}

func (p *published) plan(from point) *plan {
	// Below this, differences of f would be all rounding.
	least := min(1e-5*max(floats.Norm(from.x, math.Inf(1)), 1e-3), p.H)
	if p.Rule == Gradient {
		if p.lambda = p.gradientNorm(from, least); p.dealer.Halted() {
			return nil
		}
	}
	lambda := min(max(p.lambda, least), p.H)
	return &plan{offset: func(k int) []float64 { return coordinate(len(from.x), k, lambda) }, pattern: p.Pattern, step: lambda}
}

func (p *published) gradientNorm(from point, h float64) (norm float64) {
	if p.Equations {
		return p.merit(from.numbers)
	}
	points := make([][]float64, len(from.x))
	for k := range points {
		points[k] = along(from.x, 1, coordinate(len(from.x), k, h/100))
	}
	for _, numbers := range p.dealer.Evaluate(points...) {
		norm = math.Hypot(norm, (p.merit(numbers)-from.numbers[0])/(h/100))
	}
	return norm
}

func (p *published) learn(c *cycle) (point, bool) {
	switch p.Rule {
	case Step:
		p.lambda = floats.Distance(c.from.x, c.end.x, 2)
	case Decrease:
		p.lambda = math.Pow(c.decrease, p.P)
	}
	return c.end, p.isStill(c)
}

func coordinate(n, k int, length float64) []float64 {
	d := make([]float64, n)
	d[k] = length
	return d
}

// along returns x + t·w.
func along(x []float64, t float64, w []float64) []float64 {
	return floats.AddScaledTo(make([]float64, len(x)), x, t, w)
}
