package signs

import (
	"math"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/pde/model"
	"github.com/pincer/pincer/kernels/internal/pde/patch"
	"github.com/pincer/pincer/kernels/interval"
)

// WithU returns a formula of the problem with another formula for u.
func WithU(n, u *expr.Node) *expr.Node { return expr.Substitute(n, map[expr.Var]*expr.Node{grid.U: u}) }

// Clamped returns a formula of the problem that takes u moved into an interval.
func Clamped(n *expr.Node, to interval.Interval) *expr.Node {
	u := expr.Variable(grid.U)
	if !math.IsInf(to.Hi, 1) {
		u = expr.Apply(expr.OpMin, u, expr.Number(to.Hi))
	}
	if !math.IsInf(to.Lo, -1) {
		u = expr.Apply(expr.OpMax, u, expr.Number(to.Lo))
	}
	return WithU(n, u)
}

// Interior returns, in the variables of field 0,
//
//	N(u) = f − k·Σ u_ii − Σ (∂k/∂xᵢ + (∂k/∂u)·uᵢ − bᵢ)·uᵢ − m·k·u_x/x,
//
// where m is 0, 1 or 2 by the geometry. On a patch that touches the axis it returns x·N(u).
func Interior(l *patch.Layout, p *patch.Patch, k, f *expr.Node) *expr.Node {
	laplacian, n := expr.Int(0), f
	for axis := range l.Dim {
		slope := model.Derivative(0, axis, 1)
		laplacian = expr.Add(laplacian, model.Derivative(0, axis, 2))
		drift := expr.Sub(p.Velocity[axis], expr.Derivative(k, grid.X+expr.Var(axis)))
		if k.Has(grid.U) {
			drift = expr.Sub(drift, expr.Mul(expr.Derivative(k, grid.U), slope))
		}
		if !drift.Is(0) {
			n = expr.Add(n, expr.Mul(drift, slope))
		}
	}
	n = expr.Sub(n, expr.Mul(k, laplacian))
	if m := int(l.Problem.Geometry); m > 0 {
		x, spreading := expr.Variable(grid.X), expr.Mul(expr.Mul(expr.Int(m), k), model.Derivative(0, 0, 1))
		if l.TouchesAxis(p) {
			n = expr.Sub(expr.Mul(x, n), spreading)
		} else {
			n = expr.Sub(n, expr.Div(spreading, x))
		}
	}
	return WithU(n, model.Value(0))
}

// Conormal returns k·∂u/∂n for a field, on the lower (end 0) or upper (end 1) side of a patch along an axis.
func Conormal(k *expr.Node, field, axis, end int) *expr.Node {
	flux := expr.Mul(WithU(k, model.Value(field)), model.Derivative(field, axis, 1))
	if end == 0 {
		return expr.Neg(flux)
	}
	return flux
}

// OnFace returns what must not be negative on a face for a supersolution, nor positive for a subsolution.
func OnFace(f *patch.Face, clamp interval.Interval) *expr.Node {
	if f.Value != nil {
		return expr.Sub(model.Value(0), f.Value)
	}
	conormal := Conormal(Clamped(f.Patch.K, clamp), 0, f.Axis, f.End)
	if f.Beyond != nil {
		return expr.Add(conormal, Conormal(Clamped(f.Beyond.K, clamp), model.Beyond, f.Axis, 0))
	}
	return expr.Sub(conormal, WithU(Clamped(f.Inflow, clamp), model.Value(0)))
}
