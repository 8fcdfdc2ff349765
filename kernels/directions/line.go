package directions

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pincer/pincer/kernels/deal"
)

// A line is the points through + t·w, and the search for the lowest.
type line struct {
	*solver
	through    point
	w          []float64
	from, step float64 // where to look first
	slack      float64
	glance     bool // take just the slope, and leave the curvature to the first line

	samples     []sample // by t
	t           float64  // of the minimum
	curvature   float64  // f″ there, or 0
	slope, bend float64  // of f, between the first samples
	trouble     End
	best        point
}

// A sample has f at t, or for equations its slope. That is +Inf at a bad point.
type sample struct {
	t, y float64
	point
}

// minimum returns the point that was found, which may not have been evaluated.
func (l *line) minimum() point {
	if at := slices.IndexFunc(l.samples, func(s sample) bool { return s.t == l.t }); at >= 0 && l.samples[at].numbers != nil {
		return l.samples[at].point
	}
	return point{x: along(l.through.x, l.t, l.w)}
}

// lead returns how much further on a parallel line's minimum is than the first's,
// or 0 if that is not known.
func (l *line) lead(first *line) (lead float64) {
	switch {
	case !l.glance && l.trouble == Minimum && first.trouble == Minimum:
		lead = l.t - first.t
	case l.glance && l.Predictor && l.Equations:
		lead = -l.slope / first.curvature
	case l.glance && l.Predictor:
		lead = l.step/2 - l.slope/first.curvature
	case l.glance && first.bend > 0:
		lead = (first.slope - l.slope) / first.bend
	case l.glance:
		lead = (first.slope - l.slope) / first.curvature
	}
	if math.IsNaN(lead - lead) {
		return 0
	}
	return lead
}

// look adds samples, and reports whether the run goes on.
func (l *line) look(ask deal.Ask, ts ...float64) bool {
	var points [][]float64
	for _, t := range ts {
		if t == 0 && l.through.numbers != nil {
			l.add(0, l.through)
		} else {
			ts[len(points)], points = t, append(points, along(l.through.x, t, l.w))
		}
	}
	if points == nil {
		return true
	}
	values := ask(points...)
	for i, numbers := range values {
		l.add(ts[i], point{points[i], numbers})
	}
	return values != nil
}

func (l *line) add(t float64, p point) {
	s := sample{t, l.merit(p.numbers), p}
	if s.y < l.merit(l.best.numbers) {
		l.best = p
	}
	if l.Equations && p.numbers != nil {
		s.y = floats.Dot(p.numbers, l.w)
	}
	at, _ := slices.BinarySearchFunc(l.samples, t, func(s sample, t float64) int { return cmp.Compare(s.t, t) })
	l.samples = slices.Insert(l.samples, at, s)
}

// A parabola has its vertex at t, where it is y.
type parabola struct{ t, y, curvature float64 }

// fit returns the parabola through three samples.
func fit(s []sample) (p parabola, convex bool) {
	slope := (s[1].y - s[0].y) / (s[1].t - s[0].t)
	curvature := 2 * ((s[2].y-s[1].y)/(s[2].t-s[1].t) - slope) / (s[2].t - s[0].t)
	p = parabola{t: (s[0].t+s[1].t)/2 - slope/curvature, curvature: curvature}
	p.y = s[1].y - curvature/2*(s[1].t-p.t)*(s[1].t-p.t)
	return p, curvature > 0 && !math.IsNaN(p.y-p.y)
}

// The limits of a search.
const (
	mostSamples = 150
	farthest    = 1e100 // a coordinate or a fall of f beyond this means that there is no minimum
)

func (l *line) search(ask deal.Ask) {
	if l.t = l.from; l.Equations {
		l.findRoot(ask)
		return
	}
	first := []float64{l.from, l.from + l.step, l.from - l.step}
	if l.glance {
		first = first[:2]
	}
	if !l.look(ask, first...) {
		return
	}
	last := len(l.samples) - 1
	if l.slope = (l.samples[last].y - l.samples[last-1].y) / l.step; l.glance {
		return
	}
	// A vertex near its samples needs no second look, unless f is far from a parabola there.
	p, convex := fit(l.samples)
	if l.bend = p.curvature; convex && (l.Parabola || l.slack > 0 && math.Abs(p.t-l.from) <= 2*l.step && p.curvature*l.step*l.step <= trust*l.slack) {
		l.t, l.curvature = p.t, p.curvature
		return
	}
	for {
		next, done := l.next(p, convex)
		if done || !l.look(ask, next) {
			return
		}
		p, convex = fit(l.around(l.lowest()))
	}
}

// trust is the most f″·step² at which a first parabola is believed, in slacks.
const trust = 1000

func (l *line) lowest() (best int) {
	for i, s := range l.samples {
		if b := l.samples[best]; s.y < b.y || s.y == b.y && math.Abs(s.t-l.from) < math.Abs(b.t-l.from) {
			best = i
		}
	}
	return best
}

// around returns a sample with the two that are nearest to it.
func (l *line) around(at int) []sample {
	lo, hi, s := at, at, l.samples
	for hi-lo < 2 {
		if lo > 0 && (hi == len(s)-1 || s[at].t-s[lo-1].t < s[hi+1].t-s[at].t) {
			lo--
		} else {
			hi++
		}
	}
	return s[lo : hi+1]
}

// next returns where to look, given the parabola near the lowest sample.
func (l *line) next(p parabola, convex bool) (t float64, done bool) {
	at := l.lowest()
	s, b := l.samples, l.samples[at]
	blur := 4 * noise(b.y)
	// The bracket is the nearest samples that are clearly higher.
	lo, hi := at, at
	for lo >= 0 && s[lo].y <= b.y+blur {
		lo--
	}
	for hi < len(s) && s[hi].y <= b.y+blur {
		hi++
	}
	switch l.t = b.t; {
	case math.IsInf(b.y, 1): // all are bad: the line is given up
		l.trouble = Edge
		return 0, true
	case b.y < -farthest || floats.Norm(b.x, math.Inf(1)) > farthest:
		l.trouble = Unbounded
		return 0, true
	case convex && len(s) > 3 && l.slack > 0 && b.y-p.y <= l.slack && p.curvature*l.gap(at, p.t) <= trust*l.slack:
		l.t, l.curvature = p.t, p.curvature
		return 0, true
	case lo < 0 || hi == len(s):
		return l.outward(at, lo < 0, hi == len(s), p, convex)
	}
	left, right := s[lo], s[hi]
	wide, wideConvex := fit([]sample{left, b, right})
	if hi-lo > 2 || !convex || p.t <= left.t || p.t >= right.t {
		p, convex = wide, wideConvex
	}
	// A convex f cannot fall further than the chords to the bracket allow.
	room := max((left.y-b.y)*(right.t-b.t)/(b.t-left.t), (right.y-b.y)*(b.t-left.t)/(right.t-b.t))
	slack, narrow := max(l.slack, 64*blur), right.t-left.t <= 0x1p-44*max(math.Abs(b.t), l.step)
	if convex {
		l.curvature = p.curvature
	}
	if room <= slack || narrow || hi-lo > 4 || len(s) > mostSamples || convex && b.y-p.y <= slack && l.slack > 0 && len(s) > 3 && math.Abs(wide.t-p.t) < (right.t-left.t)/4 {
		if math.IsInf(left.y+right.y, 1) {
			l.trouble = Edge
		} else if convex && !narrow {
			l.t = p.t
		}
		return 0, true
	}
	return l.inward(left, b, right, p, convex, slack), false
}

// gap is the square of how far t is from the sample beside the lowest.
func (l *line) gap(at int, t float64) (gap float64) {
	for _, s := range l.around(at) {
		gap = max(gap, (s.t-t)*(s.t-t))
	}
	return gap
}

// inward returns a point within a bracket: the vertex, but not where it would tell
// nothing new, nor time after time on one side.
func (l *line) inward(left, b, right sample, p parabola, convex bool, slack float64) float64 {
	const golden = 0.381966
	far := left.t - b.t
	if right.t-b.t > -far {
		far = right.t - b.t
	}
	if !convex || len(l.samples) > 6 && len(l.samples)%3 == 0 {
		return b.t + golden*far
	}
	if least := min(math.Sqrt(slack/p.curvature), math.Abs(far)/2); math.Abs(p.t-b.t) < least {
		return b.t + math.Copysign(least, far)
	}
	return p.t
}

// outward returns a point beyond the samples, on a side where f has not yet risen.
func (l *line) outward(at int, openLeft, openRight bool, p parabola, convex bool) (t float64, done bool) {
	s := l.samples
	first, last := s[0], s[len(s)-1]
	span, flat := last.t-first.t, at > 0 && at < len(s)-1 || openLeft && openRight && len(s) > 2
	edge, sign := last, 1.0
	if openLeft && (!openRight || len(s)%2 == 0) {
		edge, sign = first, -1
	}
	if flat = flat || s[min(max(at-int(sign), 0), len(s)-1)].y <= s[at].y+4*noise(s[at].y); flat {
		// Look until a variable has changed a thousand times over.
		for i, w := range l.w {
			if math.Abs(w)*span > 1e3*max(l.scale(l.through.x, i), 1) || len(s) > mostSamples {
				l.trouble = Plateau
				return 0, true
			}
		}
		return edge.t + sign*10*span, false
	}
	reach := min(growth*math.Pow(2, float64(max(len(s)-8, 0))), 1e6) * span
	if beyond := sign * (p.t - edge.t); convex && beyond > 0 {
		return edge.t + sign*min(max(beyond, span/4), stride*reach), false
	} else if convex && len(s) < 4 && p.t > first.t && p.t < last.t && p.t != s[1].t {
		return p.t, false
	} else if convex {
		reach = math.Abs(edge.t - s[at-int(sign)].t)
	}
	return edge.t + sign*reach, false
}

// How much further a search looks when f is not convex, in spans, and how much more when it is.
const (
	growth = 2
	stride = 10
)
