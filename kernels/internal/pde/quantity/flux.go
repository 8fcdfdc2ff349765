package quantity

import (
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/pde/model"
	"github.com/pincer/pincer/kernels/internal/pde/patch"
	"github.com/pincer/pincer/kernels/internal/pde/signs"
	"github.com/pincer/pincer/kernels/interval"
)

// Together is the index of the total flux through all Dirichlet faces.
const Together = patch.Shape + 1

// Fluxes are the integrals of k·∂u/∂n by patch.Face's Side, and Together where that says more. One that is not
// bounded is the whole line.
type Fluxes [Together + 1]interval.Interval

// Fluxes bounds them. Bounds on u say nothing of its gradient, so on a Dirichlet side the flux comes from Green's
// formula, with a continuous weight that is 1 there and 0 on the others. Two that meet have no such weight.
// Where values jump, the flux is infinite on either side of the jump, and the formula gives its principal value.
func (in *Integrator) Fluxes() (fluxes Fluxes, err error) {
	dirichlet, inflow := map[int]bool{}, map[int]bool{}
	for _, f := range in.layout.Faces {
		if f.Value != nil {
			dirichlet[f.Side] = true
		} else if f.Inflow != nil {
			inflow[f.Side] = true
		}
	}
	singly := len(dirichlet) <= 1
	for axis := range in.layout.Dim {
		singly = singly || len(dirichlet) == 2 && dirichlet[2*axis] && dirichlet[2*axis+1]
	}
	for side := 0; side < len(fluxes) && err == nil; side++ {
		switch {
		case inflow[side]:
			fluxes[side], err = in.inflow(side)
		case side == 0 && in.layout.TouchesAxis(in.layout.Patches[0]):
			fluxes[side] = interval.Point(0)
		case dirichlet[side] && len(dirichlet) == 1, side == Together && !singly:
			fluxes[side], err = in.green(everywhere(expr.Int(1)))
		case dirichlet[side] && singly:
			a := in.layout.Problem.Axes[side/2]
			here, opposite := [2]*expr.Node{a.From, a.To}[side%2], [2]*expr.Node{a.To, a.From}[side%2]
			x := expr.Variable(grid.X + expr.Var(side/2))
			fluxes[side], err = in.green(everywhere(expr.Div(expr.Sub(x, opposite), expr.Sub(here, opposite))))
		case dirichlet[side] && isApart(in.layout, side):
			fluxes[side], err = in.green(multilinear(in.layout, side))
		default:
			fluxes[side] = interval.Entire()
		}
	}
	return fluxes, err
}

// taking returns a formula of the problem at some u, which is moved into the certificate's Clamp.
func (in *Integrator) taking(n, u *expr.Node) *expr.Node {
	return signs.WithU(signs.Clamped(n, in.proof.Certificate().Clamp), u)
}

// inflow returns ∫g(x, u) over a Neumann or Robin side.
func (in *Integrator) inflow(side int) (interval.Interval, error) {
	return in.sum(in.fields, func(piece int) *expr.Node {
		i := piece - len(in.layout.Patches)
		if i < 0 || in.layout.Faces[i].Inflow == nil || in.layout.Faces[i].Side != side {
			return nil
		}
		return in.weighted(in.taking(in.layout.Faces[i].Inflow, signs.Between()), 0)
	})
}

// green returns ∫φ·k·∂u/∂n over the Dirichlet faces, for a weight φ. By the equation, it is
//
//	∫ k(u)·∇u·∇φ + (b·∇u + f(u))·φ − ∮ g(u)·φ.
//
// Write u = s + e, with s half-way between the bounds, and let K be the integral of k over u. Then
// k(u)·∇u − k(s)·∇s = ∇(K(u) − K(s)) − (Kₓ(u) − Kₓ(s)) = ∇(k(ξ)·e) − kₓ(ξ′)·e, for some ξ and ξ′ between the bounds.
// Integrating by parts on each patch takes the derivatives off e:
//
//	∫ k(s)·∇s·∇φ + (b·∇s + f(u))·φ − e·(k(ξ)·Δφ + kₓ(ξ′)·∇φ + ∇·(b·φ))  +  ∮ e·(k(ξ)·∇φ + b·φ)·n − g(u)·φ.
//
// Each patch has its own ∇φ in the last integral, so both patches of an interface add to it. Since φ is linear in each
// coordinate, Δφ is only the geometry's (m/x)·∂φ/∂x. The axis adds nothing, for the measure is 0 there.
func (in *Integrator) green(phi weight) (interval.Interval, error) {
	return in.sum(in.fields, func(piece int) *expr.Node {
		if piece < len(in.layout.Patches) {
			p := in.layout.Patches[piece]
			return in.greenInside(p, phi(p))
		}
		return in.greenOn(in.layout.Faces[piece-len(in.layout.Patches)], phi)
	})
}

// times is a·b, but plainly 0 if a or b is. The proof has shown that each factor here is bounded.
func times(a, b *expr.Node) *expr.Node {
	if a.Is(0) || b.Is(0) {
		return expr.Int(0)
	}
	return expr.Mul(a, b)
}

// partial returns the derivative of a formula by one coordinate.
func partial(n *expr.Node, axis int) *expr.Node { return expr.Derivative(n, grid.X+expr.Var(axis)) }

// carried returns the component of k(ξ)·∇φ + b·φ along an axis.
func (in *Integrator) carried(p *patch.Patch, phi *expr.Node, axis int) *expr.Node {
	return expr.Add(times(p.Velocity[axis], phi), times(partial(phi, axis), in.taking(p.K, signs.Between())))
}

func (in *Integrator) greenInside(p *patch.Patch, phi *expr.Node) *expr.Node {
	if phi.Is(0) {
		return nil
	}
	s, e := model.Value(1), signs.Deviation()
	k := signs.Clamped(p.K, in.proof.Certificate().Clamp)
	known := times(in.taking(p.F, expr.Add(s, e)), phi)
	// What multiplies e has a part for the plane, and one with the factor m/x that the geometry adds to a divergence.
	plane, radial := expr.Int(0), in.carried(p, phi, 0)
	for axis, b := range p.Velocity {
		slope := partial(phi, axis)
		known = expr.Add(known, times(slope, expr.Mul(signs.WithU(k, s), model.Derivative(1, axis, 1))))
		known = expr.Add(known, times(b, expr.Mul(model.Derivative(1, axis, 1), phi)))
		plane = expr.Add(plane, times(slope, signs.WithU(partial(k, axis), signs.Between())))
		plane = expr.Add(plane, partial(times(b, phi), axis))
	}
	n := in.weighted(expr.Sub(known, times(plane, e)), 0)
	if m := int(in.layout.Problem.Geometry); m > 0 && !radial.Is(0) {
		n = expr.Sub(n, in.weighted(expr.Mul(expr.Mul(expr.Int(m), radial), e), 1))
	}
	return n
}

func (in *Integrator) greenOn(f *patch.Face, phi weight) *expr.Node {
	outward := in.carried(f.Patch, phi(f.Patch), f.Axis)
	if f.Beyond != nil {
		outward = expr.Sub(outward, in.carried(f.Beyond, phi(f.Beyond), f.Axis))
	} else if f.End == 0 {
		outward = expr.Neg(outward)
	}
	e := signs.Deviation()
	n := times(outward, e)
	if f.Inflow != nil {
		n = expr.Sub(n, times(in.taking(f.Inflow, expr.Add(model.Value(1), e)), phi(f.Patch)))
	}
	return in.weighted(n, 0)
}
