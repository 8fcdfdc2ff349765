// Package equation computes guaranteed bounds on the solution of a grid.Problem's differential equation.
// It is the door to kernels/internal/pde, where package signs has the theorem.
//
// This package is no part of the API.
package equation
