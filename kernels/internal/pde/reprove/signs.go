package reprove

import (
	"fmt"
	"slices"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
)

// A bound is one of the two splines, with the sign that the equation's residual must have for it.
type bound struct {
	field field
	sign  float64
	name  string
}

var bounds = [2]bound{
	{lower, -1, "the lower spline is not proved a subsolution"},
	{upper, 1, "the upper spline is not proved a supersolution"},
}

// checkOrder tests L ≤ U. B-splines are not negative, so it is enough that no coefficient of w is.
func (c *checker) checkOrder() *Failure {
	for _, p := range c.patches {
		n := slices.IndexFunc(p.coefficients(source{field: halfWidth}), func(w span) bool { return !(w.Lo >= 0) })
		if n < 0 {
			continue
		}
		cell := indices(n, p.size)
		for axis, cells := range p.shape() {
			cell[axis] = min(cell[axis], cells-1)
		}
		b := p.cell(offset(cell, p.shape()), &formula{}, 0)
		return &Failure{Message: "the lower spline is not proved below the upper one near " + b.place()}
	}
	return nil
}

// checkHypotheses tests what the theorem asks of k, b, f and g, for all u between the splines.
func (c *checker) checkHypotheses() *Failure {
	type hypothesis struct {
		node   *expr.Node
		floor  float64
		denial string
	}
	continuous := func(n *expr.Node, key string) hypothesis {
		strict := clamped(expr.Strict(n, expr.SetOf(grid.U)), c.clamp)
		return hypothesis{strict, bounded, key + " is not proved defined, bounded and continuous in u"}
	}
	for _, p := range c.pieces {
		var all []hypothesis
		if p.face == nil {
			k := clamped(p.K, c.clamp)
			all = append(all, hypothesis{k, positive, "equation.k is not proved positive"}, continuous(p.F, "equation.f"))
			for v := grid.X; v <= grid.U; v++ {
				all = append(all, hypothesis{expr.Derivative(k, v), bounded, "equation.k is not proved to have a bounded slope"})
			}
			for _, b := range p.Velocity {
				all = append(all, hypothesis{b, bounded, "equation.velocity is not proved bounded"})
			}
		} else if p.face.Inflow != nil {
			all = append(all, continuous(p.face.Inflow, p.face.Key))
		}
		for _, h := range all {
			if failure := p.atLeast(plain(h.floor, h.node), h.denial); failure != nil {
				return failure
			}
		}
	}
	return nil
}

// checkSigns tests that the residual of U is nowhere negative, and that of L nowhere positive.
func (c *checker) checkSigns() *Failure {
	for _, p := range c.pieces {
		for _, b := range bounds {
			f := newFormula(0, func(f *formula) *expr.Node {
				data := func(n *expr.Node) *expr.Node { return f.lift(clamped(n, c.clamp)) }
				return signed(b.sign, c.residual(p, b.field, data))
			})
			if failure := p.atLeast(f, b.name+p.where()); failure != nil {
				return failure
			}
		}
	}
	return nil
}

// where names a face, for a message.
func (p *piece) where() string {
	switch {
	case p.face == nil:
		return ""
	case p.beyond != nil:
		return " on the interface"
	}
	return fmt.Sprintf(" for %s", p.face.Key)
}

// residual returns that of a field u on a piece. The function data prepares each formula of the problem. On a face it is
//
//	u − value,   k·∂u/∂n − g,   or the sum of k·∂u/∂n out of the two patches.
func (c *checker) residual(p *piece, u field, data func(*expr.Node) *expr.Node) *expr.Node {
	switch f := p.face; {
	case f == nil:
		return at(expr.Sub(c.onAxis(p, data(p.F)), c.transport(p, u, data)), u.value())
	case f.Value != nil:
		return expr.Sub(u.value(), data(f.Value))
	case f.Inflow != nil:
		return at(expr.Sub(outflow(p, u, data), data(f.Inflow)), u.value())
	}
	return at(outflow(p, u, data), u.value())
}

// outflow returns k·∂u/∂n on a face. On an interface, where u is continuous, it adds that of the other patch.
func outflow(p *piece, u field, data func(*expr.Node) *expr.Node) *expr.Node {
	slope := source{u, p.face.Axis, 1}
	flux := expr.Mul(data(p.K), slope.variable())
	if p.beyond != nil {
		flux = expr.Sub(flux, expr.Mul(data(p.beyond.K), slope.beyond()))
	}
	return signed(float64(2*p.face.End-1), flux)
}

// touchesAxis reports whether x is a radius that is 0 on a side of a patch.
func (c *checker) touchesAxis(b *block) bool {
	return c.problem.Geometry != grid.Cartesian && c.layout.Breaks[0][b.Segment[0]].Is(0)
}

// onAxis returns x·n on a patch that touches the axis, and n on any other.
func (c *checker) onAxis(p *piece, n *expr.Node) *expr.Node {
	if c.touchesAxis(p.block) {
		return expr.Mul(coordinate(0), n)
	}
	return n
}

// transport returns, times x on a patch that touches the axis, and with m = 0, 1 or 2 by the geometry,
//
//	∇·(k∇u) − b·∇u = k·Σ u_ii + Σ (∂k/∂xᵢ + (∂k/∂u)·uᵢ − bᵢ)·uᵢ + m·k·u_x/x.
func (c *checker) transport(p *piece, u field, data func(*expr.Node) *expr.Node) *expr.Node {
	k := data(p.K)
	laplacian, firstOrder := expr.Int(0), expr.Int(0)
	for axis, b := range p.Velocity {
		laplacian = expr.Add(laplacian, source{u, axis, 2}.variable())
		slopeOfK := expr.Add(expr.Derivative(k, grid.X+expr.Var(axis)), times(expr.Derivative(k, grid.U), u.slope(axis)))
		firstOrder = expr.Add(firstOrder, times(expr.Sub(slopeOfK, data(b)), u.slope(axis)))
	}
	// The factor k is kept outside, so that a range in it occurs once.
	spreading := times(expr.Int(int(c.problem.Geometry)), u.slope(0))
	if !c.touchesAxis(p.block) && !spreading.Is(0) {
		spreading = expr.Div(spreading, coordinate(0))
	}
	laplacian = expr.Add(c.onAxis(p, laplacian), spreading)
	return expr.Add(expr.Mul(k, laplacian), c.onAxis(p, firstOrder))
}
