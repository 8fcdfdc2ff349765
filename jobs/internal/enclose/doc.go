// Package enclose is the kind of job that bounds the solution of a boundary value problem.
//
// solver.prove chooses between two tasks. A gridTask bounds the solution of the finite system on a grid, and
// an equationTask, in the files named equation_*, that of the differential equation. Both embed a problem.
package enclose
