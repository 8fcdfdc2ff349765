package directions

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pincer/pincer/kernels/deal"
)

// findRoot is the search for equations: the minimum is where the slope w·F is 0.
func (l *line) findRoot(ask deal.Ask) {
	first := []float64{l.from, l.from + l.step}
	if l.glance {
		first = first[:1]
	}
	if !l.look(ask, first...) {
		return
	}
	if l.slope = l.samples[0].y; l.glance {
		return
	}
	l.bend = (l.samples[1].y - l.slope) / l.step
	for going := true; going; {
		s := l.samples
		at := l.nearestToZero()
		b := s[at]
		if l.t = b.t; b.numbers == nil || floats.Norm(b.x, math.Inf(1)) > farthest || len(s) > mostSamples {
			l.trouble = NoRoot
			return
		}
		other := s[max(at-1, 0)]
		if at == 0 || at+1 < len(s) && math.Abs(s[at+1].y) < math.Abs(other.y) {
			other = s[at+1]
		}
		l.curvature = (other.y - b.y) / (other.t - b.t)
		move := -b.y / l.curvature
		rising := l.curvature > 0 && !math.IsInf(l.curvature, 1)
		near := max(0x1p-48*math.Abs(b.t), 1e-13*l.step)
		if l.slack > 0 {
			near = max(near, min(math.Sqrt(l.slack/l.curvature), l.step))
		}
		if rising && (l.Parabola || math.Abs(move) <= near) || b.y == 0 {
			if l.curvature = max(l.curvature, 0); rising {
				l.t += move
			}
			return
		}
		next, ok := l.safeRoot(b, move, rising)
		if !ok {
			l.curvature = 0
			return
		}
		going = l.look(ask, next)
	}
}

// nearestToZero returns the sample with the least slope.
func (l *line) nearestToZero() (best int) {
	for i, s := range l.samples {
		if math.Abs(s.y) < math.Abs(l.samples[best].y) {
			best = i
		}
	}
	return best
}

// safeRoot keeps a secant step between the samples on both sides of the root, or
// widens the search if there are none. It reports false if no room is left.
func (l *line) safeRoot(b sample, move float64, rising bool) (t float64, ok bool) {
	s, sign := l.samples, -math.Copysign(1, b.y)
	if sign < 0 {
		s = slices.Clone(s)
		slices.Reverse(s)
	}
	// Going downhill from b, the first sample that is past the root or bad.
	past := slices.IndexFunc(s, func(s sample) bool { return sign*s.t > sign*b.t && (s.numbers == nil || sign*s.y > 0) })
	span := max(math.Abs(s[len(s)-1].t-s[0].t), l.step)
	if past < 0 {
		if edge := s[len(s)-1].t; rising && sign*(b.t+move-edge) > 0 {
			return b.t + sign*min(math.Abs(move), 1e3*span), true
		}
		return s[len(s)-1].t + sign*float64(len(s))*span, true
	}
	lo, hi := min(s[past-1].t, s[past].t), max(s[past-1].t, s[past].t)
	if t = b.t + move; !rising || t <= lo || t >= hi || len(s) > 6 && len(s)%3 == 0 {
		t = lo/2 + hi/2
	}
	return t, t > lo && t < hi
}
