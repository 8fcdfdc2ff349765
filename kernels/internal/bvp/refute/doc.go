// Package refute proves that a box holds no solution of a grid.System.
//
// The vector kernels of relaxation only suspect that: where a step is disjoint from
// an interval, they leave the interval alone. This package then takes the step again
// for the one unknown, or its line, with package reference. That names
// points by their indices, so layouts, padding and masks play no part in it.
package refute
