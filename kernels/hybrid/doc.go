// Package hybrid minimises under constraints, after Rhanizar, "Nonlinear multiple
// hybrid procedures for solving some constrained nonlinear optimization problems"
// (2002). Steps on the Lagrangian take turns with steps of the multipliers, and
// package extrapolate speeds up the first. Nothing here is proved.
//
// The published algorithms (uzawa.go) need a convex problem. The augmented form
// (augmented.go) does not.
//
// This package is no part of the API.
package hybrid
