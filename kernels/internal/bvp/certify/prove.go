package certify

import (
	"math"

	"github.com/pincer/pincer/comm"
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
	if failure, err := e.findDelta(e.residual); failure != nil || err != nil {
		return nil, failure, err
	}
	if e.hasAdverse && upper != lower.Guess { // then the Jacobians do not put the ends in order
		if ordered, err := e.isOrdered(); !ordered || err != nil {
			return nil, &Failure{Cause: NotStable}, err
		}
	}
	return e.measure()
}

// findDelta gives both tubes a δ that makes up for a residual.
func (e *Enclosure) findDelta(residual Box) (*Failure, error) {
	const tries = 4
	for range tries {
		// The Jacobians are bounded on the trial box, which holds that of any smaller δ.
		found, failure, err := e.margin(residual)
		if failure != nil || err != nil {
			return failure, err
		}
		if found.delta <= e.lower.delta {
			e.lower.delta, e.upper.delta = found.delta, found.delta
			e.hasAdverse = found.hasAdverse
			return nil, nil
		}
		e.lower.delta, e.upper.delta = 2*found.delta, 2*found.delta
	}
	return &Failure{Cause: NotStable}, nil
}

// margin is that of the prover, on the enclosure as it is.
func (e *Enclosure) margin(residual Box) (margin, *Failure, error) {
	zeros := e.prover.zeros
	return e.prover.margin(Region{Box: e.Box}, e.lower.v, e.epsilon, residual, func(q int) float64 {
		var gap interval.Interval
		if e.upper.guess != e.lower.guess {
			gap = e.upper.guess.at(q, zeros).short(e.lower.guess.at(q, zeros).sum())
		}
		return gap.Abs().Add(interval.Point(e.epsilon)).Hi
	})
}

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
	var lastLower, lastUpper pair
	lastValue := vector.Undefined() // which equals nothing
	err = slab.Agree(p.c, p.EachDirichlet(func(at int, value interval.Interval) {
		atLower, atUpper := lower.at(at, p.zeros), upper.at(at, p.zeros)
		if value == lastValue && atLower == lastLower && atUpper == lastUpper {
			return
		}
		lastValue, lastLower, lastUpper = value, atLower, atUpper
		worst[epsilon] = max(worst[epsilon], atUpper.short(value).Hi, -atLower.short(value).Lo)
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

// A margin is a δ ≥ 0 that makes up for a residual r:
//
//	δ·J·v + min(reaction, 0)·ε ≥ |r| + Σ adverse·reach_q,   J·v > 0,
//
// for all the Jacobians on a region. In J·v the adverse couplings count as negative, which makes J an H-matrix
// where it is no M-matrix. reach_q + δ·v_q is how far a neighbour in the box may be from a guess.
type margin struct {
	delta      float64
	hasAdverse bool
}

// margin returns the same on all ranks.
func (p *Prover) margin(
	region Region, v *Profile, epsilon float64, residual Box, reach func(q int) float64,
) (margin, *Failure, error) {
	const delta, adverse, fails = 0, 1, 2
	worst := make([]float64, fails+1)
	for first, n := range p.Chunks() {
		r := residual(first, n)
		j := p.Linearise(region, first, n)
		if p.Facts.Quasilinear {
			larger := p.scratch.sum.Cut(0, n)
			larger.Copy(r)
			p.eachAdverse(&j, func(lane, q int, size float64) {
				larger.Set(lane, spread(larger.At(lane), size, reach(q)))
				worst[adverse] = 1
			})
			r = larger
		}
		enough, failed := vector.Margin(p.UnknownMask[first:][:n], r,
			p.ApplyToProfile(v, j), j.Reaction, v.at(first, n), epsilon)
		worst[delta] = max(worst[delta], enough)
		if failed {
			worst[fails] = 1
			break
		}
	}
	if err := comm.AllReduce(p.c, worst, comm.Max); err != nil || worst[fails] == 0 {
		return margin{worst[delta], worst[adverse] > 0}, nil, err
	}
	failure, err := p.Diagnose(region)
	return margin{}, failure, err
}

// spread takes |a·b| off x.Lo and adds it to x.Hi. It is undefined unless all are finite. The two need not be
// in order, as those of the residual at two guesses are not.
func spread(x interval.Interval, a, b float64) interval.Interval {
	if sum := x.Lo + x.Hi + a + b; math.IsNaN(sum - sum) {
		return vector.Undefined()
	}
	product := interval.Point(a).Mul(interval.Point(b)).Mag()
	both := interval.Interval{Lo: -product, Hi: product}
	return interval.Interval{Lo: both.Add(interval.Point(x.Lo)).Lo, Hi: both.Add(interval.Point(x.Hi)).Hi}
}
