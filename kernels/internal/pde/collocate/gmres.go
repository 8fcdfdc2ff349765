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
	product := func(dst, v []float64) []float64 {
		m.Residual(r, v, zero)
		solver.Cycle(dst, r)
		floats.Scale(-1, dst)
		return v
	}
	solver.Cycle(x, b)
	return minimiseResidual(product, x, reduction*floats.Norm(x, 2), func(step int) bool { return step < shortestBasis })
}

// solve improves x, and returns r = scale·(b − A·x), whose 2-norm it tries to bring below the tolerance.
func (a *operator) solve(x, b, scale []float64, tolerance float64) (r []float64) {
	n := len(b)
	unscaled := make([]float64, n)
	product := func(dst, v []float64) []float64 {
		z := make([]float64, n)
		a.solver.Cycle(z, floats.DivTo(unscaled, v, scale))
		a.apply(dst, z)
		floats.Mul(dst, scale)
		return z
	}
	residual := func(x []float64) []float64 {
		r := make([]float64, n)
		a.apply(r, x)
		floats.SubTo(r, b, r)
		floats.Mul(r, scale)
		return r
	}
	r = residual(x)
	norm, steps := floats.Norm(r, 2), max(shortestBasis, min(basisSize/n, longestBasis))
	mayTake := func(step int) bool { return step < steps && !a.scheme.IsHalted() }
	for restart := 0; restart < mostRestarts && norm > tolerance; restart++ {
		z := minimiseResidual(product, r, tolerance, mayTake)
		floats.Add(z, x)
		last, next := norm, residual(z)
		norm = floats.Norm(next, 2)
		if norm < last {
			copy(x, z)
			r = next
		}
		if !(norm < leastGain*last) {
			break
		}
	}
	return r
}

// A product preconditions v, stores A·z for the result z, and returns z.
type product func(dst, v []float64) (z []float64)

// minimiseResidual is one run of flexible GMRES: it returns the combination y of the z with the least ‖r − A·y‖₂.
// Keeping each z matters, for where the rows' scales differ much, rounding makes the preconditioner far from linear.
func minimiseResidual(product product, r []float64, tolerance float64, mayTake func(int) bool) []float64 {
	norm := floats.Norm(r, 2)
	basis := [][]float64{floats.ScaleTo(make([]float64, len(r)), 1/norm, r)}
	var columns [][]float64 // of the Hessenberg matrix, made triangular by the rotations
	var directions [][]float64
	var cosines, sines []float64
	g := []float64{norm}
	for k := 0; math.Abs(g[k]) > tolerance && mayTake(k); k++ {
		next, h := make([]float64, len(r)), make([]float64, k+1)
		directions = append(directions, product(next, basis[k]))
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
		floats.AddScaled(y, c, directions[k])
	}
	return y
}
