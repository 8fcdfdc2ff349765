package directions

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// adaptive is the default variant. The offsets of a cycle are the last one's directions,
// each sized so that f″·length² is a small fraction of the last decrease. Each of them
// moves its own variable and those before it, so they stay independent.
//
// Where few variables interact, those directions would undo the saving. Then it
// keeps only their sizes.
type adaptive struct {
	s       *solver
	pattern Pattern
	sparse  bool // the pattern saves more than half of the searches

	// By variable: a direction, or if sparse just its own component; and f″ along it.
	directions [][]float64
	curvatures []float64
	energy     float64 // what f″·length² should be; 0 before the first cycle

	kind         cycleKind // of the cycle under way
	trail        trail
	cycles       int // not counting those that were discarded
	lastDecrease float64
}

// A cycleKind says how an adaptive cycle starts.
type cycleKind int

const (
	alongCoordinates cycleKind = iota // the first, and any that must confirm a stall
	alongDirections                   // those of the last cycle, from its end
	extrapolated                      // the same, from a point further along a valley
)

// The sizes that f should change by.
const (
	energyPerDecrease = 0.03 // for all offsets together, relative to the last decrease
	leastEnergyRatio  = 1e-6 // from one cycle to the next
	leastEnergyNoise  = 1e5  // in units of f's noise, so that curvatures keep some digits
	slackPerEnergy    = 0.03
	firstSlack        = 1e-6   // relative to f, before there is an energy
	leastValue        = 1e-100 // stands in for an f of 0, so that there is some slack
)

// The lengths of offsets, relative to the variables.
const (
	firstOffset    = 0.02 // also the longest along a coordinate
	longestOffset  = 0.5
	shortestOffset = 1e-10 // which must not drown in the rounding of x
	// shortestCoordinate is that along a coordinate, relative to the longest.
	shortestCoordinate = 1e-9
)

func newAdaptive(s *solver, pattern Pattern, start point) *adaptive {
	n := len(start.x)
	return &adaptive{
		s: s, pattern: pattern, sparse: 2*pattern.Lines() < n*(n+1)/2,
		directions: make([][]float64, n), curvatures: make([]float64, n),
		kind: alongCoordinates, trail: trail{start},
	}
}

func (a *adaptive) usesCoordinates() bool { return a.sparse || a.kind == alongCoordinates }

func (a *adaptive) plan(from point) *plan {
	p := &plan{
		offset:  func(variable int) []float64 { return a.offset(from.x, variable) },
		pattern: a.pattern, slack: slackPerEnergy * a.energy, onDirection: a.keepDirection,
	}
	if a.energy == 0 {
		p.slack = firstSlack * max(math.Abs(a.s.merit(from.numbers)), leastValue)
	}
	if !a.usesCoordinates() {
		p.pattern = fullPattern(a.pattern.Order)
	}
	return p
}

// offset returns p_k − p₀ for the point of the variable v.
func (a *adaptive) offset(x []float64, v int) []float64 {
	size := firstOffset * a.s.scale(x, v)
	if a.energy == 0 && x[v] == 0 {
		size = firstOffset
	}
	d := a.directions[v]
	if d == nil || !(a.curvatures[v] > 0) {
		return coordinate(len(x), v, size)
	}
	stretch := math.Sqrt(a.energy / a.curvatures[v])
	if a.usesCoordinates() {
		own := math.Abs(d[min(v, len(d)-1)])
		return coordinate(len(x), v, min(max(own*stretch, shortestCoordinate*size), size))
	}
	length := 0.0
	for i, component := range d {
		length = max(length, math.Abs(component)/a.s.scale(x, i))
	}
	stretch = min(max(stretch, shortestOffset/length), longestOffset/length)
	return floats.ScaleTo(make([]float64, len(d)), stretch, d)
}

func (a *adaptive) keepDirection(v int, w []float64, curvature float64) {
	if a.sparse {
		w = []float64{w[v]}
	}
	a.directions[v], a.curvatures[v] = w, curvature
}

func (a *adaptive) advance(c *cycle) (next point, converged bool) {
	// A cycle from an extrapolated point is judged from where the last one ended, and
	// discarded unless it has got lower.
	if a.kind == extrapolated {
		last := a.trail[0]
		before, after := a.s.merit(last.numbers), a.s.merit(c.to.numbers)
		if after >= before {
			a.kind, a.trail = alongDirections, trail{last}
			return last, false
		}
		c.from, c.decrease = last, before-after
	}

	// The stopping test. A stall may come from poor directions, so the coordinates must confirm it.
	a.cycles++
	stalled := a.s.hasStalled(c)
	if stalled && a.kind == alongCoordinates && a.cycles > 1 || a.s.isSettling(c, a.lastDecrease) {
		return c.to, true
	}

	a.energy, a.lastDecrease = a.nextEnergy(c), c.decrease
	a.trail = a.trail.with(c.to)
	a.kind, next = a.nextStart(stalled)
	return next, false
}

func (a *adaptive) nextEnergy(c *cycle) float64 {
	floor := math.SmallestNonzeroFloat64
	if !a.s.options.Equations {
		floor = leastEnergyNoise * noise(c.to.numbers[0])
	}
	return max(energyPerDecrease*c.decrease/float64(len(c.to.x)), floor, leastEnergyRatio*a.energy)
}

// nextStart chooses how and where the next cycle starts. An extrapolated point may be
// higher than the last; the cycle is given the chance to come down again.
func (a *adaptive) nextStart(stalled bool) (cycleKind, point) {
	if stalled {
		return alongCoordinates, a.trail[0]
	}
	if x := a.trail.extrapolate(a.s.scale); x != nil && !a.s.options.Equations {
		if ahead, _ := a.s.evaluate(x); ahead.numbers != nil {
			return extrapolated, ahead
		}
	}
	return alongDirections, a.trail[0]
}

// A trail is the ends of the last cycles, the latest first.
type trail []point

const trailLength = 3 // which fix a parabola

func (t trail) with(latest point) trail {
	return append(trail{latest}, t[:min(len(t), trailLength-1)]...)
}

// extrapolate returns a point further along the parabola through the trail if that creeps
// along a valley, and otherwise nil. Lengths are measured in the variables' scales.
func (t trail) extrapolate(scale func(x []float64, i int) float64) []float64 {
	const (
		leastCosine = 0.95 // between the last two steps, in a valley
		leastRatio  = 0.6  // of their lengths; below it the cycles converge by themselves
		stepsAhead  = 2
		longest     = 0.3
	)
	if len(t) < trailLength {
		return nil
	}
	latest := t[0].x
	newer, older := along(latest, -1, t[1].x), along(t[1].x, -1, t[2].x)
	var newSquare, oldSquare, product float64
	for i := range newer {
		u, v := newer[i]/scale(latest, i), older[i]/scale(latest, i)
		newSquare += u * u
		oldSquare += v * v
		product += u * v
	}
	newLength, oldLength := math.Sqrt(newSquare), math.Sqrt(oldSquare)
	if product < leastCosine*newLength*oldLength || newLength < leastRatio*oldLength {
		return nil
	}
	// Newton's form of the parabola, with the length along the trail as its parameter.
	distance := min(stepsAhead*newLength, longest)
	bend := distance * (distance + newLength) / (newLength + oldLength)
	return along(along(latest, (distance+bend)/newLength, newer), -bend/oldLength, older)
}
