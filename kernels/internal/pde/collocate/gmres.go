package collocate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pincer/pincer/kernels/internal/pde/semicoarse"
)

const (
	// Without convection a step gains a factor of about 4, so few are needed. With it, restarts do harm.
	// A restart comes after so many steps, or sooner if the basis would have more numbers than basisSize.
	longestBasis  = 200
	shortestBasis = 30
	basisSize     = 1 << 23
	mostRestarts  = 5
	leastGain     = 0.5 // of a restart that is worth another
)

// solveRoughly returns the finite volumes' solution to a digit or two. A few cycles do, unless a flow recirculates.
// Then they overshoot in some modes, which GMRES takes out.
func solveRoughly(solver *semicoarse.Solver, b []float64) []float64 {
	const (
		cycles    = 3
		settled   = 0.05 // the last correction is at most this part of the first
		reduction = 1e-9 // of the preconditioned residual, which those modes fill at first
	)
	n, m := len(b), solver.Matrix()
	x, r, correction := make([]float64, n), slices.Clone(b), make([]float64, n)
	var sizes [cycles]float64
	for i := range sizes {
		solver.Cycle(correction, r)
		sizes[i] = maxAbs(correction)
		floats.Add(x, correction)
		m.Residual(r, x, b)
	}
	if sizes[cycles-1] <= settled*sizes[0] {
		return x
	}
	zero := make([]float64, n)
	product := func(dst, v []float64) {
		m.Residual(r, v, zero)
		solver.Cycle(dst, r)
		floats.Scale(-1, dst)
	}
	solver.Cycle(x, b)
	return minimiseResidual(product, x, reduction*floats.Norm(x, 2), func(step int) bool { return step < shortestBasis })
}

// solve returns x and ‖scale·(b − A·x)‖₂, which GMRES tries to bring below the tolerance.
// It is preconditioned from the right.
func (a *operator) solve(b, scale []float64, tolerance float64) ([]float64, float64) {
	n := len(b)
	x, z := make([]float64, n), make([]float64, n)
	unscaled := make([]float64, n)
	precondition := func(v []float64) {
		floats.DivTo(unscaled, v, scale)
		a.solver.Cycle(z, unscaled)
	}
	product := func(dst, v []float64) {
		precondition(v)
		a.apply(dst, z)
		floats.Mul(dst, scale)
	}
	r := floats.MulTo(make([]float64, n), b, scale)
	norm, steps := floats.Norm(r, 2), max(shortestBasis, min(basisSize/n, longestBasis))
	mayTake := func(step int) bool { return step < steps && !a.scheme.IsHalted() }
	for restart := 0; restart < mostRestarts && norm > tolerance; restart++ {
		precondition(minimiseResidual(product, r, tolerance, mayTake))
		floats.Add(z, x)
		a.apply(r, z)
		floats.SubTo(r, b, r)
		floats.Mul(r, scale)
		last := norm
		norm = floats.Norm(r, 2)
		if norm < last {
			copy(x, z)
		}
		if !(norm < leastGain*last) {
			return x, min(norm, last)
		}
	}
	return x, norm
}

// minimiseResidual is one run of GMRES: it returns the y of the Krylov space with the least ‖r − product(y)‖₂.
func minimiseResidual(product func(dst, v []float64), r []float64, tolerance float64, mayTake func(int) bool) []float64 {
	norm := floats.Norm(r, 2)
	basis := [][]float64{floats.ScaleTo(make([]float64, len(r)), 1/norm, r)}
	var columns [][]float64 // of the Hessenberg matrix, made triangular by the rotations
	var cosines, sines []float64
	g := []float64{norm}
	for k := 0; math.Abs(g[k]) > tolerance && mayTake(k); k++ {
		next, h := make([]float64, len(r)), make([]float64, k+1)
		product(next, basis[k])
		for j, v := range basis {
			h[j] = floats.Dot(next, v)
			floats.AddScaled(next, -h[j], v)
		}
		rest := math.Sqrt(floats.Dot(next, next))
		for j := range k {
			h[j], h[j+1] = cosines[j]*h[j]+sines[j]*h[j+1], cosines[j]*h[j+1]-sines[j]*h[j]
		}
		pivot := math.Hypot(h[k], rest)
		if !(pivot > 0 && pivot <= math.MaxFloat64) {
			break
		}
		cosines, sines = append(cosines, h[k]/pivot), append(sines, rest/pivot)
		h[k] = pivot
		g = append(g, -sines[k]*g[k])
		g[k] *= cosines[k]
		floats.Scale(1/rest, next)
		columns, basis = append(columns, h), append(basis, next)
	}
	y := make([]float64, len(r))
	for k, h := range slices.Backward(columns) {
		c := g[k] / h[k]
		floats.AddScaled(g[:k], -c, h[:k])
		floats.AddScaled(y, c, basis[k])
	}
	return y
}
