// Package fixedpoint encloses the solutions of x = A·x + b, for a sparse A whose
// entries may be uncertain. It is no part of the API.
//
// If some v > 0 has |A|·v < v, then the spectral radius of |A| is below 1. Each
// system within the uncertainty then has one solution, and a multiple of [−v, v]
// holds them all (start.go). A sweep replaces each interval by its part of A·X + b,
// which keeps them, however old the other intervals are (sweep.go). So the ranks
// can be coupled with barriers or without, as on a grid.
//
// The start box maps into itself, and so does every later one. That is all that
// package recheck has to see.
package fixedpoint
