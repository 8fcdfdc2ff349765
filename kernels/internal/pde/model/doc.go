// Package model encloses the range and the mean, over each box of a region, of a formula in the coordinates,
// some splines and their derivatives.
//
// A residual is a small difference of large terms, so plain intervals say nothing about it. Here it is replaced
// by a Chebyshev model: its interpolant P at n = 8 Chebyshev points along each axis, and a bound on the rest.
// With the box scaled to [−1, 1] on each axis, and r_j = (∂ʲr/∂tʲ)/j! along one of them,
//
//	|r − I·r| ≤ 2¹⁻ⁿ·max|r_n|               if r has n derivatives, and
//	|r − I·r| ≤ (1 + Λ)·2¹⁻ʲ·max|r_j|       if it has j < n,
//
// where I interpolates along that axis and Λ is its norm, the Lebesgue constant. The second follows from the
// first for j points, since I reproduces that interpolant. The axes add up by
//
//	r − I₁·I₂·I₃·r = (r − I₁·r) + I₁·(r − I₂·r) + I₁·I₂·(r − I₃·r).
//
// Terms that are polynomials of degree below n, as the splines' derivatives are, leave no rest at all. The range of P
// is bounded by its Bernstein and its Chebyshev coefficients. A term that may have a kink gets a rest of its own, so that
// the others keep their order. Where the formula is not even Lipschitz, plain intervals remain.
//
// A constant that is an interval is a parameter. The enclosures hold even if it takes another of its values at
// each point, since one P and one bound serve for all of them.
package model
