package directions

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pincer/pincer/kernels/deal"
	"github.com/pincer/pincer/kernels/until"
)

// A plan is a variant's choices for one cycle.
type plan struct {
	offset  func(variable int) []float64 // p_k − p₀, for that variable's point
	pattern Pattern
	step    float64 // between a search's first samples; 0 for the length of its direction
	slack   float64 // how far above a line's minimum its search may end; 0 for rounding errors alone
	// onDirection, if set, is told each direction with f's curvature along it.
	onDirection func(variable int, w []float64, curvature float64)
}

// A cycle is the record of one.
type cycle struct {
	from, to point
	lowest   point   // of all that were evaluated
	decrease float64 // of f; for equations, as the curvatures along the lines put it
	steepest float64 // the greatest curvature along a direction of length 1
	end      End     // Minimum, unless some line had none
	variable int     // the one that moves most along that line
}

// cycle is one cycle of Sloboda's method. It returns nil if the run was stopped.
//
//	p₀ = from;   p_k = p₀ + offset_k,   k = 1 … n
//	for i = 1 … n:
//		w = p_i − p_(i−1)
//		p_i ← the minimiser of f on the line p_(i−1) + t·w
//		p_k ← the minimiser of f on the parallel line p_k + t·w,   for each k > i
//
// On a quadratic the directions w are conjugate, and p_n is the minimum.
func (s *solver) cycle(from point, p *plan) *cycle {
	c := &cycle{from: from, lowest: from}
	offsets := newOffsets(p)
	at := from // p_(i−1)
	for i := range from.x {
		w := offsets.takeDirection(i)
		lines := s.searchParallelLines(at, w, offsets.pointsFrom(at), p)
		s.keepLowest(c, lines)
		s.dealer.Goal.Report(s.dealer.Evaluations, s.outcome.Value)
		if s.dealer.Halted() {
			return nil
		}
		first, parallel := lines[0], lines[1:]
		at = first.minimum()
		offsets.moveToMinima(first, parallel)

		c.record(first)
		if p.onDirection != nil {
			p.onDirection(p.pattern.Order[i], w, first.curvature)
		}
		if c.end == Unbounded {
			break
		}
	}
	return s.endCycle(c, at)
}

// offsets holds the points of a cycle that are still to come, each as p_k − p_(i−1).
//
// Until the first step whose variable interacts with its own, a point just follows
// p_(i−1): its offset stays as it was planned. Only from then on is it stored and
// searched from, and it is called live.
type offsets struct {
	plan     *plan
	entering [][]int     // by step: the points that become live
	live     []int       // in ascending order
	vectors  [][]float64 // by point
}

func newOffsets(p *plan) *offsets {
	n := len(p.pattern.First)
	o := &offsets{plan: p, entering: make([][]int, n), vectors: make([][]float64, n)}
	for k, step := range p.pattern.First {
		o.entering[step] = append(o.entering[step], k)
	}
	return o
}

// takeDirection begins step i, and returns w = p_i − p_(i−1). The points left live are those with k > i.
func (o *offsets) takeDirection(i int) []float64 {
	for _, k := range o.entering[i] {
		o.vectors[k] = o.plan.offset(o.plan.pattern.Order[k])
		o.live = append(o.live, k)
	}
	slices.Sort(o.live)
	w := o.vectors[i]
	o.vectors[i], o.live = nil, o.live[1:]
	return w
}

// pointsFrom returns the live points, given p_(i−1).
func (o *offsets) pointsFrom(at point) []point {
	points := make([]point, len(o.live))
	for j, k := range o.live {
		points[j].x = along(at.x, 1, o.vectors[k])
	}
	return points
}

// moveToMinima makes each offset lead from the first line's minimum to that of its own line.
func (o *offsets) moveToMinima(first *line, parallel []*line) {
	for j, k := range o.live {
		floats.AddScaled(o.vectors[k], parallel[j].shiftFrom(first), first.w)
	}
}

// searchParallelLines minimises f along w through a first point and through some others.
// The searches are independent, and are distributed over the ranks.
func (s *solver) searchParallelLines(first point, w []float64, others []point, p *plan) []*line {
	step := 1.0
	if p.step > 0 {
		step = p.step / floats.Norm(w, 2)
	}
	lines := make([]*line, 1+len(others))
	searches := make([]func(deal.Ask), len(lines))
	for j, through := range slices.Insert(others, 0, first) {
		lines[j] = &line{s: s, through: through, w: w, step: step, slack: p.slack, slopeOnly: j > 0 && s.options.Shared}
		searches[j] = lines[j].search
	}
	if s.options.Predictor {
		s.dealer.Run(searches[0])
		for _, l := range lines[1:] {
			l.guess = lines[0].t
		}
		searches = searches[1:]
	}
	s.dealer.Run(searches...)
	if s.dealer.Stop == until.Running {
		s.outcome.Lines += len(lines)
	}
	return lines
}

// keepLowest notes the lowest point that some searches have seen, for the cycle and for the run.
func (s *solver) keepLowest(c *cycle, lines []*line) {
	for _, l := range lines {
		s.keepIfBest(l.best)
		if s.merit(l.best.numbers) < s.merit(c.lowest.numbers) {
			c.lowest = l.best
		}
	}
}

// record adds what a step has found on its first line.
func (c *cycle) record(l *line) {
	length := floats.Norm(l.w, 2)
	c.decrease += l.curvature * l.t * l.t / 2
	c.steepest = max(c.steepest, l.curvature/(length*length))
	if l.end != Minimum && (c.end == Minimum || l.end == Unbounded) {
		c.end, c.variable = l.end, floats.MaxIdx(l.w)
		if -floats.Min(l.w) > floats.Max(l.w) {
			c.variable = floats.MinIdx(l.w)
		}
	}
}

// endCycle ends a cycle at p_n, or as a safeguard at its lowest point if p_n is clearly
// higher. It returns nil if the run was stopped.
func (s *solver) endCycle(c *cycle, last point) *cycle {
	if last.numbers == nil {
		var running bool
		if last, running = s.evaluate(last.x); !running {
			return nil
		}
	}
	c.to = last
	value := s.merit(last.numbers)
	safeguarded := !s.options.Parabola && !s.options.Equations
	s.keepIfBest(last)
	if value <= s.outcome.Value+tieWidth(s.outcome.Value) {
		// p_n is nearer to the minimum than a point that is lower only by rounding.
		s.outcome.X, s.outcome.Value = last.x, value
	} else if last.numbers == nil || safeguarded {
		c.to = c.lowest
	}
	if !s.options.Equations {
		c.decrease = math.Abs(c.from.numbers[0] - c.to.numbers[0])
	}
	return c
}
