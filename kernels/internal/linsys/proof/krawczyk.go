package proof

import (
	"math"
	"slices"

	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/kernels/matrix"
)

// A Witness is a vector v that has been tested against an Inverse, for Krawczyk's proof.
//
// The error d of an approximate solution x satisfies
//
//	d = R·(b − A·x) + (I − R·A)·d.
//
// If v > 0 and C·v < v, then no A within the uncertainty is singular, and
//
//	|d| ≤ v·max z/(v − C·v),   for any z ≥ |R·(b − A·x)|.
type Witness struct {
	inverse *Inverse
	image   []float64 // ≥ C·v
	gap     []float64 // ≤ v − C·v
	holds   bool
}

// Test tests whether v > 0 and C·v < v, for rank 0's v.
func (p *Inverse) Test(v []float64) (*Witness, error) {
	v, err := p.system.fromRankZero(v)
	if err != nil {
		return nil, err
	}
	image, err := p.applyC(v)
	if err != nil {
		return nil, err
	}
	w := &Witness{inverse: p, image: image, gap: make([]float64, p.n), holds: true}
	for i := range w.gap {
		w.gap[i] = interval.AddDown(v[i], -image[i])
		w.holds = w.holds && isPositive(v[i]) && isPositive(w.gap[i])
	}
	return w, nil
}

// Holds reports whether v has passed the test.
func (w *Witness) Holds() bool { return w.holds }

// Image returns the upper bound on C·v, from which to guess a better v.
func (w *Witness) Image() []float64 { return slices.Clone(w.image) }

// GreatestGap returns the greatest component of v − C·v, rounded down.
func (w *Witness) GreatestGap() float64 { return slices.Max(w.gap) }

// Prove returns bounds on the solution for each right-hand side, given rank 0's approximations x.
// It returns nil if the witness does not hold, or they overflow.
func (w *Witness) Prove(x [][]float64, poll Poll) ([][]interval.Interval, error) {
	b := w.inverse.system.B
	return encloseEach(b, x, func(side int) ([]interval.Interval, error) {
		if side > 0 {
			if err := poll(w.inverse.n); err != nil {
				return nil, err
			}
		}
		common, err := w.inverse.system.fromRankZero(x[side])
		if err != nil {
			return nil, err
		}
		return w.enclose(b[side], common)
	})
}

// enclose returns x + R·(b − A·x) ± C·|d|, or nil.
func (w *Witness) enclose(b, x []float64) ([]interval.Interval, error) {
	if !w.holds {
		return nil, nil
	}
	step, spread, err := w.inverse.newtonStep(b, x)
	if err != nil {
		return nil, err
	}
	z := make([]float64, len(step))
	for i := range z {
		z[i] = interval.AddUp(max(-step[i].Lo, step[i].Hi), spread[i])
	}
	remainder, err := w.remainder(z, x)
	if err != nil {
		return nil, err
	}
	bounds := make([]interval.Interval, len(step))
	for i := range bounds {
		radius := interval.MulUp(interval.AddUp(spread[i], remainder[i]), leeway)
		var finite bool
		if bounds[i], finite = around(x[i], step[i], radius); !finite {
			return nil, nil
		}
	}
	return bounds, nil
}

// newtonStep encloses R·(b − A·x) in step ± spread, for every A and b within the uncertainty.
func (p *Inverse) newtonStep(b, x []float64) (step []interval.Interval, spread []float64, err error) {
	residual := make([]float64, 2*p.n)
	middle, radius := residual[:p.n], residual[p.n:]
	err = p.system.ByRows(residual, func(i int, row matrix.Row) {
		middle[i], radius[i] = MidRad(p.dots.Residual(b[i], row, x))
		radius[i] = interval.AddUp(radius[i], p.dots.perturbation(p.system.Uncertainty, b[i], row, x))
	})
	if err != nil {
		return nil, nil, err
	}
	p.addAbsProduct(p.r, radius)
	if spread, err = p.takeSums(p.upper, interval.AddUp); err != nil {
		return nil, nil, err
	}
	step, err = p.Apply(middle)
	return step, spread, err
}

// remainder bounds C·|d| from above. The first bound is δ·C·v, with δ = max z/(v − C·v).
// Since |d| ≤ z + C·|d|, each gives a next one:
//
//	e ← C·(z + e).
//
// All are valid, so it does not matter to the proof when this stops.
func (w *Witness) remainder(z, x []float64) ([]float64, error) {
	const (
		mostSteps  = 200
		worthwhile = 0x1p-10 // a gain, relative to the bound on |d|
		visible    = 0x1p-58 // a gain, relative to x: far less would not show in the last place
	)
	e, errorBound := make([]float64, len(z)), make([]float64, len(z))
	delta, gains := maxRatio(z, w.gap), false
	for i := range e {
		e[i] = interval.MulUp(delta, w.image[i])
		gains = gains || e[i] > visible*math.Abs(x[i])
	}
	for step := 0; gains && step < mostSteps; step++ {
		for i := range errorBound {
			errorBound[i] = interval.AddUp(z[i], e[i])
		}
		next, err := w.inverse.applyC(errorBound)
		if err != nil {
			return nil, err
		}
		gains = false
		for i := range e {
			gains = gains || e[i]-next[i] > max(worthwhile*errorBound[i], visible*math.Abs(x[i]))
			e[i] = min(e[i], next[i])
		}
	}
	return e, nil
}
