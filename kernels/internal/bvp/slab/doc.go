// Package slab holds one rank's part of a grid in memory, and evaluates the
// system's formulas and stencil on it, a chunk at a time.
//
// A method chooses a Layout in which the points that it updates together are
// next to one another. Their neighbours are then at fixed distances, and a chunk
// is any run of positions. Chunks may take in points that are no unknowns, and
// padding; Slab.Free tells them apart, and what is computed for them is ignored.
package slab
