package reprove

import (
	"fmt"
	"math"
	"slices"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
)

// checkRange tests that every solution between the splines, of the problem with u moved into the Clamp, stays within
// the Range. It then solves the problem itself. For the lower end m:
//
// Let the Dirichlet values be at least m, and let f ≤ 0 and g ≥ 0 for all u from L up to m. Where u < m, it is then a
// supersolution of a linear equation without a term in u. By the strong maximum principle, a minimum below m makes it
// constant. That cannot be if there is a Dirichlet face, or a point at which L ≥ m.
func (c *checker) checkRange() *Failure {
	if failure := c.staysBeyond(c.within.Lo, 1, lower, "above"); failure != nil {
		return failure
	}
	return c.staysBeyond(c.within.Hi, -1, upper, "below")
}

// staysBeyond tests sign·(u − m) ≥ 0. The outer spline is the one on the side of m.
func (c *checker) staysBeyond(m, sign float64, outer field, word string) *Failure {
	if math.IsInf(m, 0) {
		return nil
	}
	denial := fmt.Sprintf("the solution is not proved to stay %s %v", word, m)
	u, level := expr.Variable(grid.U), expr.Number(m)
	isPast, past := expr.Less(u, level), expr.Apply(expr.OpMin, u, level)
	if sign < 0 {
		isPast, past = expr.Less(level, u), expr.Apply(expr.OpMax, u, level)
	}
	for _, p := range c.pieces {
		var inward *expr.Node
		switch {
		case p.face == nil:
			inward = expr.Neg(p.F)
		case p.face.Value != nil:
			inward = expr.Sub(p.face.Value, level)
		case p.face.Inflow != nil:
			inward = p.face.Inflow
		default:
			continue
		}
		inward = expr.Choose(isPast, signed(sign, at(clamped(inward, c.clamp), past)), expr.Int(0))
		if failure := p.atLeast(plain(0, inward), denial+p.where()); failure != nil {
			return failure
		}
	}
	if !slices.ContainsFunc(c.pieces, (*piece).isDirichlet) && !c.reaches(outer, -sign, -sign*m) {
		return &Failure{Message: denial + ", since no side has a value and the splines do not show it at any point"}
	}
	return nil
}

func (p *piece) isDirichlet() bool { return p.face != nil && p.face.Value != nil }
