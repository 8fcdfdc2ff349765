// Package contraction holds one rank's part of a box around the solutions of x = A·x + b,
// for a sparse A whose entries may be uncertain. It is trusted, and holds only what that
// box rests on.
//
// If some v > 0 has |A|·v < v, then the spectral radius of |A| is below 1. Each system
// within the uncertainty then has one solution, and a multiple of [−v, v] holds them all
// (start.go). A sweep intersects each interval with its part of A·X + b, which keeps them,
// however old the other intervals are (sweep.go). So neither the search for v nor the
// schedule of the sweeps is trusted.
//
// The start box maps into itself, and so does every later one. That is all that
// package recheck has to see.
package contraction
