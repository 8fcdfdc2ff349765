package multigrid

import (
	"math"
	"slices"

	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/kernels/interval"
)

// pointwise makes the linear system of a safeguarded step. With D for the sum of a point's
// couplings, t = T_p(u) solves
//
//	φ(t) = F_p(u) + D·(t − u_p) + source(t) − source(u_p) = 0.
//
// Where φ is nearly linear from u_p to t, the row is that of Newton's method. Elsewhere t is found by bisection.
type pointwise struct {
	method        *safeguarded
	gaps          []float64 // the right side, which is about t − u
	dropsNegative bool      // reactions
	addedReaction float64   // relative to D
	scaled        equilibrator

	// For one chunk, by lane.
	first                           int
	u, f, sum, atU, t, slope, trial []float64
	near, far, values               []float64
	isBounded, isSteep              []bool
	reaction                        vector.Span
}

func newPointwise(g *safeguarded) *pointwise {
	p := &pointwise{method: g, gaps: vector.Make[float64](len(g.u.Hi)), scaled: newEquilibrator(g.s.system.Dim)}
	for _, lanes := range []*[]float64{&p.u, &p.f, &p.sum, &p.atU, &p.t, &p.slope, &p.trial, &p.near, &p.far, &p.values} {
		*lanes = vector.Make[float64](layout.ChunkSize)
	}
	p.isBounded, p.isSteep = make([]bool, layout.ChunkSize), make([]bool, layout.ChunkSize)
	p.reaction = vector.NewSpan(layout.ChunkSize)
	return p
}

// rows is a rowsOfJ. It also fills in the gaps.
func (p *pointwise) rows(first, n int) (*slab.Around, []float64) {
	s, u := p.method.s, &p.method.u
	p.first = first
	residual := s.prover.Residual(&u.Guess, first, n)
	bounded := p.isBounded
	for lane := range n {
		bounded[lane] = residual.At(lane).IsBounded()
		p.f[lane], p.u[lane] = u.end.ofResidual(residual.At(lane)), u.Hi[first+lane]
		if u.isDoubleDouble() {
			p.u[lane] += u.Lo[first+lane]
		}
	}
	reaction := p.reaction.Cut(0, n)
	reaction.Fill(interval.Interval{})
	couplings := s.couplingsAt(u.Hi, first, n, reaction)
	p.scaled.sum(p.sum[:n], couplings)

	// Newton's step, and then bisection where that does not do.
	p.source(p.atU, p.u, 0, n)
	p.findSlopes(p.u, 0, n)
	p.findSteep(n)
	for from := 0; from < n; from += vector.Lanes {
		if count := min(vector.Lanes, n-from); slices.Contains(p.isSteep[from:from+count], true) {
			p.bisect(from, count)
		}
	}

	total := reaction.Hi()
	for lane := range n {
		total[lane] += p.slope[lane]
		if p.dropsNegative {
			total[lane] = max(total[lane], 0)
		}
		total[lane] += p.addedReaction * p.sum[lane]
		if !bounded[lane] {
			total[lane] = math.NaN()
		}
	}
	couplings, scaledReaction, inverses := p.scaled.apply(couplings, total)
	for lane := range n {
		p.gaps[first+lane] = -p.f[lane] * inverses[lane]
		if p.isSteep[lane] {
			p.gaps[first+lane] = (p.t[lane] - p.u[lane]) * ((p.sum[lane] + max(p.slope[lane], 0)) * inverses[lane])
		}
	}
	return couplings, scaledReaction
}

// source stores the source at some lanes of t, as the iterate's end takes it; or NaN.
func (p *pointwise) source(dst, t []float64, from, n int) {
	p.method.s.sourceAt(dst[from:], t[from:from+n], p.first+from, p.method.u.end)
}

// phi returns φ(t) in a lane, given the source there.
func (p *pointwise) phi(lane int, t, source float64) float64 {
	return p.f[lane] + p.sum[lane]*(t-p.u[lane]) + (source - p.atU[lane])
}

// findSlopes sets source′ at some lanes of t. It is a difference quotient, which follows the end of a
// range and is finite at a root's foot; but within the enclosure of the derivative, where there is one.
func (p *pointwise) findSlopes(t []float64, from, n int) {
	const relativeStep, leastStep = 0x1p-20, 0x1p-70 // the second is relative to the size of u
	const steepest = 1e200
	g := p.method
	for lane := from; lane < from+n; lane++ {
		h := max(relativeStep*math.Abs(t[lane]), leastStep*powerOfTwo(g.u.size))
		if t[lane]+h > g.fence.Hi {
			h = -h
		}
		p.trial[lane] = t[lane] + h
	}
	p.source(p.values, t, from, n)
	p.source(p.slope, p.trial, from, n)
	derivatives := g.s.prover.Derivative(p.first+from, vector.Thin(t[from:from+n]))
	for i := range n {
		lane := from + i
		slope := (p.slope[lane] - p.values[lane]) / (p.trial[lane] - t[lane])
		if math.IsNaN(slope) {
			slope = 0
		}
		if derivatives.Defined(i) {
			slope = min(max(slope, derivatives.Lo()[i]), derivatives.Hi()[i])
		}
		p.slope[lane] = min(max(slope, -steepest), steepest)
	}
}

// findSteep marks the unknowns at which Newton's step leaves the fence, or φ is far from linear along it.
func (p *pointwise) findSteep(n int) {
	const nonlinearity, rounding = 0.1, 0x1p-46
	fence := p.method.fence
	for lane := range n {
		newton := p.u[lane] - p.f[lane]/(p.sum[lane]+max(p.slope[lane], 0))
		p.t[lane] = min(max(newton, fence.Lo), fence.Hi)
		p.isSteep[lane] = p.t[lane] != newton
	}
	p.source(p.values, p.t, 0, n)
	for lane, unknown := range p.method.s.slab.UnknownMask[p.first : p.first+n] {
		curved := p.values[lane] - p.atU[lane] - p.slope[lane]*(p.t[lane]-p.u[lane])
		allowed := nonlinearity*math.Abs(p.f[lane]) + rounding*(math.Abs(p.atU[lane])+math.Abs(p.slope[lane]*p.u[lane]))
		p.isSteep[lane] = unknown != 0 && math.Abs(p.f[lane]) > 0 && (p.isSteep[lane] || !(math.Abs(curved) <= allowed))
	}
}

// bisect finds t, and the slope there, in those of a few lanes that are steep. If the source never
// falls, φ changes its sign between u and u − F/D. Otherwise t may end up at the second.
func (p *pointwise) bisect(from, n int) {
	const accuracy = 0x1p-24
	fence := p.method.fence
	for lane := from; lane < from+n; lane++ {
		p.near[lane], p.far[lane] = p.u[lane], p.u[lane]
		if p.isSteep[lane] {
			far := p.u[lane] - p.f[lane]/p.sum[lane]
			p.far[lane] = min(max(far, fence.Lo, -math.MaxFloat64), fence.Hi, math.MaxFloat64)
		}
	}
	for searching := true; searching; {
		searching = false
		for lane := from; lane < from+n; lane++ {
			p.trial[lane] = halfway(p.near[lane], p.far[lane])
		}
		p.source(p.values, p.trial, from, n)
		for lane := from; lane < from+n; lane++ {
			t, near, far := p.trial[lane], p.near[lane], p.far[lane]
			if t == near || t == far || !(math.Abs(far-near) > accuracy*min(math.Abs(near-p.u[lane]), p.room(near))) {
				continue
			}
			searching = true
			if phi := p.phi(lane, t, p.values[lane]); phi*math.Copysign(1, p.f[lane]) > 0 {
				p.near[lane] = t
			} else {
				p.far[lane] = t
			}
		}
	}
	for lane := from; lane < from+n; lane++ {
		p.t[lane] = p.near[lane]
		if p.far[lane] == fence.Lo || p.far[lane] == fence.Hi { // where it may be as steep as can be
			p.t[lane] = p.far[lane]
		}
	}
	p.findSlopes(p.t, from, n)
}

// room is the distance from t to 0 or to the fence, where the source may be singular.
func (p *pointwise) room(t float64) float64 {
	return min(math.Abs(t), t-p.method.fence.Lo, p.method.fence.Hi-t)
}
