// Package linear solves A·x = b by projection, refines x, and has bounds on it proved.
// It is no part of the API.
//
// It only guesses: x (linear.go, refine.go), and an approximate inverse (invert.go). The
// proofs are in kernels/internal/linsys/proof, and prove.go alone hands their bounds on.
package linear
