// Package minimize is the kind of job that seeks a local minimum of a formula, a fit or a program.
//
// Rank 0 runs the method, and all ranks evaluate the points that it asks for.
package minimize
