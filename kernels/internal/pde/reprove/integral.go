package reprove

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/internal/arith/exact"
	"github.com/pincer/pincer/kernels/internal/pde/reprove/chebyshev"
)

// An integral is given up after so many refinements for each cell, and so many more.
const (
	refinementsPerCell = 4
	spareRefinements   = 1 << 16
)

// An integrand returns its formula on a piece, or 0.
type integrand func(p *piece, f *formula) *expr.Node

// weighted returns n/x^fewer times the geometry's measure, which is 1, 2π·x or 4π·x² for m = 0, 1 or 2.
func (c *checker) weighted(n *expr.Node, fewer int) *expr.Node {
	m := int(c.problem.Geometry)
	if m == 0 {
		return n
	}
	measure := constant(chebyshev.SpanOf(exact.Mul(exact.Int(2*m), exact.Pi())))
	if m > fewer {
		measure = expr.Mul(measure, expr.PowInt(coordinate(0), m-fewer))
	}
	return times(measure, n)
}

// integralIsIn reports whether a claim is proved for all values of the parameters, even if they vary with the place.
func (c *checker) integralIsIn(claim [2]float64, of integrand) bool {
	return c.integralIsAtLeast(claim[0], 1, of) && c.integralIsAtLeast(-claim[1], -1, of)
}

// integralIsAtLeast tests sign·∫ ≥ floor. It sums the least that each box can add, and refines the boxes
// whose part is least certain until the sum is enough, or cannot be. One that cannot be refined, such as the end of a
// line, keeps its part in the sum and leaves the others to gain what is lacking.
func (c *checker) integralIsAtLeast(floor, sign float64, of integrand) bool {
	if math.IsInf(floor, -1) {
		return true
	}
	needed := number(floor)
	boxes := cellsOf(c.pieces, coarsestCutoff*cutoffStep, func(p *piece) *formula {
		f := newFormula(math.Inf(-1), func(f *formula) *expr.Node { return signed(sign, of(p, f)) })
		if f.node.Is(0) {
			return nil
		}
		return f
	})
	spent := map[int]bool{}
	for left := refinementsPerCell*len(boxes) + spareRefinements; left > 0; {
		parts := make([]span, len(boxes))
		forEach(len(boxes), func(_ *chebyshev.Arithmetic, i int) { parts[i] = boxes[i].mean.Mul(boxes[i].volume()) })
		total := number(0)
		for _, part := range parts {
			total = exact.Add(total, part.Number())
		}
		if exact.AtMost(needed, total) {
			return true
		}
		if needed == nil || exact.Less(total, needed) {
			return false
		}
		chosen := loosest(parts, spent)
		if len(chosen) == 0 {
			return false
		}
		refined := make([][]box, len(chosen))
		forEach(len(chosen), func(ar *chebyshev.Arithmetic, i int) {
			refined[i] = boxes[chosen[i]].refined(ar, false, func(b box) float64 { return width(b.mean) })
		})
		for i, into := range refined {
			if into == nil {
				spent[chosen[i]] = true
				continue
			}
			boxes[chosen[i]] = into[0]
			boxes = append(boxes, into[1:]...)
		}
		left -= len(chosen) + len(boxes)/refinementCost
	}
	return false
}

// refinementCost is about how many boxes can be summed in the time that one takes to refine.
const refinementCost = 256

// width is infinite for a span that is undefined.
func width(x span) float64 {
	if !x.IsFinite() {
		return math.Inf(1)
	}
	return x.Hi - x.Lo
}

// loosest returns the indices of the widest parts that are not spent, which have half of the width of all those. An
// undefined part comes alone, and the latest first, so that one which cannot be mended is soon spent. Then there are none.
func loosest(parts []span, spent map[int]bool) (order []int) {
	total := 0.0
	for i, part := range slices.Backward(parts) {
		switch {
		case !part.IsFinite() && spent[i]:
			return nil
		case !part.IsFinite():
			return []int{i}
		case !spent[i]:
			order = append(order, i)
			total += width(part)
		}
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(width(parts[j]), width(parts[i])) })
	n := 0
	for rest := total; n < len(order) && rest >= total/2; n++ {
		rest -= width(parts[order[n]])
	}
	return order[:n]
}

// overPatches returns the integrand for a formula of each patch.
func (c *checker) overPatches(of integrand) integrand {
	return func(p *piece, f *formula) *expr.Node {
		if p.face != nil {
			return expr.Int(0)
		}
		return c.weighted(of(p, f), 0)
	}
}

// checkMean tests ∫(L − lo) ≥ 0 and ∫(hi − U) ≥ 0, unless the Range says as much.
func (c *checker) checkMean() *Failure {
	within := [2]float64{c.within.Lo, c.within.Hi}
	for end, b := range bounds {
		claim := c.claims.Mean[end]
		if b.sign*claim >= b.sign*within[end] {
			continue
		}
		excess := func(*piece, *formula) *expr.Node { return expr.Sub(expr.Number(claim), b.field.value()) }
		if !chebyshev.Point(claim).IsFinite() || !c.integralIsAtLeast(0, b.sign, c.overPatches(excess)) {
			return &Failure{Message: fmt.Sprintf("the bounds on the mean, %v, are not proved", c.claims.Mean)}
		}
	}
	return nil
}

// checkIntegrals tests each with u anywhere between the splines. The solution is within the Clamp and within the
// Range, so u may be moved into either. The second makes √u defined where L is a little below 0.
func (c *checker) checkIntegrals() *Failure {
	for i, claim := range c.claims.Integrals {
		isProved := func(clamp span) bool {
			return c.integralIsIn(claim.Bounds, c.overPatches(func(p *piece, f *formula) *expr.Node {
				return at(f.lift(clamped(p.Integrands[i], clamp)), f.between())
			}))
		}
		if !isProved(c.clamp) && (c.within == c.clamp || !isProved(c.within)) {
			return &Failure{Message: fmt.Sprintf("the bounds on the integral %s, %v, are not proved", claim.Name, claim.Bounds)}
		}
	}
	return nil
}
