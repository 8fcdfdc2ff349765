// Package certify proves that a thin box around a guess holds exactly one
// solution of a grid.System. It trusts nothing about the guess.
//
// Let ũ be the guess, v ≥ 0 any grid function, and ε ≥ 0 at least the error of ũ
// at the Dirichlet points. Put U = ũ + δ·v + ε, and let g bound the source's
// difference quotients from below on a box that holds ũ and U. With A for the
// weights' part of F, which maps constants to zero and falls as a neighbour rises,
//
//	F(U) ≥ F(ũ) + δ·(A·v + g·v) + min(g, 0)·ε.
//
// So if J·v = A·v + g·v is positive everywhere, a large enough δ makes F(U) ≥ 0,
// and likewise F(L) ≤ 0 for L = ũ − δ·v − ε. Miranda's theorem then gives a
// solution between L and U. J·v > 0 also shows that every Jacobian in the box is
// a regular M-matrix, so that there is no second solution.
//
// With k(u), A has the Jacobian's couplings on the box for its weights, and g gains a term.
// A coupling that may be negative counts against J·v (jacobian.go). The source need not be Lipschitz, nor defined
// beyond a constant subsolution or supersolution (fence.go).
//
// With ranged parameters there are two guesses, one for each end, and F(ũ) is taken at its worst
// over the ranges. The M-matrices put L below U. apart.go does without them, for wide ranges.
//
// What that proves of a job, with its start box and tolerance, is said in verdict.go.
package certify
