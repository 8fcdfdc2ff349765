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
// formula, with a smooth weight that is 1 there and 0 on the others. Two that meet have no such weight.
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
			fluxes[side], err = in.green(0, expr.Int(1))
		case dirichlet[side] && singly:
			a := in.layout.Problem.Axes[side/2]
			here, opposite := [2]*expr.Node{a.From, a.To}[side%2], [2]*expr.Node{a.To, a.From}[side%2]
			x := expr.Variable(grid.X + expr.Var(side/2))
			fluxes[side], err = in.green(side/2, expr.Div(expr.Sub(x, opposite), expr.Sub(here, opposite)))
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

// green returns ∫φ·k·∂u/∂n over the Dirichlet faces, for a weight φ that is linear along one axis. By the equation, it is
//
//	∫ k(u)·∇u·∇φ + (b·∇u + f(u))·φ − ∮ g(u)·φ.
//
// Write u = s + e, with s half-way between the bounds, and let K be the integral of k over u. Then
// k(u)·∇u − k(s)·∇s = ∇(K(u) − K(s)) − (Kₓ(u) − Kₓ(s)) = ∇(k(ξ)·e) − kₓ(ξ′)·e, for some ξ and ξ′ between the bounds.
// Integrating by parts on each patch takes the derivatives off e:
//
//	∫ k(s)·∇s·∇φ + (b·∇s + f(u))·φ − e·(k(ξ)·Δφ + kₓ(ξ′)·∇φ + ∇·(b·φ))  +  ∮ e·(k(ξ)·∇φ + b·φ)·n − g(u)·φ.
func (in *Integrator) green(axis int, phi *expr.Node) (interval.Interval, error) {
	w := weight{Integrator: in, axis: axis, phi: phi, slope: expr.Derivative(phi, grid.X+expr.Var(axis))}
	return in.sum(in.fields, func(piece int) *expr.Node {
		if piece < len(in.layout.Patches) {
			return w.inside(in.layout.Patches[piece])
		}
		return w.on(in.layout.Faces[piece-len(in.layout.Patches)])
	})
}

// A weight is φ, and its constant slope along an axis.
type weight struct {
	*Integrator
	axis       int
	phi, slope *expr.Node
}

// times is a·b, but plainly 0 if a is. The proof has shown that each b here is bounded.
func times(a, b *expr.Node) *expr.Node {
	if a.Is(0) {
		return a
	}
	return expr.Mul(a, b)
}

func (w weight) inside(p *patch.Patch) *expr.Node {
	s, e := model.Value(1), signs.Deviation()
	k := signs.Clamped(p.K, w.proof.Certificate().Clamp)
	known := times(w.slope, expr.Mul(signs.WithU(k, s), model.Derivative(1, w.axis, 1)))
	known = expr.Add(known, times(w.taking(p.F, expr.Add(s, e)), w.phi))
	// What multiplies e has a part for the plane, and one with the factor m/x that the geometry adds to a divergence.
	plane := times(w.slope, signs.WithU(expr.Derivative(k, grid.X+expr.Var(w.axis)), signs.Between()))
	radial := times(p.Velocity[0], w.phi)
	if w.axis == 0 {
		radial = expr.Add(radial, times(w.slope, signs.WithU(k, signs.Between())))
	}
	for axis, b := range p.Velocity {
		known = expr.Add(known, times(b, expr.Mul(model.Derivative(1, axis, 1), w.phi)))
		plane = expr.Add(plane, expr.Derivative(times(b, w.phi), grid.X+expr.Var(axis)))
	}
	n := w.weighted(expr.Sub(known, times(plane, e)), 0)
	if m := int(w.layout.Problem.Geometry); m > 0 && !radial.Is(0) {
		n = expr.Sub(n, w.weighted(expr.Mul(expr.Mul(expr.Int(m), radial), e), 1))
	}
	return n
}

func (w weight) on(f *patch.Face) *expr.Node {
	// along returns k(ξ)·∇φ + b·φ in the direction of the face's axis.
	along := func(p *patch.Patch) *expr.Node {
		n := times(p.Velocity[f.Axis], w.phi)
		if f.Axis == w.axis {
			n = expr.Add(n, times(w.slope, w.taking(p.K, signs.Between())))
		}
		return n
	}
	outward := along(f.Patch)
	if f.Beyond != nil {
		outward = expr.Sub(outward, along(f.Beyond))
	} else if f.End == 0 {
		outward = expr.Neg(outward)
	}
	e := signs.Deviation()
	n := times(outward, e)
	if f.Inflow != nil {
		n = expr.Sub(n, times(w.taking(f.Inflow, expr.Add(model.Value(1), e)), w.phi))
	}
	return w.weighted(n, 0)
}
