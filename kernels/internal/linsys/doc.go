// Package linsys has no code. Its folder groups the internal packages that serve linear
// systems, behind kernels/linear, kernels/projection and kernels/fixedpoint.
//
// A bound rests on these:
//
//	proof        bounds on the solution of A·x = b, from guesses
//	contraction  a box that holds the solution of x = A·x + b, and the sweep that narrows it
//	tiled        dense matrices, in the form that the matrix product takes
//
// and not on this one:
//
//	witness      the searches for the vectors v > 0 that those proofs test
package linsys
