// Package reference is the operator of a grid.System in its plainest form: one point
// at a time, by its indices, with package interval.
//
// It has no layout and no fast path. It is what package slab, the relaxation kernels
// and the V-cycle are tested against, and what package refute computes with.
package reference
