// Package slab holds one rank's part of a grid in memory, in some layout, and
// evaluates the system on it with the vector kernels, a chunk at a time: its
// formulas (formula.go, leaf.go), its stencil (stencil.go) and the signs of F at
// the ends of a box (signs.go).
//
// These are the fast paths. Their tests compare them with package reference.
package slab
