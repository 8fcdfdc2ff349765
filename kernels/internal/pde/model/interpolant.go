package model

import (
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
	"github.com/pincer/pincer/kernels/interval"
)

// An interpolant stands, in each lane, for every polynomial whose values at the nodes lie in given intervals.
// Each of them is base + Z + E, where Z interpolates the doubles z, and E lies within slack.
// A lane with an undefined or unbounded value is undefined.
type interpolant struct {
	*workspace
	z          []float64
	magnitudes vector.Span // of Z's Chebyshev coefficients
	// These have one interval for each lane.
	base   []float64
	slack  vector.Span
	error  vector.Span // slack, and what rounding can have done to a sum of all the coefficients
	bounds vector.Span // on the range
}

// A workspace has the scratch memory for boxes that extend along some number of axes.
type workspace struct {
	axes, size           int
	long                 vector.Span
	coefficients, turned []float64
	short, other, unit   vector.Span // unit is [−1, 1]
	slackFactor          interval.Interval
	roundoff             interval.Interval
}

func newWorkspace(axes int) *workspace {
	count := 1 << (3 * axes) // nodes to that power
	size := count * lanes
	w := &workspace{
		axes: axes, size: size, long: spline.NewSpan(size), coefficients: make([]float64, size), turned: make([]float64, size),
		short: spline.NewSpan(lanes), other: spline.NewSpan(lanes), unit: spline.NewSpan(lanes),
		slackFactor: interval.Point(lebesgue).PowInt(axes),
		roundoff:    toBernstein.roundoff[axes].Max(toChebyshev.roundoff[axes].Mul(interval.Point(float64(count)))),
	}
	w.unit.Fill(interval.Interval{Lo: -1, Hi: 1})
	return w
}

func (w *workspace) newInterpolant() *interpolant {
	return &interpolant{
		workspace: w, z: make([]float64, w.size), magnitudes: spline.NewSpan(w.size), base: make([]float64, lanes),
		slack: spline.NewSpan(lanes), error: spline.NewSpan(lanes), bounds: spline.NewSpan(lanes),
	}
}

// fit takes the values at the nodes, and bounds the range.
func (p *interpolant) fit(values vector.Span) {
	if p.axes == 0 {
		p.bounds.Copy(values)
		return
	}
	// Taking off the first value keeps the transforms' errors in proportion to the change across the box.
	vector.Middle(p.base, values)
	p.long.Cut(0, lanes).Copy(vector.Thin(p.base))
	spline.Repeat(p.long)
	vector.Sub(p.long, values, p.long)
	vector.Middle(p.z, p.long)
	vector.Sub(p.long, p.long, vector.Thin(p.z))
	p.largest(p.slack, p.long)
	vector.Scale(p.slack, p.slack, p.slackFactor, interval.Interval{})
	p.largest(p.error, vector.Thin(p.z))
	vector.Scale(p.error, p.error, p.roundoff, interval.Interval{Lo: -underflow, Hi: underflow})
	vector.Add(p.error, p.error, p.slack)

	// |T_k| ≤ 1, so Z is within the sum of the other magnitudes of c₀.
	c := vector.Thin(p.apply(&toChebyshev))
	vector.Abs(p.magnitudes, c)
	p.long.Copy(p.magnitudes)
	p.long.Cut(0, lanes).Fill(interval.Point(0))
	vector.Mul(p.bounds, fold(vector.Add, p.long, p.long, lanes), p.unit)
	vector.Add(p.bounds, p.bounds, c)
	vector.Add(p.bounds, p.bounds, p.error)

	// And it is between the least and the greatest of its Bernstein coefficients.
	b := vector.Thin(p.apply(&toBernstein))
	least, greatest := p.short, p.other
	vector.Add(least, fold(vector.Min, p.long, b, lanes), p.error)
	vector.Add(greatest, fold(vector.Max, p.long, b, lanes), p.error)
	for lane := range lanes {
		hull := interval.Interval{Lo: least.At(lane).Lo, Hi: greatest.At(lane).Hi}
		if !hull.IsBounded() { // a sum has overflowed
			hull = interval.Entire()
		}
		p.other.Set(lane, hull)
	}
	vector.Meet(p.bounds, p.bounds, p.other)
	vector.Add(p.bounds, p.bounds, vector.Thin(p.base))
}

// largest stores ± the greatest magnitude in each lane. It overwrites long.
func (w *workspace) largest(dst, values vector.Span) {
	vector.Abs(w.long, values)
	vector.Mul(dst, fold(vector.Max, w.long, w.long, lanes), w.unit)
}

// fold combines the two halves of a span until so many are left. The scratch may be the span itself.
func fold(combine func(dst, a, b vector.Span), scratch, values vector.Span, left int) vector.Span {
	for n := values.Len() / 2; n >= left; n /= 2 {
		combine(scratch.Cut(0, n), values.Cut(0, n), values.Cut(n, n))
		values = scratch.Cut(0, n)
	}
	return values
}

// apply returns Z's coefficients. Each pass transforms the fastest axis and makes it the slowest.
func (p *interpolant) apply(t *transform) []float64 {
	const block = nodes * lanes
	from, blocks := p.z, p.size/block
	to, spare := p.coefficients, p.turned
	for range p.axes {
		for i := range blocks {
			var c [block]float64
			values := from[i*block:][:block]
			vector.Product(c[:], t.entries[:], nodes, values, values)
			for k := range nodes {
				*(*[lanes]float64)(to[(k*blocks+i)*lanes:]) = [lanes]float64(c[k*lanes:])
			}
		}
		from, to, spare = to, spare, to
	}
	return from
}

// mean stores that over the box.
func (p *interpolant) mean(dst vector.Span) {
	if p.axes == 0 {
		dst.Copy(p.bounds)
		return
	}
	values := vector.Thin(p.z)
	for values.Len() > lanes {
		n := values.Len() / nodes
		sum := p.long.Cut(0, n)
		vector.Scale(sum, values.Cut(0, n), meanWeights[0], interval.Interval{})
		for i := 1; i < nodes; i++ {
			vector.AddScaled(sum, values.Cut(i*n, n), meanWeights[i], sum)
		}
		values = sum
	}
	vector.Add(dst, values, p.slack)
	vector.Add(dst, dst, vector.Thin(p.base))
}

// jet stores, for j from 1 on, bounds on Taylor coefficient j along one of the box's axes, counted from the fastest.
func (p *interpolant) jet(dst *[nodes]vector.Span, axis int) {
	inner := lanes << (3 * axis)
	bySlice := fold(vector.Add, p.long, p.magnitudes, nodes*inner)
	for j := 1; j < nodes; j++ {
		vector.Scale(dst[j], p.error, interval.Point(markov(spline.Degree, j)), interval.Interval{})
	}
	for k := 1; k < nodes; k++ {
		vector.Mul(p.short, fold(vector.Add, p.long.Cut(k*inner, inner), bySlice.Cut(k*inner, inner), lanes), p.unit)
		for j := 1; j <= k; j++ {
			vector.AddScaled(dst[j], p.short, interval.Point(markov(k, j)), dst[j])
		}
	}
}
