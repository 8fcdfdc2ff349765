package reprove

import (
	"fmt"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
)

var fluxNames = [Together + 1]string{
	"xmin", "xmax", "ymin", "ymax", "zmin", "zmax", "the faces of the shape", "the sides that have a value",
}

func (c *checker) checkFluxes() *Failure {
	for side, claim := range c.claims.Fluxes {
		if claim == nil || pair(*claim).Holds(undefined) {
			continue
		}
		if flux := c.flux(side); flux == nil || !c.integralIsIn(*claim, flux) {
			const format = "the bounds on the flux through %s, %v, are not proved"
			return &Failure{Message: fmt.Sprintf(format, fluxNames[side], *claim)}
		}
	}
	return nil
}

// flux returns an integrand whose integral is that of k·∂u/∂n over a side, or nil if there is none.
func (c *checker) flux(side int) integrand {
	dirichlet, hasInflow := map[int]bool{}, false
	for _, f := range c.layout.Faces {
		if f.Value != nil {
			dirichlet[f.Side] = true
		}
		hasInflow = hasInflow || f.Inflow != nil && f.Side == side
	}
	opposite := side ^ 1
	switch {
	case side == Together, dirichlet[side] && len(dirichlet) == 1:
		return green{c, func(*block) weight { return uniform(1) }}.integrand
	case dirichlet[side] && dirichlet[opposite] && len(dirichlet) == 2:
		axis := side / 2
		ends := [2]*expr.Node{c.problem.Axes[axis].From, c.problem.Axes[axis].To}
		way := expr.Sub(ends[side%2], ends[opposite%2])
		across := uniform(0)
		across.phi = expr.Div(expr.Sub(coordinate(axis), ends[opposite%2]), way)
		across.gradient[axis] = expr.Div(expr.Int(1), way)
		return green{c, func(*block) weight { return across }}.integrand
	case dirichlet[side]:
		if c.meetsAnother(side) {
			return nil
		}
		return green{c, func(b *block) weight { return c.nodalWeight(b, side) }}.integrand
	case hasInflow, side == 0 && c.problem.Geometry != grid.Cartesian && c.problem.Axes[0].From.Is(0):
		return func(p *piece, f *formula) *expr.Node {
			if p.face == nil || p.face.Inflow == nil || p.face.Side != side {
				return expr.Int(0)
			}
			return c.weighted(at(f.lift(clamped(p.face.Inflow, c.clamp)), f.between()), 0)
		}
	}
	return nil
}

// A green is Green's formula for ∮ φ·k·∂u/∂n over the Dirichlet faces, with a continuous weight φ that is linear
// in each coordinate on each patch. By the equation, and with g only on the Neumann and Robin sides, that is
//
//	∫ k(u)·∇u·∇φ + (b·∇u + f(u))·φ − ∮ g(u)·φ.
//
// Only e = u − s is bounded, and not its gradient. With K the integral of k over u, and some ξ and η between s and u,
//
//	k(u)·∇u − k(s)·∇s = ∇(K(u) − K(s)) − (∇ₓK(u) − ∇ₓK(s)) = ∇(k(ξ)·e) − ∇ₓk(η)·e.
//
// Integration by parts on each patch then leaves no derivative on e:
//
//	∫ k(s)·∇s·∇φ + (b·∇s + f(u))·φ − e·(k(ξ)·Δφ + ∇ₓk(η)·∇φ + ∇·(b·φ)) + ∮ e·(k(ξ)·∇φ + b·φ)·n − g(u)·φ.
//
// An interface is in the last integral twice, with the k, b and ∇φ of either patch.
type green struct {
	*checker
	weightOn func(*block) weight
}

func (g green) integrand(p *piece, f *formula) *expr.Node {
	if p.face == nil {
		return g.inside(p, f)
	}
	e := f.deviation()
	outward := g.carried(p.block, p.face.Axis, f)
	if p.beyond != nil {
		outward = expr.Sub(outward, g.carried(p.beyond, p.face.Axis, f))
	}
	n := times(signed(float64(2*p.face.End-1), outward), e)
	if p.face.Inflow != nil {
		n = expr.Sub(n, times(at(g.data(p.face.Inflow, f), expr.Add(middle.value(), e)), g.weightOn(p.block).phi))
	}
	return g.weighted(n, 0)
}

func (g green) data(n *expr.Node, f *formula) *expr.Node { return f.lift(clamped(n, g.clamp)) }

// somewhere returns a formula of the problem for some u of its own between the splines.
func somewhere(n *expr.Node, f *formula) *expr.Node {
	if !n.Has(grid.U) {
		return n
	}
	return at(n, f.between())
}

// carried returns the component of k(ξ)·∇φ + b·φ along an axis.
func (g green) carried(b *block, axis int, f *formula) *expr.Node {
	w := g.weightOn(b)
	n := times(g.data(b.Velocity[axis], f), w.phi)
	if !w.gradient[axis].Is(0) {
		n = expr.Add(n, expr.Mul(somewhere(g.data(b.K, f), f), w.gradient[axis]))
	}
	return n
}

// inside splits the factor of e in two: that of a plane geometry, and m/x times the radial component of k(ξ)·∇φ + b·φ.
func (g green) inside(p *piece, f *formula) *expr.Node {
	s, e, k := middle.value(), f.deviation(), g.data(p.K, f)
	w := g.weightOn(p.block)
	n := times(at(g.data(p.F, f), expr.Add(s, e)), w.phi)
	plane := expr.Int(0)
	for axis, slope := range w.gradient[:g.layout.Dim] {
		n = expr.Add(n, times(expr.Mul(at(k, s), middle.slope(axis)), slope))
		plane = expr.Add(plane, times(expr.Derivative(k, grid.X+expr.Var(axis)), slope))
	}
	plane = somewhere(plane, f)
	for axis, b := range p.Velocity {
		carried := times(g.data(b, f), w.phi)
		n = expr.Add(n, times(carried, middle.slope(axis)))
		plane = expr.Add(plane, expr.Derivative(carried, grid.X+expr.Var(axis)))
	}
	n = g.weighted(expr.Sub(n, times(plane, e)), 0)
	if m := int(g.problem.Geometry); m > 0 {
		radial := times(expr.Int(m), g.carried(p.block, 0, f))
		n = expr.Sub(n, g.weighted(times(radial, e), 1))
	}
	return n
}
