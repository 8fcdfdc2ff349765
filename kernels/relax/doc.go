// Package relax encloses the solutions of a grid.System by interval relaxation,
// after Frommer and Schwandt, "Asynchronous parallel methods for enclosing
// solutions of nonlinear equations" (1995).
//
// A box holds an interval for each point. A step narrows some of them from their
// neighbours' and keeps every solution that the box held. So an old halo is
// merely wide, and an empty intersection proves that there is no solution. That
// proof is confirmed in plain interval arithmetic before it counts (empty.go).
//
// A method (redblack.go, zebra.go) says in which order the points take a step
// (step.go). The two modes differ only in their coupling (package schedule).
// The tests in proof.go add existence and uniqueness.
//
// This package is no part of the API.
package relax
