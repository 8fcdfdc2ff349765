package semicoarse

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

var shapes = [][]int{{17}, {24, 33}, {9, 12, 7}}

// graded returns finite volumes for −Δu + b·∇u, with u = 0 outside, on cells that grow by half from one to the next.
func graded(shape []int) *Matrix {
	const growth, drift = 1.5, 1.2
	m := NewMatrix(shape)
	for p := range m.Sink {
		volume, lengths := 1.0, make([]float64, len(shape))
		for axis, n := range shape {
			lengths[axis] = math.Pow(growth, float64(p/m.Stride(axis)%n-n))
			volume *= lengths[axis]
		}
		for axis, n := range shape {
			link := volume / (lengths[axis] * lengths[axis])
			for end, weight := range [2]float64{drift * growth, 1} {
				if p/m.Stride(axis)%n == end*(n-1) {
					m.Sink[p] += weight * link
				} else {
					m.Links[axis][end][p] = weight * link
				}
			}
		}
	}
	return m
}

func random(r *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = r.Float64()
	}
	return x
}

func TestCyclesConvergeOnGradedMeshes(t *testing.T) {
	const cycles, wanted = 12, 1e-4
	for _, shape := range shapes {
		m := graded(shape)
		n, s := len(m.Sink), New(m)
		solution := random(rand.New(rand.NewPCG(1, 1)), n)
		b, x, r, step := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
		m.Residual(b, solution, r)
		floats.Scale(-1, b)
		for range cycles {
			m.Residual(r, x, b)
			s.Cycle(step, r)
			floats.Add(x, step)
		}
		if distance := floats.Distance(x, solution, math.Inf(1)); !(distance < wanted) {
			t.Errorf("%v: the error is %g", shape, distance)
		}
	}
}

// For the cycle C, ⟨C·a, b⟩ = ⟨a, Cᵀ·b⟩.
func TestTheTransposedCycleIsTheAdjoint(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, shape := range shapes {
		s := New(graded(shape))
		n := len(s.Matrix().Sink)
		a, b, forward, backward := random(r, n), random(r, n), make([]float64, n), make([]float64, n)
		s.Cycle(forward, a)
		s.Transposed().Cycle(backward, b)
		if left, right := floats.Dot(forward, b), floats.Dot(a, backward); !(math.Abs(left-right) < 1e-9*left) {
			t.Errorf("%v: %g is not %g", shape, left, right)
		}
	}
}
