// Package adapt searches for a certificate that is tight enough. No proof rests on it.
//
// On each mesh it takes these steps:
//
//  1. Guess a spline s, and have its residual bounded in each cell and on each face.
//  2. Make sources of those bounds: a little greater, spread to the neighbours, and smooth.
//  3. Estimate the barrier w, which solves the linearised problem with those sources.
//  4. If 2·w is small enough, have s − w and s + w tested. Where a sign fails, raise the source and test again.
//  5. Otherwise refine. The adjoint problem says how much of the width each cell causes, and the next mesh
//     gives all cells an equal part of the width that is wanted.
package adapt
