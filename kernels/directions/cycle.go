package directions

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pincer/pincer/kernels/deal"
	"github.com/pincer/pincer/kernels/until"
)

// A plan says how to do a cycle.
type plan struct {
	offset  func(variable int) []float64 // from the first point to that variable's
	pattern Pattern
	step    float64 // between a search's first points; 0 for the length of its direction
	slack   float64 // a search may leave so much of f to gain; 0 for next to nothing
	// made, if set, is told each direction with f's curvature along it.
	made func(variable int, w []float64, curvature float64)
}

// A cycle is what one has found.
type cycle struct {
	from, end point
	decrease  float64
	trouble   End
	variable  int
	steepest  float64 // the greatest curvature along a direction of length 1
}

// cycle returns nil if the run was stopped.
//
// The points p₁ … pₙ are kept as their offsets from the latest minimum, and only
// from when they need a search.
func (s *solver) cycle(from point, p *plan) *cycle {
	if p == nil {
		return nil
	}
	n, c, at := len(from.x), &cycle{from: from}, from
	wakes := make([][]int, n)
	for k, first := range p.pattern.First {
		wakes[first] = append(wakes[first], k)
	}
	offsets, live, lowest := make([][]float64, n), []int(nil), from
	for i := range n {
		for _, k := range wakes[i] {
			offsets[k], live = p.offset(p.pattern.Order[k]), append(live, k)
		}
		slices.Sort(live)
		w, length := offsets[i], floats.Norm(offsets[i], 2)
		lines := s.search(at, w, live[1:], offsets, p)
		for _, l := range lines {
			if s.consider(l.best); s.merit(l.best.numbers) < s.merit(lowest.numbers) {
				lowest = l.best
			}
		}
		if s.dealer.Goal.Report(s.dealer.Evaluations, s.Value); s.dealer.Halted() {
			return nil
		}
		for j, k := range live[1:] {
			floats.AddScaled(offsets[k], lines[j+1].lead(lines[0]), w)
		}
		c.note(lines[0], length)
		if at = lines[0].minimum(); p.made != nil {
			p.made(p.pattern.Order[i], w, lines[0].curvature)
		}
		if offsets[i], live = nil, live[1:]; c.trouble == Unbounded {
			break
		}
	}
	return s.close(c, at, lowest)
}

func (c *cycle) note(l *line, length float64) {
	c.decrease, c.steepest = c.decrease+l.curvature*l.t*l.t/2, max(c.steepest, l.curvature/(length*length))
	if l.trouble != Minimum && (c.trouble == Minimum || l.trouble == Unbounded) {
		c.trouble, c.variable = l.trouble, floats.MaxIdx(l.w)
		if -floats.Min(l.w) > floats.Max(l.w) {
			c.variable = floats.MinIdx(l.w)
		}
	}
}

// close finds the value at a cycle's end. A safeguarded cycle ends at its lowest point.
func (s *solver) close(c *cycle, end, lowest point) *cycle {
	if end.numbers == nil {
		values := s.dealer.Evaluate(end.x)
		if values == nil {
			return nil
		}
		end.numbers = values[0]
	}
	// The end is nearer to the minimum than a point that is lower only by rounding.
	value := s.merit(end.numbers)
	if s.consider(end); value <= s.Value+4*noise(s.Value) {
		s.X, s.Value = end.x, value
	} else if end.numbers == nil || !s.Parabola && !s.Equations {
		end = lowest
	}
	if c.end = end; !s.Equations {
		c.decrease = math.Abs(c.from.numbers[0] - end.numbers[0])
	}
	return c
}

// search finds the minimum along w through a point, and along the parallel lines
// through the offsets of the others.
func (s *solver) search(at point, w []float64, others []int, offsets [][]float64, p *plan) []*line {
	step := 1.0
	if p.step > 0 {
		step = p.step / floats.Norm(w, 2)
	}
	lines, searches := make([]*line, 1+len(others)), make([]func(deal.Ask), 1+len(others))
	for j := range lines {
		l := &line{solver: s, through: at, w: w, step: step, slack: p.slack}
		if j > 0 {
			l.through = point{x: along(at.x, 1, offsets[others[j-1]])}
		}
		l.glance = j > 0 && s.Shared
		lines[j], searches[j] = l, l.search
	}
	if s.Predictor {
		s.dealer.Run(searches[0])
		for _, l := range lines[1:] {
			l.from = lines[0].t
		}
		searches = searches[1:]
	}
	if s.dealer.Run(searches...); s.dealer.Stop == until.Running {
		s.Lines += len(lines)
	}
	return lines
}
