package extrapolate

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// What Hybrid leaves out.
const (
	roundingError      = 0x1p-46       // a difference below this, relative to the residual
	tiny, huge         = 1e-300, 1e300 // one that could not be scaled to length 1
	leastSingularValue = 1e-10         // relative to the greatest; below it, differences are dependent
)

// Hybrid returns t = y₁ − ΔY·β, where β minimises ‖r₁ − ΔR·β‖. The columns of ΔY
// and ΔR are the differences of successive approximations and of their residuals.
// Differences that depend on the others are left out, so t is always finite.
func Hybrid(approximations, residuals [][]float64) []float64 {
	t := slices.Clone(approximations[0])
	var steps, changes [][]float64
	for i := 1; i < len(residuals); i++ {
		change := floats.SubTo(make([]float64, len(residuals[0])), residuals[i], residuals[i-1])
		step := floats.SubTo(make([]float64, len(t)), approximations[i], approximations[i-1])
		// Columns of one length let the singular values tell dependence from mere smallness.
		size := floats.Norm(change, 2)
		if size > roundingError*floats.Norm(residuals[i], 2) && size > tiny && size < huge {
			floats.Scale(1/size, change)
			floats.Scale(1/size, step)
			steps, changes = append(steps, step), append(changes, change)
		}
	}
	if steps == nil {
		return t
	}
	var svd mat.SVD
	var beta mat.VecDense
	if !svd.Factorize(mat.NewDense(len(changes), len(changes[0]), slices.Concat(changes...)).T(), mat.SVDThin) {
		return t
	}
	svd.SolveVecTo(&beta, mat.NewVecDense(len(residuals[0]), residuals[0]), svd.Rank(leastSingularValue))
	for i, step := range steps {
		floats.AddScaled(t, -beta.AtVec(i), step)
	}
	return t
}

// ReducedRank is the hybrid of the iterates of a fixed-point method, with the step
// after each as its residual. It needs at least two.
func ReducedRank(iterates [][]float64) []float64 {
	steps := make([][]float64, len(iterates)-1)
	for i := range steps {
		steps[i] = floats.SubTo(make([]float64, len(iterates[i])), iterates[i+1], iterates[i])
	}
	return Hybrid(iterates[:len(steps)], steps)
}

// Henrici is the modified Henrici transformation: the hybrid of the iterates of
// the optimal-step method, with the gradients there as residuals.
func Henrici(iterates, gradients [][]float64) []float64 { return Hybrid(iterates, gradients) }
