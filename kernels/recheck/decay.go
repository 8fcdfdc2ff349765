package recheck

import (
	"math/big"
	"slices"
)

// Newton's method finds a witness whose margin is small beside the largest value of u. Where
// u dies away, true bounds can be far thinner than that. There the equations are strongly
// diagonally dominant, so Gauss–Seidel sweeps quickly bring each end close in relative terms.
const (
	// A point is swept if the witness is wider there than 2^visibleMargin times the saved bounds' size.
	visibleMargin = -90
	// Each end is kept 2^keptMargin times its size off the solution, so that F has a sign there.
	keptMargin = -120
	// damping keeps a step from overshooting, though the diagonal is only approximate.
	damping = 1 - 0x1p-10
	// A point that moves by less than this part of its size has settled.
	settled = 0x1p-80
	// belowDoubles is the exponent of a size that no saved bound can tell from 0.
	belowDoubles = -1150
	// leastSweeps gains all digits of a double several times over, at the rate that damping allows.
	leastSweeps = 24
)

// followDecay returns a witness that is thinner where the saved bounds are tiny.
func (l *linear) followDecay(witness box) box {
	var ends [2][]*big.Float
	var swept []int
	for at, unknown := range l.unknown {
		lo, hi := witness(at)
		ends[0], ends[1] = append(ends[0], lo), append(ends[1], hi)
		size := max(-l.claims.Lower[at], l.claims.Upper[at])
		if unknown && fresh().Sub(hi, lo).Cmp(fresh().SetMantExp(big.NewFloat(size), visibleMargin)) > 0 {
			swept = append(swept, at)
		}
	}
	escapes := func(at int) bool {
		lo, hi := l.saved(at)
		return ends[0][at].Cmp(lo) < 0 || ends[1][at].Cmp(hi) > 0
	}
	// A sweep gains at least as many digits as u loses from one point to the next.
	sweeps := leastSweeps + l.sweepsAcross()
	for moving := true; moving && sweeps > 0 && slices.ContainsFunc(swept, escapes); sweeps-- {
		moving = false
		for _, at := range swept {
			for end, u := range ends {
				next := l.relaxEnd(u, end, at)
				moving = moving || abs(sub(next, u[at])).Cmp(times(abs(next), settled)) > 0
				u[at] = next
			}
		}
		slices.Reverse(swept)
	}
	return func(at int) (lo, hi *big.Float) { return ends[0][at], ends[1][at] }
}

// relaxEnd returns u − damping·F/F′ at one point, for the lower (0) or the upper (1) end of a witness.
// Where F is far from linear along that step, it returns a value just short of the root.
func (l *linear) relaxEnd(u []*big.Float, end, at int) *big.Float {
	s, values := l.systems[0], l.pointValues(u)
	e := scalar{u: u[at], fence: l.fence, floor: fresh().SetMantExp(big.NewFloat(1), belowDoubles)}
	e.phi = func(t *big.Float) *big.Float { return worstOf(s.equation(at, boxEnd{end, thin}, thin(t), values), end) }
	e.value = e.phi(e.u)
	diffusion, ok := s.differentiate(at, end, values)
	if e.value == nil || e.value.Sign() == 0 || !ok {
		return e.u
	}
	slope := l.sourceSlope(s, at, end, e.u, s.source(at, thin(e.u)), e.floor)
	diagonal := add(diffusion.sum, positivePart(add(slope, diffusion.reaction)))
	next := sub(e.u, times(quo(e.value, diagonal), damping))
	if !e.isLinearUpTo(next, 0) {
		return e.bisect(diffusion.sum)
	}
	return l.fence.clamp(add(next, fresh().SetMantExp(times(abs(next), float64(2*end-1)), keptMargin)))
}
