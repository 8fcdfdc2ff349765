package model

import (
	"github.com/pincer/pincer/kernels/internal/pde/spline"
	"github.com/pincer/pincer/kernels/interval"
)

const (
	nodes = spline.Nodes
	lanes = spline.Lanes
	// lebesgue bounds the norm of interpolation at the Chebyshev points: 1 + (2/π)·log 8 = 2.324 (Rivlin).
	lebesgue = 2.375
	// A sum of 8 products, each added by one fused multiply-add, is off by at most 8.01·2⁻⁵³ of the sum of their sizes.
	sumError = 9 * 0x1p-53
	// underflow is more than what all such sums of a box can lose to underflow, once that is magnified.
	underflow = 0x1p-1000
)

type matrix [nodes][nodes]interval.Interval

// A transform takes values at the Chebyshev points to a polynomial's coefficients, in plain doubles.
type transform struct {
	entries [nodes * nodes]float64
	// roundoff[d] bounds the error of each coefficient after d axes, as a multiple of the largest value.
	roundoff [4]interval.Interval
}

var (
	toChebyshev = newTransform(chebyshevMatrix())
	toBernstein = newTransform(bernsteinMatrix())
	meanWeights = fejerWeights()
)

// newTransform rounds a matrix M. One pass is then off by at most δ = ‖rounded M − M‖ + sumError·‖M‖
// times its largest input, and d passes by (‖M‖ + δ)ᵈ − ‖M‖ᵈ ≤ d·δ·(‖M‖ + δ)ᵈ⁻¹.
func newTransform(m matrix) (t transform) {
	var norm, moved interval.Interval
	for k, row := range m {
		var size, width interval.Interval
		for i, entry := range row {
			t.entries[k*nodes+i] = entry.Mid()
			size = size.Add(interval.Point(entry.Mag()))
			width = width.Add(interval.Point(entry.Width()))
		}
		norm, moved = norm.Max(size), moved.Max(width)
	}
	delta := moved.Add(norm.Mul(interval.Point(sumError)))
	for d := 1; d < len(t.roundoff); d++ {
		t.roundoff[d] = delta.Mul(interval.Point(float64(d))).Mul(norm.Add(delta).PowInt(d - 1))
	}
	return t
}

// chebyshevMatrix has c_k = (2/n)·Σ zᵢ·cos(k·θᵢ), with half of that for k = 0. These are the coefficients of
// the interpolant's mirror image, which has the same range.
func chebyshevMatrix() (m matrix) {
	for i := range nodes {
		m[0][i] = interval.Point(1.0 / nodes)
		for k := 1; k < nodes; k++ {
			m[k][i] = spline.Angle(i).Mul(interval.Point(float64(k))).Cos().Mul(interval.Point(2.0 / nodes))
		}
	}
	return m
}

// bernsteinMatrix has in column i the Bernstein coefficients of the Lagrange polynomial Π (t − τ_j)/(τᵢ − τ_j).
// A polynomial of degree d − 1 with coefficients b, times the line from p to q, has ((d − k)·p·b_k + k·q·b_k₋₁)/d.
func bernsteinMatrix() (m matrix) {
	tau, whole := spline.ChebyshevPoints, func(n int) interval.Interval { return interval.Point(float64(n)) }
	for i := range nodes {
		b := []interval.Interval{whole(1)}
		for j := range nodes {
			if j == i {
				continue
			}
			gap, d := tau[i].Sub(tau[j]), len(b)
			p, q := tau[j].Neg().Div(gap), whole(1).Sub(tau[j]).Div(gap)
			next := make([]interval.Interval, d+1)
			for k, c := range b {
				next[k] = next[k].Add(c.Mul(p).Mul(whole(d - k)).Div(whole(d)))
				next[k+1] = c.Mul(q).Mul(whole(k + 1)).Div(whole(d))
			}
			b = next
		}
		for k := range nodes {
			m[k][i] = b[k]
		}
	}
	return m
}

// fejerWeights give the interpolant's mean from its values. They are positive. The mean of T_k is 1/(1 − k²) for even k.
func fejerWeights() (weights [nodes]interval.Interval) {
	for k, row := range chebyshevMatrix() {
		for i := 0; i < nodes && k%2 == 0; i++ {
			weights[i] = weights[i].Add(row[i].Div(interval.Point(float64(1 - k*k))))
		}
	}
	return weights
}

// markov returns max|T_k⁽ʲ⁾|/j! on [−1, 1], which is at 1. By Markov's inequality it also bounds that coefficient
// of any polynomial of degree k that lies within ±1. Every step is exact in whole numbers.
func markov(k, j int) float64 {
	bound := 1
	for i := range j {
		bound = bound * (k*k - i*i) / ((2*i + 1) * (i + 1))
	}
	return float64(bound)
}
