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
	if !math.IsInf(c.Range.Lo, -1) && !p.staysBeyond(c.Range.Lo, 1) {
		if !math.IsInf(c.Clamp.Lo, -1) {
			return fmt.Sprintf(denial, "above", c.Range.Lo)
		}
		c.Range.Lo = c.Clamp.Lo
	}
	if !math.IsInf(c.Range.Hi, 1) && !p.staysBeyond(c.Range.Hi, -1) {
		if !math.IsInf(c.Clamp.Hi, 1) {
			return fmt.Sprintf(denial, "below", c.Range.Hi)
		}
		c.Range.Hi = c.Clamp.Hi
	}
	return ""
}

// staysBeyond reports whether sign·(u − m) ≥ 0 is proved for every solution between L and U. For sign 1:
//
// Let the Dirichlet values be at least m, and let f ≤ 0 and g ≥ 0 for all u from L up to m. Then where u < m, it is a
// supersolution of a linear equation without a term in u. By the strong maximum principle, a minimum below m
// makes it constant. That cannot be if there is a Dirichlet side, or a cell in which L ≥ m.
func (p *Proof) staysBeyond(m, sign float64) bool {
	l, clamp := p.cover.Layout, p.certificate.Clamp
	level := expr.Number(m)
	anchored := l.HasDirichlet()
	// isInward reports whether sign·n ≥ 0 for all u between the bounds that are past m.
	isInward := func(piece int, n *expr.Node) bool {
		var past []model.Box
		for _, box := range p.boxes[piece] {
			switch u := &box[grid.U]; {
			case sign > 0 && u.Lo < m:
				u.Hi = m
			case sign < 0 && u.Hi > m:
				u.Lo = m
			default:
				anchored = true
				continue
			}
			past = append(past, box)
		}
		isOutward := func(x interval.Interval) bool { return !(sign*x.Lo >= 0 && sign*x.Hi >= 0) }
		return !slices.ContainsFunc(model.Plainly(Clamped(n, clamp), past), isOutward)
	}
	for piece, inside := range l.Patches {
		if !isInward(piece, expr.Neg(inside.F)) {
			return false
		}
	}
	for i, f := range l.Faces {
		piece := len(l.Patches) + i
		if f.Value != nil && !isInward(piece, expr.Sub(f.Value, level)) || f.Inflow != nil && !isInward(piece, f.Inflow) {
			return false
		}
	}
	return anchored
}
