// Package functional encloses numbers that depend on a grid's solution: values between
// points, integrals, and the fluxes through the sides. docs/results.md defines them.
//
// Each is a formula in the values at the points, evaluated over the bounds in interval
// arithmetic, so it holds for every grid function within those. A term's enclosure depends
// only on its own point and the terms are added exactly, so the ranks do not change a bit.
//
// Only a rank's own rows are read, never a halo, which may be out of date.
package functional
