package certify

import (
	"math"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/kernels/interval"
)

// A Profile is the function v that gives a box its shape.
type Profile struct {
	values   []float64 // 0 at points that are no unknowns
	parabola *slab.Formulas
	applied  []float64 // at most A·v, for the parabola
	layered  *layered
}

// NewProfile takes any values at the slab's unknowns, and sets the others.
func (p *Prover) NewProfile(values []float64) (*Profile, error) {
	for at, unknown := range p.UnknownMask {
		if unknown == 0 && values[at] != 0 {
			values[at] = 0
		}
	}
	return &Profile{values: values}, p.ExchangeHalos(values)
}

// Parabola returns the profile i·(N + 1 − i) along the axis that suits best, its
// peak, and the A·v that it has everywhere. It returns nil unless the weights are
// constant and symmetric.
func (p *Prover) Parabola() (v *Profile, peak, applied float64) {
	const exactBelow = 1 << 26 // then all its values are doubles
	if !p.Facts.Constant || !p.Facts.Symmetric {
		return nil, 0, 0
	}
	best := -1
	for axis, a := range p.Problem.Axes {
		n, w := float64(a.Points+1), p.Weights[axis].Value.Lo
		if n < exactBelow && (best < 0 || n*n/4*applied < peak*2*w) {
			best, peak, applied = axis, n*n/4, min(2*w, math.MaxFloat64)
		}
	}
	if best < 0 {
		return nil, 0, 0
	}
	i := expr.Variable(grid.I + expr.Var(best))
	v = &Profile{
		parabola: p.Compile(expr.Mul(i, expr.Sub(expr.Int(p.Problem.Axes[best].Points+1), i))),
		applied:  make([]float64, layout.ChunkSize),
	}
	vector.Fill(v.applied, applied)
	return v, peak, applied
}

func (v *Profile) at(first, n int) []float64 {
	if v.layered != nil {
		return v.layered.values.chunk(first, n)
	}
	if v.parabola == nil {
		return v.values[first:]
	}
	v.parabola.Run(first, n)
	return v.parabola.Output(0).Lo()
}

// ApplyToProfile bounds Σ coupling·(v_p − v_q) − Σ adverse·v_q from below, on the chunk that has
// just been linearised. The result lasts until the next call.
func (p *Prover) ApplyToProfile(v *Profile, j Linearisation) []float64 {
	if v.parabola != nil {
		return v.applied
	}
	if v.layered != nil {
		return v.layered.applied.chunk(p.Stencil.First, p.Stencil.N)
	}
	p.Stencil.Weights = *j.Couplings
	p.addApplied(p.scratch.profile, one, vector.Thin(p.zeros), v.values)
	applied := p.scratch.profile.Lo()
	p.eachAdverse(&j, func(lane, q int, size float64) {
		applied[lane] = spread(interval.Point(applied[lane]), size, v.values[q]).Lo
	})
	return applied
}
