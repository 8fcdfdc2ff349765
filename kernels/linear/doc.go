// Package linear solves A·x = b by projection, refines x, and proves bounds on it.
// It is no part of the API.
//
// A bound rests on dot.go, which encloses residuals, and on one of two proofs:
// inverse.go for any matrix, and comparison.go for a band whose diagonal
// outweighs the rest. Neither assumes anything of the guesses that it is given, and
// prove.go alone turns them into an outcome. The other files only guess.
package linear
