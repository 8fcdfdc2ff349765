// Package multigrid encloses the solution of a grid.System in time that is
// linear in the number of unknowns.
//
// It finds the solution fast and without any guarantee: Newton's method
// (newton.go) starts from a coarser grid's solution (guess.go), and solves its
// linear systems with package cycle. Then package certify proves, in one pass,
// that a thin box around the result holds the solution. Nothing in this package
// is trusted: a poor guess gives wide bounds or none, and never wrong ones.
//
// It proves stable solutions only, those whose Jacobian is an M-matrix.
//
// This package is no part of the API.
package multigrid
