// Package directions minimises without derivatives, by Sloboda's parallel
// directions ("Parallel method of conjugate directions for minimization", 1975, and
// "Nonlinear iterative methods and parallel computation", 1976).
//
// A cycle (cycle.go) searches along sets of parallel lines, and so makes conjugate
// directions without a gradient. Cycles follow one another (directions.go) until a
// stopping test is met (stopping.go). Nothing here is proved.
//
//   - A variant chooses the offsets from which a cycle starts: the coordinate directions
//     (published.go), or those that the last cycle made (adaptive.go, restart.go).
//   - A line (line.go) is searched by parabolas (minimum.go), or for equations by secants (root.go).
//   - A pattern (pattern.go) saves the searches of variables that do not interact.
//
// This package is no part of the API.
package directions
