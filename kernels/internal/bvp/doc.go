// Package bvp has no code. Its folder groups the internal packages that serve boundary
// value problems on a grid, behind kernels/enclose, kernels/multigrid and kernels/relax.
//
// A bound rests on these:
//
//	layout      where each point is in a rank's arrays
//	slab        the system on a rank's layers: masks, weights, formulas, the sign test
//	reference   the same operator in plain intervals, against which the fast paths are tested
//	narrow      relaxation's steps, and its tests of existence and uniqueness
//	refute      the confirmation of an empty intersection
//	certify     the proof of a thin box around a guess
//	enclosure   relaxation from its first box to its verdict; the minimum, maximum and mean
//	functional  values between points, integrals and fluxes
//
// and not on these:
//
//	vcycle      linear multigrid in single precision
//	seed        first guesses
//	reason      the sentences that say why nothing was proved
package bvp
