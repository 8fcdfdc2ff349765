package certify

import (
	"math"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
)

// A Profile is the function v that gives a box its shape.
type Profile struct {
	values   []float64 // 0 at points that are no unknowns
	parabola *slab.Formulas
	bend     []float64 // at most A·v, for the parabola
}

// NewProfile takes any values at the slab's unknowns, and sets the others.
func (p *Prover) NewProfile(values []float64) (*Profile, error) {
	for at, free := range p.Free {
		if free == 0 && values[at] != 0 {
			values[at] = 0
		}
	}
	return &Profile{values: values}, p.Share(values)
}

// Parabola returns the profile i·(N + 1 − i) along the axis that suits best, its
// peak, and the A·v that it has everywhere. It returns nil unless the weights are
// constant, which they are only if all sides have values.
func (p *Prover) Parabola() (v *Profile, peak, bend float64) {
	const exactBelow = 1 << 26 // then all its values are doubles
	best := -1
	for axis, a := range p.Problem.Axes {
		n, w := float64(a.Points+1), p.Weights[axis].Value.Lo
		if p.Uniform() && n < exactBelow && (best < 0 || n*n/4*bend < peak*2*w) {
			best, peak, bend = axis, n*n/4, min(2*w, math.MaxFloat64)
		}
	}
	if best < 0 {
		return nil, 0, 0
	}
	i := expr.Variable(grid.I + expr.Var(best))
	v = &Profile{
		parabola: p.Compile(expr.Mul(i, expr.Sub(expr.Int(p.Problem.Axes[best].Points+1), i))),
		bend:     make([]float64, slab.Width),
	}
	vector.Fill(v.bend, bend)
	return v, peak, bend
}

func (v *Profile) at(first, n int) []float64 {
	if v.parabola == nil {
		return v.values[first:]
	}
	v.parabola.Run(first, n)
	return v.parabola.Output(0).Lo()
}

// Bend bounds A·v on a chunk from below. The result lasts until the next call.
func (p *Prover) Bend(v *Profile, first, n int) []float64 {
	if v.parabola != nil {
		return v.bend
	}
	p.Stencil.Move(first, n)
	p.addFlows(p.scratch[2], one, vector.Thin(p.zeros), v.values)
	return p.scratch[2].Lo()
}
