package recheck

import (
	"math"
	"math/big"
	"slices"

	"github.com/pincer/pincer/kernels/internal/arith/exact"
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
	sweeps := 0
	for _, a := range l.Axes {
		sweeps += 2 * (a.Points + 2)
	}
	for ; sweeps > 0 && slices.ContainsFunc(swept, escapes); sweeps-- {
		for _, at := range swept {
			l.relaxEnd(ends[0], 0, at)
			l.relaxEnd(ends[1], 1, at)
		}
		slices.Reverse(swept)
	}
	return func(at int) (lo, hi *big.Float) { return ends[0][at], ends[1][at] }
}

// relaxEnd is u −= damping·F/D at one point, for the lower (0) or the upper (1) end of a witness.
func (l *linear) relaxEnd(u []*big.Float, end, at int) {
	value := l.withDirichlet(u)
	f := exact.Add(l.systems[0].apply(at, value), l.systems[0].source(at, value(at)))
	diagonal := l.diagonal(at)
	if f == nil || !(diagonal > 0 && diagonal < math.MaxFloat64/2) {
		return
	}
	worst, outward := f.Hi(), -1.0
	if end == 1 {
		worst, outward = f.Lo(), 1
	}
	next := fresh().Sub(u[at], fresh().Quo(worst, big.NewFloat(diagonal/damping)))
	margin := fresh().Mul(fresh().Abs(next), big.NewFloat(math.Ldexp(outward, keptMargin)))
	u[at] = next.Add(next, margin)
}

// diagonal returns about ∂F/∂u at an unknown.
func (l *linear) diagonal(at int) float64 {
	sum := l.slopes[at]
	for axis := range l.Axes {
		sum += l.weights[axis][at]
		if before := at - l.stride(axis); before >= 0 {
			sum += l.weights[axis][before]
		}
	}
	return sum
}
