package directions

import (
	"math"

	"github.com/pincer/pincer/kernels/deal"
)

// findMinimum is the line search: successive parabolic interpolation, which expands until
// it has a bracket and is then safeguarded by golden sections, much as Brent's is.
func (l *line) findMinimum(ask deal.Ask) {
	first := []float64{l.guess, l.guess + l.step, l.guess - l.step}
	if l.slopeOnly {
		first = first[:2]
	}
	if !l.sampleAt(ask, first...) {
		return
	}
	last := len(l.samples) - 1
	l.firstSlope = (l.samples[last].y - l.samples[last-1].y) / l.step
	if l.slopeOnly {
		return
	}

	// A vertex near its samples needs no second look, unless f is far from a parabola there.
	p := fitParabola(l.samples)
	l.firstCurvature = p.curvature
	isNear := math.Abs(p.t-l.guess) <= 2*l.step && p.curvature*l.step*l.step <= trustedRise*l.slack
	if p.convex && (l.s.options.Parabola || l.slack > 0 && isNear) {
		l.t, l.curvature = p.t, p.curvature
		return
	}
	for {
		t, done := l.nextSample(p)
		if done || !l.sampleAt(ask, t) {
			return
		}
		p = fitParabola(l.threeAround(l.lowest()))
	}
}

// trustedRise is the most f″·distance², in slacks, between a parabola's vertex and its
// samples at which the vertex is believed without a value there.
const trustedRise = 1000

// A parabola has its vertex at t, where it is y.
type parabola struct {
	t, y, curvature float64
	convex          bool // and finite: the vertex is a minimum
}

// fitParabola returns the parabola through three samples.
func fitParabola(s []sample) parabola {
	slope := (s[1].y - s[0].y) / (s[1].t - s[0].t)
	curvature := 2 * ((s[2].y-s[1].y)/(s[2].t-s[1].t) - slope) / (s[2].t - s[0].t)
	t := (s[0].t+s[1].t)/2 - slope/curvature
	y := s[1].y - curvature/2*(s[1].t-t)*(s[1].t-t)
	return parabola{t: t, y: y, curvature: curvature, convex: curvature > 0 && isFinite(y)}
}

// lowest returns the index of the lowest sample, and of equal ones that nearest to the guess.
func (l *line) lowest() (best int) {
	for i, s := range l.samples {
		if b := l.samples[best]; s.y < b.y || s.y == b.y && math.Abs(s.t-l.guess) < math.Abs(b.t-l.guess) {
			best = i
		}
	}
	return best
}

// threeAround returns a sample with the two that are nearest to it.
func (l *line) threeAround(at int) []sample {
	s := l.samples
	lo, hi := at, at
	for hi-lo < 2 {
		if lo > 0 && (hi == len(s)-1 || s[at].t-s[lo-1].t < s[hi+1].t-s[at].t) {
			lo--
		} else {
			hi++
		}
	}
	return s[lo : hi+1]
}

// A bracket has the indices of the lowest sample, and of the nearest on each side that is
// clearly higher. Where there is none, the index is just outside the samples.
type bracket struct{ lo, at, hi int }

func (l *line) bracket() bracket {
	s, at := l.samples, l.lowest()
	level := s[at].y + tieWidth(s[at].y)
	b := bracket{at, at, at}
	for b.lo >= 0 && s[b.lo].y <= level {
		b.lo--
	}
	for b.hi < len(s) && s[b.hi].y <= level {
		b.hi++
	}
	return b
}

// ties counts the samples inside the bracket, which rounding does not let one tell apart.
func (b bracket) ties() int { return b.hi - b.lo - 1 }

// nextSample returns where to look, given the parabola near the lowest sample, or ends the search.
func (l *line) nextSample(p parabola) (t float64, done bool) {
	b := l.bracket()
	lowest := l.samples[b.at]
	l.t = lowest.t
	switch {
	case math.IsInf(lowest.y, 1): // all samples are bad points
		l.end = Edge
	case lowest.y < -farthest || lowest.isTooFar():
		l.end = Unbounded
	case l.promisesLittle(p, lowest, l.slack) && p.curvature*l.squaredReach(b.at, p.t) <= trustedRise*l.slack:
		l.t, l.curvature = p.t, p.curvature
	case b.lo < 0 || b.hi == len(l.samples):
		return l.expand(b, p)
	default:
		return l.shrink(b, p)
	}
	return 0, true
}

// promisesLittle reports whether a search that may be inexact, and is past its first three
// samples, has a parabola whose vertex is within the slack of the lowest.
func (l *line) promisesLittle(p parabola, lowest sample, slack float64) bool {
	return l.slack > 0 && len(l.samples) > 3 && p.convex && lowest.y-p.y <= slack
}

// squaredReach is the square of the greatest distance from t to the three samples around one.
func (l *line) squaredReach(at int, t float64) (square float64) {
	for _, s := range l.threeAround(at) {
		square = max(square, (s.t-t)*(s.t-t))
	}
	return square
}

// shrink returns a point within a bracket, or ends the search.
func (l *line) shrink(b bracket, p parabola) (t float64, done bool) {
	const (
		leastSlack = 64      // in tie widths
		leastWidth = 0x1p-44 // of a bracket, relative to t
		mostTies   = 3       // with more, f is flat to rounding
	)
	left, lowest, right := l.samples[b.lo], l.samples[b.at], l.samples[b.hi]
	wide := fitParabola([]sample{left, lowest, right})
	if b.ties() > 1 || !p.convex || p.t <= left.t || p.t >= right.t {
		p = wide
	}
	if p.convex {
		l.curvature = p.curvature
	}

	// A convex f cannot fall further than the chords to the bracket allow.
	toLeft, toRight, width := lowest.t-left.t, right.t-lowest.t, right.t-left.t
	greatestFall := max((left.y-lowest.y)*toRight/toLeft, (right.y-lowest.y)*toLeft/toRight)
	slack := max(l.slack, leastSlack*tieWidth(lowest.y))
	collapsed := width <= leastWidth*max(math.Abs(lowest.t), l.step)
	verticesAgree := math.Abs(wide.t-p.t) < width/4
	found := greatestFall <= slack || verticesAgree && l.promisesLittle(p, lowest, slack)
	exhausted := collapsed || b.ties() > mostTies || len(l.samples) > mostSamples
	switch {
	case !found && !exhausted:
		return l.interpolate(left, lowest, right, p, slack), false
	case math.IsInf(left.y+right.y, 1):
		l.end = Edge
	case p.convex && !collapsed:
		l.t = p.t
	}
	return 0, true
}

// interpolate returns the vertex, moved away from the lowest sample if it would tell nothing
// new there; or as a safeguard the golden section of the bracket's longer side.
func (l *line) interpolate(left, lowest, right sample, p parabola, slack float64) float64 {
	const goldenSection = 0.381966
	longer := left.t - lowest.t
	if right.t-lowest.t > -longer {
		longer = right.t - lowest.t
	}
	if !p.convex || l.isSafeguardDue() {
		return lowest.t + goldenSection*longer
	}
	if least := min(math.Sqrt(slack/p.curvature), math.Abs(longer)/2); math.Abs(p.t-lowest.t) < least {
		return lowest.t + math.Copysign(least, longer)
	}
	return p.t
}

// How far beyond its samples a search looks, relative to their span.
const (
	firstGrowth   = 2 // where f is not convex; it doubles with each sample after patientFor
	patientFor    = 8
	mostGrowth    = 1e6
	towardVertex  = 10 // times as far, if a parabola's vertex is there
	plateauGrowth = 10 // where f does not change
)

// expand returns a point beyond the samples, on a side where f has not yet risen, or ends the search.
func (l *line) expand(b bracket, p parabola) (t float64, done bool) {
	s := l.samples
	first, last := s[0], s[len(s)-1]
	span := last.t - first.t
	openLeft, openRight := b.lo < 0, b.hi == len(s)
	edge, sign := last, 1.0
	if openLeft && (!openRight || len(s)%2 == 0) { // if both sides are open, they take turns
		edge, sign = first, -1
	}

	lowest, inner := s[b.at], s[min(max(b.at-int(sign), 0), len(s)-1)]
	isInterior := b.at > 0 && b.at < len(s)-1
	if isInterior || openLeft && openRight && len(s) > 2 || inner.y <= lowest.y+tieWidth(lowest.y) {
		// The samples at the open end are level.
		if l.isPlateau(span) {
			l.end = Plateau
			return 0, true
		}
		return edge.t + sign*plateauGrowth*span, false
	}

	reach := min(firstGrowth*math.Pow(2, float64(max(len(s)-patientFor, 0))), mostGrowth) * span
	beyond := sign * (p.t - edge.t)
	switch {
	case !p.convex:
		return edge.t + sign*reach, false
	case beyond > 0:
		return edge.t + sign*min(max(beyond, span/4), towardVertex*reach), false
	case len(s) <= 3 && p.t > first.t && p.t < last.t && p.t != s[1].t:
		return p.t, false
	}
	return edge.t + sign*math.Abs(edge.t-inner.t), false
}

// isPlateau reports whether level samples over a span are enough to give up on the line.
func (l *line) isPlateau(span float64) bool {
	const farEnough = 1e3 // the change of some variable, in its own scale or in units of 1
	for i, w := range l.w {
		if math.Abs(w)*span > farEnough*max(l.s.scale(l.through.x, i), 1) {
			return true
		}
	}
	return len(l.samples) > mostSamples
}
