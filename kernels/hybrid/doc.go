// Package hybrid minimises under constraints, after Rhanizar, "Nonlinear multiple
// hybrid procedures for solving some constrained nonlinear optimization problems"
// (2002). Steps on the Lagrangian take turns with steps of the multipliers, and
// package extrapolate speeds up the first. Nothing here is proved.
//
// The published algorithms (uzawa.go) need a convex problem. The default, the method of
// multipliers (augmented.go), does not: it minimises the augmented Lagrangian
// (lagrangian.go) by quasi-Newton steps and their hybrids (descent.go, window.go).
//
// This package is no part of the API.
package hybrid
