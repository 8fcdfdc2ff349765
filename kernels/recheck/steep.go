package recheck

import (
	"math"
	"math/big"

	"github.com/pincer/pincer/kernels/internal/arith/exact"
)

// A fence keeps the search in the source's domain. The source may be singular at its ends, and at 0.
type fence struct{ lo, hi *big.Float }

// newFence has no end on a side where the source is defined beyond the saved bounds, except that it
// keeps u to the sign that they all have.
func (c *checker) newFence(scale *big.Float) fence {
	const beyond = 0x1p-20 // of the scale
	var limits [2]*big.Float
	for end, bounds := range [2][]float64{c.claims.Lower, c.claims.Upper} {
		outward := float64(2*end - 1)
		extreme, farthest := -1, math.Inf(-1)
		for at, x := range bounds {
			if c.unknown[at] && outward*x > farthest {
				extreme, farthest = at, outward*x
			}
		}
		limits[end] = big.NewFloat(math.Inf(2*end - 1))
		if extreme < 0 {
			continue
		}
		if farthest <= 0 {
			limits[end] = fresh()
		}
		bound := big.NewFloat(bounds[extreme])
		trial := add(bound, times(scale, outward*beyond))
		if farthest <= 0 && trial.Sign() == int(outward) {
			trial = limits[end]
		}
		if c.systems[0].source(extreme, exact.Hull(thin(bound), thin(trial))) == nil {
			limits[end] = big.NewFloat(c.edgeOfDomain(extreme, end))
		}
	}
	return fence{limits[0], limits[1]}
}

// edgeOfDomain returns the saved bound at one end, if the source is defined there. Otherwise it bisects for the
// last double towards it at which the source is, trying 0 first.
func (c *checker) edgeOfDomain(at, end int) float64 {
	const rounds = 64
	isDefined := func(t float64) bool { return c.systems[0].source(at, exact.Double(t)) != nil }
	outer, inner := c.claimed(at)
	if end == 1 {
		outer, inner = inner, outer
	}
	if isDefined(outer) {
		return outer
	}
	for range rounds {
		t := outer/2 + inner/2
		if min(outer, inner) < 0 && max(outer, inner) > 0 {
			t = 0
		}
		if isDefined(t) {
			inner = t
		} else {
			outer = t
		}
	}
	return inner
}

func (f fence) clamp(t *big.Float) *big.Float { return least(greatest(t, f.lo), f.hi) }

// singularity returns the one that is nearest to t.
func (f fence) singularity(t *big.Float) *big.Float {
	nearest := fresh()
	for _, limit := range [2]*big.Float{f.lo, f.hi} {
		if !limit.IsInf() && abs(sub(t, limit)).Cmp(abs(sub(t, nearest))) < 0 {
			nearest = limit
		}
	}
	return nearest
}

// room is the distance from t to a singularity.
func (f fence) room(t *big.Float) *big.Float { return abs(sub(t, f.singularity(t))) }

// A scalar is the equation φ(t) = 0 at one point, with its neighbours as they are.
type scalar struct {
	phi      func(t *big.Float) *big.Float // nil where it is undefined
	u, value *big.Float                    // the start, and φ there
	fence    fence
	floor    *big.Float // the least distance that matters
}

// mayBeSteep reports whether a step is long beside the distance to a singularity.
func (e scalar) mayBeSteep(step *big.Float) bool {
	const short = 0x1p-10
	return abs(step).Cmp(times(e.fence.room(e.u), short)) > 0
}

// nonlinearity is the part of φ that Newton's step may leave.
const nonlinearity = 0.1

// isLinearUpTo reports whether the end t of Newton's step is nearly the root. It may overshoot by some part of φ.
func (e scalar) isLinearUpTo(t *big.Float, overshoot float64) bool {
	if e.fence.clamp(t).Cmp(t) != 0 {
		return false
	}
	left := e.phi(t)
	if left == nil {
		return false
	}
	part := ratio(left, e.value)
	return -overshoot <= part && part < nonlinearity
}

// bisect returns a value just short of the root. If φ rises at least with some slope, the root
// lies between u and u − φ(u)/slope. Otherwise the result may be the second.
func (e scalar) bisect(slope *big.Float) *big.Float {
	const accuracy, mostRounds = 0x1p-16, 100
	isShort := func(t *big.Float) bool {
		value := e.phi(t)
		return value != nil && value.Sign() != -e.value.Sign()
	}
	near, far := e.u, e.fence.clamp(sub(e.u, quo(e.value, slope)))
	if isShort(far) {
		return far
	}
	for range mostRounds {
		enough := greatest(times(least(abs(sub(near, e.u)), e.fence.room(near)), accuracy), e.floor)
		if abs(sub(far, near)).Cmp(enough) <= 0 {
			break
		}
		if t := e.between(near, far); isShort(t) {
			near = t
		} else {
			far = t
		}
	}
	return near
}

// between splits an interval: at 0, or else evenly in the logarithm of the distance to a singularity.
// It tries the floor first, since most points of a dead core are below that.
func (e scalar) between(a, b *big.Float) *big.Float {
	if a.Sign()*b.Sign() < 0 {
		return fresh()
	}
	if e.fence.room(a).Cmp(e.fence.room(b)) > 0 {
		a, b = b, a
	}
	origin := e.fence.singularity(a)
	inner, outer := abs(sub(a, origin)), sub(b, origin)
	distance := fresh().Sqrt(mul(inner, abs(outer)))
	if first := times(e.floor, 0.5); inner.Cmp(times(first, 0.5)) < 0 {
		distance = first
	}
	return add(origin, times(distance, float64(outer.Sign())))
}
