// Package directions minimises without derivatives, by Sloboda's parallel
// directions ("Parallel method of conjugate directions for minimization", 1975, and
// "Nonlinear iterative methods and parallel computation", 1976).
//
// A cycle (cycle.go) searches along sets of parallel lines (line.go, root.go), and
// so makes conjugate directions without a gradient. The published form starts each
// cycle from the coordinate directions; the adaptive form (adaptive.go) from those
// that the last cycle made. Nothing here is proved.
//
// This package is no part of the API.
package directions
