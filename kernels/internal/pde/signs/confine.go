package signs

import (
	"fmt"
	"math"
	"slices"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/pde/model"
	"github.com/pincer/pincer/kernels/interval"
)

// confine keeps the ends of the certificate's Range that it proves. It returns "", unless the Clamp needs another.
func (p *Proof) confine() string {
	const denial = "the solution is not proved to stay %s %v, where the formulas stop being defined or smooth"
	c := p.certificate
	if !math.IsInf(c.Range.Lo, -1) && !p.staysBeyond(limit{c.Range.Lo, 1}, p.isInwardClamped) {
		if !math.IsInf(c.Clamp.Lo, -1) {
			return fmt.Sprintf(denial, "above", c.Range.Lo)
		}
		c.Range.Lo = c.Clamp.Lo
	}
	if !math.IsInf(c.Range.Hi, 1) && !p.staysBeyond(limit{c.Range.Hi, -1}, p.isInwardClamped) {
		if !math.IsInf(c.Clamp.Hi, 1) {
			return fmt.Sprintf(denial, "below", c.Range.Hi)
		}
		c.Range.Hi = c.Clamp.Hi
	}
	return ""
}

// A limit is the claim sign·(u − m) ≥ 0. A u for which it fails is past m.
type limit struct{ m, sign float64 }

// past returns the boxes in which u may be past m, with u from the bound on that side to m.
func (l limit) past(boxes []model.Box) (past []model.Box) {
	for _, box := range boxes {
		switch u := &box[grid.U]; {
		case l.sign > 0 && u.Lo < l.m:
			u.Hi = l.m
		case l.sign < 0 && u.Hi > l.m:
			u.Lo = l.m
		default:
			continue
		}
		past = append(past, box)
	}
	return past
}

func (l limit) isOutward(x interval.Interval) bool { return !(l.sign*x.Lo >= 0 && l.sign*x.Hi >= 0) }

// An inwardTest reports whether sign·n ≥ 0 is proved on some boxes that are past a limit.
type inwardTest func(l limit, n *expr.Node, past []model.Box) bool

func (p *Proof) isInwardClamped(l limit, n *expr.Node, past []model.Box) bool {
	return !slices.ContainsFunc(model.Plainly(Clamped(n, p.certificate.Clamp), past), l.isOutward)
}

// staysBeyond reports whether a limit is proved for every solution between L and U. For sign 1:
//
// Let the Dirichlet values be at least m, and let f ≤ 0 and g ≥ 0 for all u from L up to m. Then where u < m, it is a
// supersolution of a linear equation without a term in u. By the strong maximum principle, a minimum below m
// makes it constant. That cannot be if there is a Dirichlet side, or a cell in which L ≥ m.
func (p *Proof) staysBeyond(l limit, isInward inwardTest) bool {
	layout := p.cover.Layout
	anchored := layout.HasDirichlet()
	holds := func(piece int, n *expr.Node) bool {
		past := l.past(p.boxes[piece])
		anchored = anchored || len(past) < len(p.boxes[piece])
		return isInward(l, n, past)
	}
	for piece, inside := range layout.Patches {
		if !holds(piece, expr.Neg(inside.F)) {
			return false
		}
	}
	for i, f := range layout.Faces {
		piece := len(layout.Patches) + i
		if f.Value != nil && !holds(piece, expr.Sub(f.Value, expr.Number(l.m))) || f.Inflow != nil && !holds(piece, f.Inflow) {
			return false
		}
	}
	return anchored
}

// clampHidesNothing reports whether every solution of the problem as it is typed, between L and U, stays within the
// Clamp. That needs its own proof: u″ = √|u| with the values 0 has a negative solution, and none with u moved up to 0.
func (p *Proof) clampHidesNothing() bool {
	c := p.certificate
	holds := func(l limit) bool { return p.conductsPast(l) && p.staysBeyond(l, isInwardWhereDefined) }
	return (math.IsInf(c.Clamp.Lo, -1) || holds(limit{c.Range.Lo, 1})) &&
		(math.IsInf(c.Clamp.Hi, 1) || holds(limit{c.Range.Hi, -1}))
}

// conductsPast reports whether k is positive past a limit, wherever it is defined. The maximum principle needs that.
func (p *Proof) conductsPast(l limit) bool {
	for piece, inside := range p.cover.Layout.Patches {
		if inside.K.Has(grid.U) && !holdsWhereDefined(inside.K, l.past(p.boxes[piece]), isPositive) {
			return false
		}
	}
	return true
}

// isInwardWhereDefined is the test without the Clamp. A formula without u has passed it already, with the Clamp.
func isInwardWhereDefined(l limit, n *expr.Node, past []model.Box) bool {
	isInward := func(x interval.Interval) bool { return !l.isOutward(x) }
	return !n.Has(grid.U) || l.endsDomain(n, past) || holdsWhereDefined(n, past, isInward)
}

func holdsWhereDefined(n *expr.Node, boxes []model.Box, holds func(interval.Interval) bool) bool {
	return !slices.ContainsFunc(boxes, func(box model.Box) bool {
		value, _ := expr.Enclose(n, box)
		return !value.IsEmpty() && !holds(value)
	})
}

// endsDomain reports whether a formula is undefined for all u past m, as √u + u² is below 0. That is so if it always
// takes a root of something that is at most 0 at m, and falls strictly from there on.
func (l limit) endsDomain(n *expr.Node, past []model.Box) bool {
	if n.Op == expr.OpChoose || !n.Has(grid.U) {
		return false
	}
	if isRoot(n) {
		atLimit := model.Plainly(WithU(n.Args[0], expr.Number(l.m)), past)
		inward := model.Plainly(expr.Mul(expr.Number(l.sign), expr.Derivative(n.Args[0], grid.U)), past)
		if !slices.ContainsFunc(atLimit, func(x interval.Interval) bool { return !(x.Hi <= 0) }) &&
			!slices.ContainsFunc(inward, func(x interval.Interval) bool { return !(x.Lo > 0) }) {
			return true
		}
	}
	return slices.ContainsFunc(n.Args, func(part *expr.Node) bool { return l.endsDomain(part, past) })
}

// isRoot reports whether n is a square root, or a power whose exponent is proved not to be whole.
func isRoot(n *expr.Node) bool {
	if n.Op == expr.OpPow && n.Args[1].IsConst() {
		return n.Args[1].Value.Hi < math.Ceil(n.Args[1].Value.Lo)
	}
	return n.Op == expr.OpSqrt
}
