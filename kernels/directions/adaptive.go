package directions

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// adaptive starts a cycle from the last one's directions, each sized so that its
// curvature times its length squared is a share of the last decrease. Each of them
// moves its own variable and those before it, so they stay independent.
//
// Where few variables interact, those directions would undo the saving. Then it
// keeps only their sizes.
type adaptive struct {
	*solver
	sparse bool
	// By variable: a direction, or if sparse just its own part; and f″ along it.
	directions [][]float64
	curvatures []float64
	energy     float64 // what f″·length² should be; 0 before the first cycle
	fresh      bool    // the cycle starts from the coordinates
	trail      []point // the ends of the last cycles, the latest first
	decrease   float64 // of the last
	cycles     int
	leapt      bool // the cycle started beyond the trail
}

const (
	share      = 0.03 // of the last decrease, for all offsets together
	slackShare = 0.03 // of an offset's own, which a search may leave ungained
	// Relative to the variables: the length of a first offset, of any other at most,
	// and of a leap at most.
	firstShare = 0.02
	reachMost  = 0.5
	leapMost   = 0.3
)

func newAdaptive(s *solver, start point) *adaptive {
	n := len(s.start)
	return &adaptive{solver: s, sparse: 2*s.Pattern.Lines() < n*(n+1)/2, directions: make([][]float64, n), curvatures: make([]float64, n), fresh: true, trail: []point{start}}
}

func (a *adaptive) plan(from point) *plan {
	n := len(from.x)
	p := &plan{pattern: a.Pattern, slack: slackShare * a.energy, made: a.keep}
	if a.energy == 0 {
		p.slack = 1e-6 * max(a.merit(from.numbers), -a.merit(from.numbers), 1e-100)
	}
	if !a.sparse && !a.fresh {
		p.pattern = Pattern{Order: a.Pattern.Order, First: make([]int, n)}
	}
	p.offset = func(v int) []float64 { return a.offset(from.x, v) }
	return p
}

func (a *adaptive) offset(x []float64, v int) []float64 {
	d, size := a.directions[v], firstShare*a.scale(x, v)
	if a.energy == 0 && x[v] == 0 {
		size = firstShare
	}
	if d == nil || !(a.curvatures[v] > 0) {
		return coordinate(len(x), v, size)
	}
	stretch := math.Sqrt(a.energy / a.curvatures[v])
	if a.sparse || a.fresh {
		return coordinate(len(x), v, min(max(math.Abs(d[min(v, len(d)-1)])*stretch, 1e-9*size), size))
	}
	// It must neither drown in the rounding of x nor reach far.
	relative := 0.0
	for i, part := range d {
		relative = max(relative, math.Abs(part)/a.scale(x, i))
	}
	return floats.ScaleTo(make([]float64, len(d)), min(max(stretch, 1e-10/relative), reachMost/relative), d)
}

func (a *adaptive) keep(v int, w []float64, curvature float64) {
	if a.directions[v], a.curvatures[v] = w, curvature; a.sparse {
		a.directions[v] = []float64{w[v]}
	}
}

func (a *adaptive) learn(c *cycle) (next point, done bool) {
	last := a.trail[0]
	if a.leapt {
		if a.leapt = false; a.merit(c.end.numbers) >= a.merit(last.numbers) {
			a.trail = a.trail[:1]
			return last, false
		}
		c.from, c.decrease = last, a.merit(last.numbers)-a.merit(c.end.numbers)
	}
	// A cycle that hardly moves may have had poor directions, so a fresh one must confirm it.
	still := a.isStill(c)
	if a.cycles++; still && a.fresh && a.cycles > 1 || a.isSettling(c) {
		return c.end, true
	}
	floor := math.SmallestNonzeroFloat64
	if !a.Equations {
		floor = 1e5 * noise(c.end.numbers[0])
	}
	a.fresh, a.energy, a.decrease = still, max(share*c.decrease/float64(len(a.start)), floor, 1e-6*a.energy), c.decrease
	a.trail = append([]point{c.end}, a.trail[:min(len(a.trail), 2)]...)
	return a.leap(), false
}

// isSettling reports whether the decreases fall so fast that the next would be lost in rounding.
func (a *adaptive) isSettling(c *cycle) bool {
	size := math.Abs(c.end.numbers[0])
	return !a.Equations && c.trouble == Minimum && a.dealer.Goal.Tolerance == 0 && c.decrease <= 1e-9*size && c.decrease <= 1e-3*a.decrease &&
		a.decrease <= 1e-3*size && a.change(c.from.x, c.end.x) <= 1e-4
}

// leap returns where to start the next cycle. When the last ones have crept along
// a valley, that is further on, on the parabola through their ends. It may be
// higher there; the cycle is given the chance to come down again.
func (a *adaptive) leap() point {
	latest := a.trail[0]
	if len(a.trail) < 3 || a.fresh || a.Equations {
		return latest
	}
	newer, older := along(latest.x, -1, a.trail[1].x), along(a.trail[1].x, -1, a.trail[2].x)
	var newSquare, oldSquare, product float64
	for i := range newer {
		u, v := newer[i]/a.scale(latest.x, i), older[i]/a.scale(latest.x, i)
		newSquare, oldSquare, product = newSquare+u*u, oldSquare+v*v, product+u*v
	}
	recent, earlier := math.Sqrt(newSquare), math.Sqrt(oldSquare)
	if product < 0.95*recent*earlier || recent < 0.6*earlier {
		return latest
	}
	way := min(2*recent, leapMost)
	bend := way * (way + recent) / (recent + earlier)
	x := along(along(latest.x, (way+bend)/recent, newer), -bend/earlier, older)
	if values := a.dealer.Evaluate(x); values != nil && values[0] != nil {
		a.leapt = true
		return point{x, values[0]}
	}
	return latest
}

// isDegenerate reports whether a run has ended where variables make up for one
// another: along some direction, f bends far less than along the parts of that.
func (a *adaptive) isDegenerate(at point) bool {
	const few = 12 // cycles, in which a run ends fast unless it is stuck
	if a.cycles <= few && !a.fresh || a.sparse || a.Equations {
		return false
	}
	n := len(at.x)
	points, bends := make([][]float64, n), make([]float64, n)
	for v := range points {
		points[v] = along(at.x, 1, coordinate(n, v, 1e-3*a.scale(at.x, v)))
	}
	for v, numbers := range a.dealer.Evaluate(points...) {
		bends[v] = 2 * math.Abs(a.merit(numbers)-at.numbers[0]) / math.Pow(1e-3*a.scale(at.x, v), 2)
	}
	worst := 1.0
	for v, w := range a.directions {
		parts := 0.0
		for i := range w {
			parts += w[i] * w[i] * bends[i]
		}
		worst = min(worst, a.curvatures[v]/parts)
	}
	return worst < 1e-11
}
