// Package relax encloses the solutions of a grid.System by interval relaxation,
// after Frommer and Schwandt, "Asynchronous parallel methods for enclosing
// solutions of nonlinear equations" (1995).
//
// It says in which order the points take their steps (redblack.go, orders.go), and
// searches for a box to start from (start.go). The steps themselves, and all that they
// prove, are in package narrow. The two modes differ only in package schedule.
//
// This package is no part of the API.
package relax
