package proof

import (
	"math"
	"slices"

	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/kernels/matrix"
)

// A Comparison proves bounds for a sparse matrix, in a time that is linear in its entries.
//
// Let the comparison matrix M have the least |a_ii| that the uncertainty allows on its
// diagonal, and minus the greatest |a_ij| off it. If some v > 0 has M·v > 0, then no such
// A is singular and |A⁻¹| ≤ M⁻¹ (Ostrowski). So the error of x is at most
//
//	v·max r/(M·v),   for any r ≥ |b − A·x|.
type Comparison struct {
	a, m        *matrix.Sparse
	uncertainty float64
	dots        Dots
}

// NewComparison forms M.
func NewComparison(a *matrix.Sparse, uncertainty float64) *Comparison {
	m := a.Map(func(onDiagonal bool, value float64) float64 {
		size := math.Abs(value)
		if onDiagonal {
			return interval.FMADown(-uncertainty, size, size)
		}
		return -interval.FMAUp(uncertainty, size, size)
	})
	return &Comparison{a: a, m: m, uncertainty: uncertainty}
}

// Matrix returns M, which must not be changed.
func (p *Comparison) Matrix() *matrix.Sparse { return p.m }

// A Guess returns a v for which M·v should be a little above r.
type Guess func(r []float64) (v []float64)

// Prove returns bounds on the solution for each right-hand side, or nil. They lie around
// x + steps, where the steps are corrections too small to be added to x, or any other numbers.
func (p *Comparison) Prove(b, x, steps [][]float64, guess Guess) [][]interval.Interval {
	bounds, _ := encloseEach(b, x, func(side int) ([]interval.Interval, error) {
		return p.enclose(b[side], x[side], steps[side], guess), nil
	})
	return bounds
}

// enclose returns bounds around x + step, or nil.
func (p *Comparison) enclose(b, x, step []float64, guess Guess) []interval.Interval {
	// r ≥ |b − A·x − A·step|, for every A and b within the uncertainty.
	r := make([]float64, len(x))
	for i := range r {
		row := p.a.Row(i)
		middle, radius := MidRad(p.dots.Residual(b[i], row, x))
		rest := p.dots.Residual(middle, row, step)
		perturbation := interval.AddUp(
			p.dots.perturbation(p.uncertainty, b[i], row, x),
			p.dots.perturbation(p.uncertainty, 0, row, step),
		)
		r[i] = interval.AddUp(max(-rest.Lo, rest.Hi), interval.AddUp(radius, perturbation))
	}

	// v > 0, and 0 < gap ≤ M·v.
	v, gap := guess(slices.Clone(r)), make([]float64, len(x))
	for i := range gap {
		gap[i] = -p.dots.Residual(0, p.m.Row(i), v).Hi
		if !(v[i] > 0 && isPositive(gap[i])) {
			return nil
		}
	}

	delta := interval.MulUp(maxRatio(r, gap), leeway)
	bounds := make([]interval.Interval, len(x))
	for i := range bounds {
		var finite bool
		if bounds[i], finite = around(x[i], interval.Point(step[i]), interval.MulUp(delta, v[i])); !finite {
			return nil
		}
	}
	return bounds
}
