package linear

import (
	"math"

	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/kernels/matrix"
	"github.com/pincer/pincer/kernels/projection"
)

// A Comparison proves bounds for a band matrix in linear time.
//
// Let M have the least |a_ii| that the uncertainty allows on its diagonal, and
// minus the greatest |a_ij| off it. If some v > 0 has M·v > 0, then no such A is
// singular and |A⁻¹| ≤ M⁻¹ (Ostrowski). So the error of x is at most
// v·max |b − A·x|/(M·v).
type Comparison struct {
	dots
	a, m        *matrix.Sparse
	uncertainty float64
	projected   *projection.Band
}

// NewComparison forms M and projects it.
func NewComparison(a *matrix.Sparse, uncertainty float64) *Comparison {
	p := &Comparison{a: a, uncertainty: uncertainty}
	p.m = a.Map(func(onDiagonal bool, value float64) float64 {
		size := math.Abs(value)
		if onDiagonal {
			return interval.FMADown(-uncertainty, size, size)
		}
		return -interval.FMAUp(uncertainty, size, size)
	})
	// Where there is a v, M needs no pivoting, and without it nothing cancels in solving.
	p.projected, _ = projection.NewBand(p.m, projection.Options{Published: true})
	return p
}

// Guess returns a v whose M·v should be a little above need, rounding and all.
func (p *Comparison) Guess(need []float64) []float64 {
	v, more := p.projected.Solve(need), make([]float64, len(need))
	for i := range more {
		row := p.m.Row(i)
		more[i] = need[i] + float64(0x1p-50*float64(len(row.Values))*p.sizes(row, v)) + 0x1p-1000
	}
	return p.projected.Solve(more)
}

// enclose returns bounds around x + step, or nil. The step is a correction that
// is too small to be added to x.
func (p *Comparison) enclose(b, x, step []float64) []interval.Interval {
	need, gap := make([]float64, len(x)), make([]float64, len(x))
	for i := range need {
		row := p.a.Row(i)
		middle, radius := split(p.residual(b[i], row, x))
		rest := p.residual(middle, row, step)
		doubt := interval.AddUp(p.doubt(p.uncertainty, b[i], row, x), p.doubt(p.uncertainty, 0, row, step))
		need[i] = interval.AddUp(max(-rest.Lo, rest.Hi), interval.AddUp(radius, doubt))
	}
	v := p.Guess(need)
	for i := range gap {
		if gap[i] = -p.residual(0, p.m.Row(i), v).Hi; !(v[i] > 0 && gap[i] > 0 && gap[i] <= math.MaxFloat64) {
			return nil
		}
	}
	bounds, delta := make([]interval.Interval, len(x)), interval.MulUp(cover(need, gap), leeway)
	for i := range bounds {
		var finite bool
		if bounds[i], finite = around(x[i], interval.Point(step[i]), interval.MulUp(delta, v[i])); !finite {
			return nil
		}
	}
	return bounds
}
