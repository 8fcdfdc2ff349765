package directions

import (
	"math"
	"slices"

	"github.com/pincer/pincer/kernels/deal"
)

// findRoot is the line search for equations: the minimum is where the slope w·F is 0.
// It is the secant method, safeguarded by bisection.
func (l *line) findRoot(ask deal.Ask) {
	first := []float64{l.guess, l.guess + l.step}
	if l.slopeOnly {
		first = first[:1]
	}
	if !l.sampleAt(ask, first...) {
		return
	}
	l.firstSlope = l.samples[0].y
	if l.slopeOnly {
		return
	}
	l.firstCurvature = (l.samples[1].y - l.firstSlope) / l.step
	for {
		t, done := l.nextSecantSample()
		if done || !l.sampleAt(ask, t) {
			return
		}
	}
}

// nextSecantSample returns where to look, or ends the search.
func (l *line) nextSecantSample() (t float64, done bool) {
	best, neighbour := l.nearestToZero()
	l.t = best.t
	if best.numbers == nil || best.isTooFar() || len(l.samples) > mostSamples {
		l.end = NoRoot
		return 0, true
	}
	l.curvature = (neighbour.y - best.y) / (neighbour.t - best.t)
	move := -best.y / l.curvature
	rising := l.curvature > 0 && !math.IsInf(l.curvature, 1)
	if rising && (l.s.options.Parabola || math.Abs(move) <= l.negligibleMove()) || best.y == 0 {
		l.curvature = max(l.curvature, 0)
		if rising {
			l.t += move
		}
		return 0, true
	}
	t, ok := l.safeguardSecant(best, move, rising)
	if !ok {
		l.curvature = 0
	}
	return t, !ok
}

// negligibleMove is the secant step up to which its end needs no value: it is lost in
// rounding, or gains less than the slack.
func (l *line) negligibleMove() float64 {
	const ofT, ofStep = 0x1p-48, 1e-13
	move := max(ofT*math.Abs(l.t), ofStep*l.step)
	if l.slack > 0 {
		return max(move, min(math.Sqrt(l.slack/l.curvature), l.step))
	}
	return move
}

// nearestToZero returns the sample with the least slope, and the better of its neighbours.
func (l *line) nearestToZero() (best, neighbour sample) {
	s, at := l.samples, 0
	for i := range s {
		if math.Abs(s[i].y) < math.Abs(s[at].y) {
			at = i
		}
	}
	if at == 0 || at+1 < len(s) && math.Abs(s[at+1].y) < math.Abs(s[at-1].y) {
		return s[at], s[at+1]
	}
	return s[at], s[at-1]
}

// safeguardSecant keeps a secant step between the samples on both sides of the root, or
// widens the search if there are none. It reports false if no double is left between them.
func (l *line) safeguardSecant(best sample, move float64, rising bool) (t float64, ok bool) {
	const longestMove = 1e3 // in spans of the samples

	// Put the samples in the order of going downhill from the best.
	s, sign := l.samples, -math.Copysign(1, best.y)
	if sign < 0 {
		s = slices.Clone(s)
		slices.Reverse(s)
	}
	past := slices.IndexFunc(s, func(s sample) bool { // the first that is past the root, or bad
		return sign*s.t > sign*best.t && (s.numbers == nil || sign*s.y > 0)
	})
	if past < 0 {
		edge := s[len(s)-1].t
		span := max(math.Abs(edge-s[0].t), l.step)
		if rising && sign*(best.t+move-edge) > 0 {
			return best.t + sign*min(math.Abs(move), longestMove*span), true
		}
		return edge + sign*float64(len(s))*span, true
	}
	lo, hi := min(s[past-1].t, s[past].t), max(s[past-1].t, s[past].t)
	t = best.t + move
	if !rising || t <= lo || t >= hi || l.isSafeguardDue() {
		t = lo/2 + hi/2
	}
	return t, t > lo && t < hi
}
