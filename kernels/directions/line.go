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
	s           *solver
	through     point
	w           []float64
	guess, step float64 // the first samples are at guess and a step from it
	slack       float64 // how far above the minimum the search may end
	slopeOnly   bool    // take just the slope, and borrow the curvature of the first of the parallel lines

	samples []sample // by t
	best    point    // the sample with the least merit
	// The derivatives of f that the first samples give.
	firstSlope, firstCurvature float64

	// What the search has found.
	t         float64 // of the minimum
	curvature float64 // f″ there, or 0
	end       End
}

// A sample has f at t, or for equations its slope w·F. That is +Inf at a bad point.
type sample struct {
	t, y float64
	point
}

// The limits of a search.
const (
	mostSamples = 150
	farthest    = 1e100 // a coordinate or a fall of f beyond this means that there is no minimum
)

func (l *line) search(ask deal.Ask) {
	l.t = l.guess
	if l.s.options.Equations {
		l.findRoot(ask)
	} else {
		l.findMinimum(ask)
	}
}

// minimum returns the point that was found, which may not have been evaluated.
func (l *line) minimum() point {
	at := slices.IndexFunc(l.samples, func(s sample) bool { return s.t == l.t })
	if at >= 0 && l.samples[at].numbers != nil {
		return l.samples[at].point
	}
	return point{x: along(l.through.x, l.t, l.w)}
}

// shiftFrom returns the t of a parallel line's minimum minus that of the first line's, or 0
// if that is not known. With only a slope, it takes f to have the same curvature on both.
func (l *line) shiftFrom(first *line) (shift float64) {
	options := &l.s.options
	switch {
	case !l.slopeOnly:
		if l.end == Minimum && first.end == Minimum {
			shift = l.t - first.t
		}
	case options.Predictor && options.Equations: // the slope is that at the first line's t
		shift = -l.firstSlope / first.curvature
	case options.Predictor: // and here half a step beyond it
		shift = l.step/2 - l.firstSlope/first.curvature
	case first.firstCurvature > 0:
		shift = (first.firstSlope - l.firstSlope) / first.firstCurvature
	default:
		shift = (first.firstSlope - l.firstSlope) / first.curvature
	}
	if !isFinite(shift) {
		return 0
	}
	return shift
}

// sampleAt adds samples, and reports whether the run goes on. It overwrites ts.
func (l *line) sampleAt(ask deal.Ask, ts ...float64) bool {
	var points [][]float64
	unknown := ts[:0]
	for _, t := range ts {
		if t == 0 && l.through.numbers != nil {
			l.add(0, l.through)
			continue
		}
		unknown = append(unknown, t)
		points = append(points, along(l.through.x, t, l.w))
	}
	if points == nil {
		return true
	}
	values := ask(points...)
	for i, numbers := range values {
		l.add(unknown[i], point{points[i], numbers})
	}
	return values != nil
}

func (l *line) add(t float64, p point) {
	s := sample{t, l.s.merit(p.numbers), p}
	if s.y < l.s.merit(l.best.numbers) {
		l.best = p
	}
	if l.s.options.Equations && p.numbers != nil {
		s.y = floats.Dot(p.numbers, l.w)
	}
	at, _ := slices.BinarySearchFunc(l.samples, t, func(s sample, t float64) int { return cmp.Compare(s.t, t) })
	l.samples = slices.Insert(l.samples, at, s)
}

// isSafeguardDue reports whether the next sample should divide the bracket, whatever
// interpolation says: that may shrink it from one side only, and so very slowly.
func (l *line) isSafeguardDue() bool {
	const after, every = 6, 3 // samples
	return len(l.samples) > after && len(l.samples)%every == 0
}

func (s sample) isTooFar() bool { return floats.Norm(s.x, math.Inf(1)) > farthest }
