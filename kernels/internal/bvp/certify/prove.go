package certify

import (
	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/kernels/interval"
)

// A Candidate is a guess with a profile, and a δ that is thought to be large enough.
type Candidate struct {
	Guess   *Guess
	Profile *Profile
	Delta   float64
}

func (c Candidate) tube() tube { return tube{c.Guess, c.Profile, c.Delta} }

// Prove looks for an enclosure with just one solution around a candidate. For ranged parameters
// that is for the lower end, and upper is a guess for the other; else they are the same. The fence may be nil.
func (p *Prover) Prove(lower Candidate, upper *Guess, fence *Fence) (*Enclosure, *Failure, error) {
	e := &Enclosure{prover: p, lower: lower.tube(), upper: lower.tube(), fence: fence, unique: true}
	e.upper.guess = upper
	if failure, err := e.takeGuesses(); failure != nil || err != nil {
		return nil, failure, err
	}
	if failure, err := e.findDelta(e.isPinned, e.residual); failure != nil || err != nil {
		return nil, failure, err
	}
	return e.measure()
}

// findDelta gives both tubes a δ that makes up for a residual.
func (e *Enclosure) findDelta(isPinned func(grid.Point) bool, residual Box) (*Failure, error) {
	const tries = 4
	for range tries {
		// The Jacobians are bounded on the trial box, which holds that of any smaller δ.
		delta, failure, err := e.prover.margin(Region{Box: e.Box, isPinned: isPinned}, e.lower.v, e.epsilon, residual)
		if failure != nil || err != nil {
			return failure, err
		}
		if delta <= e.lower.delta {
			e.lower.delta, e.upper.delta = delta, delta
			return nil, nil
		}
		e.lower.delta, e.upper.delta = 2*delta, 2*delta
	}
	return &Failure{Cause: NotStable}, nil
}

// onlyRounded is the relative width below which a Dirichlet value is taken to have no range.
const onlyRounded = 0x1p-44

// takeGuesses brings the halos up to date, and finds ε. It fails unless the guesses are within the fence.
func (e *Enclosure) takeGuesses() (*Failure, error) {
	p, lower, upper := e.prover, e.lower.guess, e.upper.guess
	err := p.ExchangeHalos(lower.Hi, lower.Lo)
	if err == nil && upper != lower {
		err = p.ExchangeHalos(upper.Hi, upper.Lo)
	}
	if err != nil {
		return nil, err
	}
	const epsilon, escapes = 0, 1
	worst := []float64{epsilon: 0, escapes: comm.Flag(!e.fence.holds(p, lower) || !e.fence.holds(p, upper))}
	err = slab.Agree(p.c, p.EachDirichlet(func(at int, value interval.Interval) {
		atLower, atUpper := lower.at(at, p.zeros), upper.at(at, p.zeros)
		worst[epsilon] = max(worst[epsilon], atUpper.short(value).Hi, -atLower.short(value).Lo)
		if p.Facts.Quasilinear && value.Width() <= onlyRounded*value.Mag() { // so that it is pinned
			worst[epsilon] = max(worst[epsilon], atLower.short(value).Mag(), atUpper.short(value).Mag())
		}
		if e.fence != nil && !atLower.sum().Hull(atUpper.sum()).Within(e.fence.Ends()) {
			worst[escapes] = 1
		}
	}))
	if err == nil {
		err = comm.AllReduce(p.c, worst, comm.Max)
	}
	e.epsilon = worst[epsilon]
	if worst[escapes] > 0 {
		return &Failure{Cause: NotStable}, err
	}
	return nil, err
}

// A pair is the value hi + lo of a guess at a point.
type pair struct{ hi, lo float64 }

func (g *Guess) at(at int, zeros []float64) pair { return pair{g.Hi[at], g.low(at, zeros)[0]} }

// short encloses by how much the pair falls short of a value.
func (x pair) short(value interval.Interval) interval.Interval {
	if !interval.Point(x.hi + x.lo).IsBounded() {
		return interval.Entire()
	}
	return value.Sub(interval.Point(x.hi)).Sub(interval.Point(x.lo))
}

func (x pair) sum() interval.Interval { return x.short(interval.Interval{}).Neg() }

// isPinned reports whether the value of a Dirichlet point is within ε of both guesses.
func (e *Enclosure) isPinned(q grid.Point) bool {
	p := e.prover
	value, at := p.DirichletAt(q), p.Position(q)
	return max(e.lower.guess.at(at, p.zeros).short(value).Mag(),
		e.upper.guess.at(at, p.zeros).short(value).Mag()) <= e.epsilon
}

// residual returns the least F at the upper guess and the greatest at the lower.
func (e *Enclosure) residual(first, n int) vector.Span {
	p := e.prover
	r := p.Residual(e.lower.guess, first, n)
	if e.upper.guess != e.lower.guess {
		greatest := p.scratch.spare.Hi()
		copy(greatest, r.Hi())
		r = vector.Ends(p.Residual(e.upper.guess, first, n).Lo(), greatest)
	}
	return r
}

// margin returns, on all ranks, a δ ≥ 0 that makes up for the residual r:
//
//	δ·J·v + min(reaction, 0)·ε ≥ |r|,   J·v > 0,
//
// for all the Jacobians on a region.
func (p *Prover) margin(region Region, v *Profile, epsilon float64, residual Box) (float64, *Failure, error) {
	var r vector.Span
	var applied, reaction, values []float64
	test := func(first, from, n int) (float64, bool) {
		unknown := p.UnknownMask[first+from:][:n]
		return vector.Margin(unknown, r.Cut(from, n), applied[from:], reaction[from:], values[from:], epsilon)
	}
	load := func(first, n int) {
		r = residual(first, n)
		j := p.Linearise(region, first, n)
		if j.exposure != nil {
			r = p.withExposure(r, j.exposure, epsilon)
		}
		reaction, applied, values = j.Reaction, p.ApplyToProfile(v, j), v.at(first, n)
	}
	worst := []float64{0, 0}
	for first, n := range p.Chunks() {
		load(first, n)
		delta, fails := test(first, 0, n)
		worst[0] = max(worst[0], delta)
		if fails {
			worst[1] = 1
			break
		}
	}
	if err := comm.AllReduce(p.c, worst, comm.Max); err != nil || worst[1] == 0 {
		return worst[0], nil, err
	}
	failure, err := p.Diagnose(region)
	return 0, failure, err
}

// withExposure returns a residual that is larger in size by exposure·ε.
func (p *Prover) withExposure(r vector.Span, exposure []float64, epsilon float64) vector.Span {
	larger := p.scratch.sum.Cut(0, len(exposure))
	for lane, size := range exposure {
		larger.Lo()[lane] = interval.FMADown(-size, epsilon, r.Lo()[lane])
		larger.Hi()[lane] = interval.FMAUp(size, epsilon, r.Hi()[lane])
	}
	return larger
}
