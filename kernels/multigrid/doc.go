// Package multigrid encloses the solution of a grid.System in time that is
// linear in the number of unknowns.
//
// It finds the solution fast and without any guarantee: Newton's method
// (newton.go) starts from a coarser grid's solution (guess.go), and solves its
// linear systems with package vcycle. Then package certify proves, in one pass,
// that a thin box around the result holds the solution, and issues the verdict.
// A poor guess gives wide bounds or none, and never wrong ones. The one duty of this
// package is to return a verdict only while the guess is as it was proved.
//
// It proves stable solutions only, those whose Jacobian is an M-matrix.
//
// This package is no part of the API.
package multigrid
