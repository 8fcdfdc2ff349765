package adapt

import (
	"fmt"
	"math"
	"slices"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/pde/model"
	"github.com/pincer/pincer/kernels/internal/pde/patch"
	"github.com/pincer/pincer/kernels/interval"
)

const (
	partsPerSegment = 4 // of the boxes on which constants are tested
	mostLimitSteps  = 120
	// A step this much shorter than the scale has found the edge of a formula's domain.
	edgeStep = 1e-13
	// Beyond a limit, formulas are taken as they are for up to this part of the scale, for splines overshoot.
	overshoot = 0.25
)

// limits are constants between which a solution is expected: a subsolution and a supersolution.
type limits struct {
	constant interval.Interval // an end that was not found is infinite
	// clamp has the ends at which a formula stops being defined or Lipschitz, as √u does at 0.
	clamp interval.Interval
	// regular is where Newton's method may take the formulas.
	regular interval.Interval
	starts  []float64 // constants for it, the most promising first
	scale   float64
	// noGuess is what to say if Newton's method fails.
	noGuess string
}

// A condition is a formula in x and u on the boxes of a piece.
type condition struct {
	formula *expr.Node
	boxes   []model.Box
}

func (c condition) holds(u interval.Interval, test func(interval.Interval) bool) bool {
	for i := range c.boxes {
		c.boxes[i][grid.U] = u
	}
	return !slices.ContainsFunc(model.Plainly(c.formula, c.boxes), func(x interval.Interval) bool { return !test(x) })
}

// A survey has the formulas that decide whether a constant is a limit.
type survey struct {
	inflows      []condition // −f and g
	laws, slopes []condition // k where it has u, and the derivatives by u of all
	values       interval.Interval
}

func newSurvey(l *patch.Layout) *survey {
	s := &survey{values: interval.Empty()}
	add := func(list *[]condition, n *expr.Node, boxes []model.Box) {
		*list = append(*list, condition{n, boxes})
		if n.Has(grid.U) {
			s.slopes = append(s.slopes, condition{expr.Derivative(n, grid.U), boxes})
		}
	}
	for _, p := range l.Patches {
		add(&s.inflows, expr.Neg(p.F), boxesOf(l, p))
		if p.K.Has(grid.U) {
			add(&s.laws, p.K, boxesOf(l, p))
		}
	}
	for _, f := range l.Faces {
		switch {
		case f.Inflow != nil:
			add(&s.inflows, f.Inflow, boxesOf(l, f.Patch))
		case f.Value != nil:
			for _, value := range model.Plainly(f.Value, boxesOf(l, f.Patch)) {
				if value.IsBounded() {
					s.values = s.values.Hull(value)
				}
			}
		}
	}
	return s
}

func boxesOf(l *patch.Layout, p *patch.Patch) []model.Box {
	boxes := []model.Box{{}}
	for axis := range l.Dim {
		from, to := l.Breaks[axis][p.Segment[axis]].Value.Lo, l.Breaks[axis][p.Segment[axis]+1].Value.Hi
		cut := func(i int) float64 { return min(from+(to-from)*float64(i)/partsPerSegment, to) }
		var parts []model.Box
		for _, box := range boxes {
			for i := range partsPerSegment {
				box[axis] = interval.Interval{Lo: cut(i), Hi: cut(i + 1)}
				parts = append(parts, box)
			}
		}
		boxes = parts
	}
	return boxes
}

func allHold(conditions []condition, u interval.Interval, test func(interval.Interval) bool) bool {
	return !slices.ContainsFunc(conditions, func(c condition) bool { return !c.holds(u, test) })
}

func between(a, b float64) interval.Interval { return interval.Interval{Lo: min(a, b), Hi: max(a, b)} }

// isDefined reports whether the formulas that have u are, with k positive.
func (s *survey) isDefined(u interval.Interval) bool {
	lacksU := func(c condition) bool { return !c.formula.Has(grid.U) }
	isPositive := func(k interval.Interval) bool { return k.Lo > 0 }
	return allHold(slices.DeleteFunc(slices.Clone(s.inflows), lacksU), u, interval.Interval.IsBounded) &&
		allHold(s.laws, u, isPositive)
}

// isLimit reports whether a constant is a subsolution (for direction −1) or a supersolution (for +1).
func (s *survey) isLimit(m, direction float64) bool {
	opposes := func(x interval.Interval) bool { return max(direction*x.Lo, direction*x.Hi) <= 0 }
	return allHold(s.inflows, interval.Point(m), opposes)
}

// walk goes outward from a value, in growing steps, and stops at 0 on its way. It returns the first limit, if it
// finds one, and otherwise the edge of the formulas' domain or an infinity.
func (s *survey) walk(m, direction, scale float64) (end float64, isLimit bool) {
	step, hindered := scale/4, false
	for range mostLimitSteps {
		if s.isLimit(m, direction) {
			return m, true
		}
		next := m + direction*step
		if m*direction < 0 && next*direction > 0 {
			next = 0
		}
		switch {
		case s.slopes == nil:
			return math.Inf(int(direction)), false
		case s.isDefined(between(m, next)):
			m, step = next, 2*step
		case step < edgeStep*max(scale, math.Abs(m)):
			return m, false
		default:
			step, hindered = step/8, true
		}
	}
	if hindered {
		return m, false
	}
	return math.Inf(int(direction)), false
}

// margin returns how far beyond a value the formulas are smooth, with room to spare.
func (s *survey) margin(m, direction, scale float64) float64 {
	for step := 4 * overshoot * scale; step > edgeStep*scale; step /= 4 {
		if u := between(m, m+direction*step); s.isDefined(u) && allHold(s.slopes, u, interval.Interval.IsBounded) {
			return step / 4
		}
	}
	return 0
}

// isSteep reports whether a slope may be unbounded next to a value, on either side.
func (s *survey) isSteep(m, scale float64) bool {
	step := edgeStep * max(scale, math.Abs(m))
	return !allHold(s.slopes, between(m-step, m+step), interval.Interval.IsBounded)
}

func (s *survey) explainNoGuess() string {
	mayBePositive := func(k interval.Interval) bool { return k.Hi > 0 }
	for _, u := range []float64{s.values.Lo, s.values.Hi} {
		if !s.values.IsEmpty() && !allHold(s.laws, interval.Point(u), mayBePositive) {
			return fmt.Sprintf(noLaw, u)
		}
	}
	return noGuess
}

// findLimits searches outward from the Dirichlet values, and from the range of the start if there is one.
func findLimits(l *patch.Layout, start interval.Interval) limits {
	s := newSurvey(l)
	data := s.values.Hull(start)
	if data.IsEmpty() {
		data = interval.Point(0)
		if !s.isDefined(data) {
			data = interval.Point(1)
		}
	}
	found := limits{constant: interval.Entire(), clamp: interval.Entire(), starts: []float64{data.Mid()}, scale: data.Mag()}
	found.noGuess = s.explainNoGuess()
	if found.scale < leastSize {
		found.scale = 1
	}
	side := func(from, direction float64, constant, clamp, regular *float64) {
		end, isLimit := s.walk(from, direction, found.scale)
		*regular = end
		if math.IsInf(end, 0) {
			return
		}
		margin := s.margin(end, direction, max(found.scale, math.Abs(end)))
		*regular += direction * margin
		if isLimit {
			*constant = end
		}
		if isLimit && (margin == 0 || s.isSteep(end, found.scale)) && s.isDefined(interval.Point(end)) {
			*clamp, *regular = end, end
		}
	}
	side(data.Lo, -1, &found.constant.Lo, &found.clamp.Lo, &found.regular.Lo)
	side(data.Hi, 1, &found.constant.Hi, &found.clamp.Hi, &found.regular.Hi)
	if found.constant.IsBounded() && found.constant.Mag() > 0 {
		found.scale = found.constant.Mag()
	}
	// Without given values, the first start is the limit that was searched for: at the other the slopes may all be 0.
	for _, end := range []float64{found.constant.Lo, found.constant.Hi} {
		switch {
		case math.IsInf(end, 0) || slices.Contains(found.starts, end):
		case s.values.IsEmpty() && !data.Contains(end):
			found.starts = slices.Insert(found.starts, 0, end)
		default:
			found.starts = append(found.starts, end)
		}
	}
	return found
}

func (l limits) isClamped() bool { return l.clamp != interval.Entire() }

// tangents returns where the formulas give way to their tangents, for a distance from the clamp's ends.
func (l limits) tangents(distance float64) interval.Interval {
	t := interval.Interval{Lo: max(l.regular.Lo, l.clamp.Lo+distance), Hi: min(l.regular.Hi, l.clamp.Hi-distance)}
	t.Hi = max(t.Lo, t.Hi)
	return t
}
