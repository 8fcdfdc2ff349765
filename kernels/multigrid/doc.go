// Package multigrid encloses the solution of a grid.System in time that is
// linear in the number of unknowns.
//
// It first finds a solution ũ fast, and without any guarantee:
//
//	guess.go, nested.go       first guesses, above all from the solutions of coarser grids
//	prolong.go, cubic.go      which are interpolated multilinearly, or cubically if they are smooth
//	newton.go                 Newton's method: the loop, and when it stops
//	residual.go, jacobian.go  F(u) and J
//	linear.go                 J·δ = −F, by V-cycles or conjugate gradients (package vcycle)
//	linesearch.go             u += α·δ
//
// Then it finds a profile v with J·v > 0 (profile.go, bands.go), and has package certify prove, in
// one pass, that a thin box ũ ± δ·v holds the solution (fast.go). That proves stable
// solutions only, those whose Jacobian is an M-matrix.
//
// If that fails, or leaves loose bounds, it tries again with more care (multigrid.go, careful.go):
//
//	fence.go, balance.go          constants that the solution lies between, or near
//	safeguarded.go, pointwise.go  Newton's method with each point's equation solved exactly
//	equilibrate.go                rows of one size, and a profile from them
//
// A poor guess gives wide bounds or none, and never wrong ones. The one duty of this
// package is to leave ũ and v alone once certify has them, for as long as it uses the verdict.
//
// This package is no part of the API.
package multigrid
