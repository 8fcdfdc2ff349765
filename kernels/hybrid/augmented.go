package hybrid

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pincer/pincer/kernels/extrapolate"
)

// A lagrangian is the augmented one, of the problem scaled so that its gradients
// at the start are of one size:
//
//	L = f + Σ (max(0, λ + ρ·g)² − λ²)/2ρ, without the max for an equality.
type lagrangian struct {
	*solver
	scales, lambda []float64 // by number; lambda[0] is unused
	rho            float64
}

func (s *solver) newLagrangian(at *point) *lagrangian {
	l := &lagrangian{solver: s, scales: make([]float64, len(at.numbers)), lambda: make([]float64, len(at.numbers)), rho: s.Rho}
	for j := range l.scales {
		l.scales[j] = 1
		if size := floats.Norm(s.gradient(at, s.only(j)), math.Inf(1)); size > 1 && size < math.Inf(1) || size > 0 && size < 1e-3 && math.Abs(at.numbers[j]) < 1e-2 {
			l.scales[j] = 1 / size
		}
	}
	if l.rho == 0 {
		l.rho = 10
	}
	return l
}

// next returns the multiplier of a number after its step.
func (l *lagrangian) next(p *point, j int) float64 {
	if next := l.lambda[j] + l.rho*l.scales[j]*p.numbers[j]; next > 0 || l.Equality[j-1] {
		return next
	}
	return 0
}

// value returns L, and about how much rounding blurs it.
func (l *lagrangian) value(p *point) (value, blur float64) {
	if p.numbers == nil {
		return math.Inf(1), 0
	}
	value = l.scales[0] * p.numbers[0]
	blur = math.Abs(value)
	for j := 1; j < len(p.numbers); j++ {
		next := l.next(p, j)
		value, blur = value+(next-l.lambda[j])*(next+l.lambda[j])/(2*l.rho), blur+math.Abs(next)*max(floats.Norm(p.x, math.Inf(1)), 1)
	}
	return value, 0x1p-48 * blur
}

func (l *lagrangian) slope(p *point) []float64 {
	weights := slices.Clone(l.scales)
	for j := 1; j < len(weights); j++ {
		weights[j] *= l.next(p, j)
	}
	return l.gradient(p, weights)
}

// gap is how far a point is from being feasible, with only active constraints weighted.
func (l *lagrangian) gap(p *point) (gap float64) {
	for j := 1; j < len(p.numbers); j++ {
		gap = max(gap, math.Abs(l.next(p, j)-l.lambda[j])/l.rho)
	}
	return gap
}

const (
	largestRho = 1e12
	farthest   = 1e15 // times the start, a point has run away
)

func (s *solver) augmented(at *point) {
	l, lastGap, accuracy := s.newLagrangian(at), math.Inf(1), 1e-3
	for s.going() {
		end, settled := l.minimise(at, accuracy)
		s.Iterations++
		gap := l.gap(end)
		if l.ranAway(end) { // the penalty may be too weak to hold it
			if l.rho *= 100; gap < 1e-6 || l.rho > largestRho {
				s.reach(end)
				s.finish(Unbounded)
			}
			continue
		}
		for j := 1; j < len(l.lambda); j++ {
			l.lambda[j] = l.next(end, j)
			s.Multipliers[j-1] = l.lambda[j] * l.scales[j] / l.scales[0]
		}
		s.reach(end)
		final, feasible := accuracy <= s.tolerance, l.isFeasible(end, gap)
		switch {
		case final && feasible && settled:
			s.finish(l.judge(end))
		case l.rho > largestRho && gap > math.Sqrt(s.tolerance):
			s.finish(Infeasible)
		case l.rho > largestRho || final && feasible && end == at || s.Iterations > 200:
			s.finish(Stuck)
		default:
			s.Stop = s.dealer.Goal.Spent(s.Iterations)
		}
		if gap > lastGap/10 && !feasible {
			l.rho *= 10
		}
		at, lastGap, accuracy = end, gap, max(min(accuracy/10, gap/100), s.tolerance)
	}
}

// isFeasible also asks that each constraint hold in its own units, as far as rounding lets it.
func (l *lagrangian) isFeasible(p *point, gap float64) bool {
	size := max(floats.Norm(p.x, math.Inf(1)), 1)
	for j := range l.Equality {
		if l.violation(p, j) > max(10*l.tolerance, 1e-14*size/l.scales[j+1]) {
			return false
		}
	}
	return gap <= l.tolerance*size
}

func (l *lagrangian) ranAway(p *point) bool {
	return floats.Norm(p.x, math.Inf(1)) > farthest*max(floats.Norm(l.Start, math.Inf(1)), 1) || p.numbers[0] < -1e100
}

// judge tells a solution from a plateau, on which a step of each variable changes nothing.
func (l *lagrangian) judge(p *point) End {
	var points [][]float64
	for _, sign := range []float64{-1, 1} {
		x := slices.Clone(p.x)
		for i := range x {
			x[i] += sign * 1e-2 * (1 + math.Sin(float64(i))/2) * max(math.Abs(x[i]), 1)
		}
		points = append(points, x)
	}
	centre, blur := l.value(p)
	for _, numbers := range l.dealer.Evaluate(points...) {
		if value, _ := l.value(&point{numbers: numbers, x: p.x}); value <= centre+blur {
			return Flat
		}
	}
	return Solved
}

// minimise lowers L until the next step would be below the accuracy. Each step
// goes down the gradient, in the metric that the window shows, or to the window's
// hybrid if L is lower there.
func (l *lagrangian) minimise(at *point, accuracy float64) (end *point, settled bool) {
	const mostSteps = 20_000
	var w window
	best := record{value: math.Inf(1), slope: math.Inf(1)}
	for steps := 0; steps < mostSteps && l.going() && !l.ranAway(at); steps++ {
		g := l.slope(at)
		if size := floats.Norm(g, math.Inf(1)); size == 0 || math.IsNaN(size-size) {
			return at, size == 0
		}
		w.push(at.x, g, min(2*len(g)+1, longestWindow))
		d, informed := w.direction()
		length := moved(at.x, along(at.x, 1, d))
		small := floats.Norm(g, math.Inf(1)) <= max(100*accuracy, 1e-14*l.rho)
		if informed && length <= accuracy && small {
			return at, true
		}
		level := floats.Norm(g, math.Inf(1)) <= max(math.Sqrt(accuracy)/10, 1e-14*l.rho)
		if value, blur := l.value(at); best.stands(value, blur, floats.Norm(g, math.Inf(1))) {
			return at, level
		}
		next := l.search(at, d, floats.Dot(g, d))
		if l.Accelerate && len(w.ys) > 2 {
			recent := min(len(w.ys), len(g)+1)
			hybrid := l.at(extrapolate.Hybrid(w.ys[:recent], w.gs[:recent]))
			if a, blur := l.value(hybrid); a+blur < first(l.value(next)) {
				next = hybrid
			}
		}
		if next == at && len(w.ys) > 1 { // once more, without the metric
			w = window{}
		} else if next == at {
			return at, level
		}
		at = next
	}
	return at, false
}

// A record is the least value and the least slope so far.
type record struct {
	value, slope float64
	age          int
}

// stands reports whether so many steps have beaten neither that they only stir rounding errors.
func (r *record) stands(value, blur, slope float64) bool {
	if r.age++; value < r.value-blur || slope < r.slope {
		*r = record{value: min(value, r.value), slope: min(slope, r.slope)}
	}
	return r.age > 2*longestWindow
}

func first(value, _ float64) float64 { return value }

// search returns a point along d at which L has fallen enough, or else the same point.
func (l *lagrangian) search(at *point, d []float64, slope float64) *point {
	before, blur := l.value(at)
	for t := 1.0; l.going() && moved(at.x, along(at.x, t, d)) > 0x1p-52; {
		p := l.at(along(at.x, t, d))
		value := first(l.value(p))
		if value > before+1e-4*t*slope+blur {
			t *= min(max(-t*slope/(2*(value-before-t*slope)), 0.1), 0.5)
			continue
		}
		// While L falls as fast as at the start, the step was too short to show any curvature.
		for grows := t == 1; grows && value < before+0.9*t*slope-blur && !l.ranAway(p); t *= 4 {
			further := l.at(along(at.x, 4*t, d))
			if grows = first(l.value(further)) < value; grows {
				p, value = further, first(l.value(further))
			}
		}
		return p
	}
	return at
}

// direction returns minus the newest gradient, turned by the curvature between the
// iterates as in limited-memory BFGS. It reports whether it had any.
func (w *window) direction() (d []float64, informed bool) {
	type pair struct {
		s, y        []float64
		dot, amount float64
	}
	var pairs []pair
	d = floats.ScaleTo(make([]float64, len(w.gs[0])), -1, w.gs[0])
	scale := 0.1 * max(floats.Norm(w.ys[0], math.Inf(1)), 1) / max(floats.Norm(d, math.Inf(1)), 0.1)
	for i := 1; i < len(w.ys); i++ {
		p := pair{s: along(w.ys[i-1], -1, w.ys[i]), y: along(w.gs[i-1], -1, w.gs[i])}
		if p.dot = floats.Dot(p.s, p.y); p.dot > 1e-12*floats.Norm(p.s, 2)*floats.Norm(p.y, 2) {
			if p.amount = floats.Dot(p.s, d) / p.dot; pairs == nil {
				scale = p.dot / floats.Dot(p.y, p.y)
			}
			floats.AddScaled(d, -p.amount, p.y)
			pairs = append(pairs, p)
		}
	}
	floats.Scale(scale, d)
	for _, p := range slices.Backward(pairs) {
		floats.AddScaled(d, p.amount-floats.Dot(p.y, d)/p.dot, p.s)
	}
	return d, pairs != nil
}
