// Package enclose computes guaranteed bounds on the solution of a grid.System,
// by whichever method is asked for.
//
// It also joins the two methods where one needs the other. Relaxation takes its
// start box from multigrid if it has none, and asks multigrid for the proofs of
// existence and uniqueness that its own tests cannot give.
//
// This package is no part of the API.
package enclose
