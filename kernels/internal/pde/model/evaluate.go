package model

import (
	"math"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
	"github.com/pincer/pincer/kernels/interval"
)

// An evaluation encloses a formula on the batches of one region.
type evaluation struct {
	*Formula
	work  *workspace
	batch *spline.Batch

	atNodes  map[expr.Var]vector.Span // every variable's values
	overBox  map[expr.Var]vector.Span // and its range in each lane; that of a source only once it is fitted
	sourceOf []*interpolant
	fitted   []bool
	whole    *interpolant

	values     vector.Span
	jets       [][nodes]vector.Span // by source
	halfLength vector.Span
	rest, part vector.Span
	rising     []interval.Interval // the slopes by the parameters, lane by lane
}

func newEvaluation(f *Formula, r spline.Region) *evaluation {
	axes := 0
	for _, s := range r.Strips {
		if s.Nodes > 1 {
			axes++
		}
	}
	w := newWorkspace(axes)
	e := &evaluation{
		Formula: f, work: w, atNodes: map[expr.Var]vector.Span{}, overBox: map[expr.Var]vector.Span{},
		sourceOf: make([]*interpolant, len(f.sources)), fitted: make([]bool, len(f.sources)), whole: w.newInterpolant(),
		values: spline.NewSpan(w.size), jets: make([][nodes]vector.Span, len(f.sources)),
		halfLength: spline.NewSpan(lanes), rest: spline.NewSpan(lanes), part: spline.NewSpan(lanes),
		rising: make([]interval.Interval, lanes*len(f.parameters)),
	}
	allocate := func(v expr.Var) { e.atNodes[v], e.overBox[v] = spline.NewSpan(w.size), spline.NewSpan(lanes) }
	for _, s := range r.Strips {
		if v := grid.X + expr.Var(s.Axis); f.node.Has(v) {
			allocate(v)
		}
	}
	for _, p := range f.parameters {
		allocate(p.Var)
	}
	return e
}

func (e *evaluation) start(b *spline.Batch) {
	e.batch = b
	clear(e.fitted)
	for i, v := range e.sources {
		e.atNodes[v] = b.Values[i]
	}
	for position, s := range b.Strips {
		if v := grid.X + expr.Var(s.Axis); e.node.Has(v) {
			b.Places(e.atNodes[v], position)
			e.perLane(e.overBox[v], position, s.Extent)
		}
	}
}

// perLane stores something of each lane's window in one of the batch's strips.
func (e *evaluation) perLane(dst vector.Span, position int, of func(window int) interval.Interval) {
	if position > 0 {
		dst.Fill(of(e.batch.Window(position, 0)))
		return
	}
	for lane := range lanes {
		dst.Set(lane, of(e.batch.Window(0, lane)))
	}
}

// source returns the interpolant of one, which is the source itself, as that is a polynomial.
func (e *evaluation) source(i int) *interpolant {
	if e.sourceOf[i] == nil {
		e.sourceOf[i] = e.work.newInterpolant()
		e.overBox[e.sources[i]] = e.sourceOf[i].bounds
		for j := 1; j < nodes; j++ {
			e.jets[i][j] = spline.NewSpan(lanes)
		}
	}
	if !e.fitted[i] {
		e.sourceOf[i].fit(e.batch.Values[i])
		e.fitted[i] = true
	}
	return e.sourceOf[i]
}

// runOverBoxes evaluates a program in plain intervals.
func (e *evaluation) runOverBoxes(p *program) {
	for i, v := range e.sources {
		if p.reads(v) {
			e.source(i)
		}
	}
	for v, span := range e.overBox {
		*p.Input(v) = span
	}
	p.Run(lanes)
}

func (e *evaluation) enclose(ends Ends) [lanes]Enclosure {
	if e.parameters == nil {
		return e.model()
	}
	var result [lanes]Enclosure
	for lane := range result {
		result[lane] = Enclosure{interval.Entire(), interval.Entire()}
	}
	if ends&Lower != 0 {
		e.chooseParameters(Lower)
		for lane, least := range e.model() {
			result[lane].Range.Lo, result[lane].Mean.Lo = least.Range.Lo, least.Mean.Lo
		}
	}
	if ends&Upper != 0 {
		e.chooseParameters(Upper)
		for lane, most := range e.model() {
			result[lane].Range.Hi, result[lane].Mean.Hi = most.Range.Hi, most.Mean.Hi
		}
	}
	return result
}

// chooseParameters puts each at the end where the formula is least or greatest, on the boxes where the formula is
// monotone in it for all values that the others have left.
func (e *evaluation) chooseParameters(end Ends) {
	for _, p := range e.parameters {
		e.overBox[p.Var].Fill(p.Constant.Value)
	}
	for again := true; again; {
		pinned, open := e.pin(end)
		again = pinned && open
	}
	for _, p := range e.parameters {
		e.atNodes[p.Var].Cut(0, lanes).Copy(e.overBox[p.Var])
		spline.Repeat(e.atNodes[p.Var])
	}
}

// pin is one pass of that. It reports whether it has put some range at an end, and whether it has left some open.
func (e *evaluation) pin(end Ends) (pinned, open bool) {
	e.runOverBoxes(e.slopes)
	for i := range e.rising {
		e.rising[i] = orEntire(e.slopes.Output(i / lanes).At(i % lanes))
	}
	for i, p := range e.parameters {
		for lane := range lanes {
			value, slope := e.overBox[p.Var].At(lane), e.rising[i*lanes+lane]
			switch {
			case value.IsPoint() || !value.IsBounded():
			case slope.Lo < 0 && slope.Hi > 0:
				open = true
			case (slope.Lo >= 0) == (end == Lower):
				value.Hi, pinned = value.Lo, true
			default:
				value.Lo, pinned = value.Hi, true
			}
			e.overBox[p.Var].Set(lane, value)
		}
	}
	return pinned, open
}

// model encloses the formula by its interpolant and the rest.
func (e *evaluation) model() (result [lanes]Enclosure) {
	program := e.Formula.whole
	for first := 0; first < e.work.size; first += chunk {
		n := min(chunk, e.work.size-first)
		for v, span := range e.atNodes {
			*program.Input(v) = span.Cut(first, n)
		}
		program.Run(n)
		e.values.Cut(first, n).Copy(program.Output(0))
	}
	e.whole.fit(e.values)
	e.boundRest()
	e.whole.mean(e.part)
	vector.Add(e.part, e.part, e.rest)
	ranges := e.values.Cut(0, lanes)
	vector.Add(ranges, e.whole.bounds, e.rest)

	ranPlainly := false
	for lane := range e.batch.Boxes {
		r := Enclosure{orEntire(ranges.At(lane)), orEntire(e.part.At(lane))}
		// Plain intervals can only do better where the rest is the larger part.
		if e.work.axes > 0 && !(e.rest.Hi()[lane] <= e.whole.bounds.At(lane).Width()) {
			if !ranPlainly {
				e.runOverBoxes(program)
				ranPlainly = true
			}
			plain := orEntire(program.Output(0).At(lane))
			r = Enclosure{r.Range.Intersect(plain), r.Mean.Intersect(plain)}
		}
		result[lane] = r
	}
	return result
}

// orEntire returns the whole line for a lane that is undefined, or in which both ends have overflowed.
func orEntire(x interval.Interval) interval.Interval {
	if x.Lo <= x.Hi && x.Lo <= math.MaxFloat64 && x.Hi >= -math.MaxFloat64 {
		return x
	}
	return interval.Entire()
}

// boundRest stores in rest the error of interpolation.
func (e *evaluation) boundRest() {
	e.rest.Fill(interval.Point(0))
	extended := 0
	for position, s := range e.batch.Strips {
		if s.Nodes == 1 {
			continue
		}
		for _, p := range e.remainder(s.Axis) {
			e.expand(p, position, extended)
			e.leastBound(p)
			vector.AddScaled(e.rest, e.part, interval.Point(lebesgue).PowInt(extended), e.rest)
		}
		extended++
	}
}

// expand encloses the Taylor coefficients along one of the batch's strips, which is the given one of those that extend.
func (e *evaluation) expand(p *program, position, extended int) {
	strip := e.batch.Strips[position]
	if x := grid.X + expr.Var(strip.Axis); p.reads(x) {
		e.perLane(e.halfLength, position, strip.Length)
		vector.Scale(e.halfLength, e.halfLength, interval.Point(0.5), interval.Interval{})
		*p.Input(jetVar(x, 1)) = e.halfLength
	}
	for i, v := range e.sources {
		if !p.reads(v) {
			continue
		}
		e.source(i).jet(&e.jets[i], extended)
		for j := 1; j < nodes; j++ {
			*p.Input(jetVar(v, j)) = e.jets[i][j]
		}
	}
	e.runOverBoxes(p)
}

// leastBound stores in part the least of the bounds on the error along one axis, among the orders that are defined.
func (e *evaluation) leastBound(p *program) {
	e.part.Fill(interval.Entire())
	bound := e.work.other
	for j := 1; j <= nodes; j++ {
		factor := math.Ldexp(1, 1-j)
		if j < nodes {
			factor *= 1 + lebesgue // exactly
		}
		vector.Mul(bound, p.Output(j-1), e.work.unit)
		vector.Scale(bound, bound, interval.Point(factor), interval.Interval{})
		vector.Meet(e.part, e.part, bound)
	}
}
