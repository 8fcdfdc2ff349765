// Package field reads measured values on a grid from .npy files and tables, some
// layers at a time.
//
// An array has the grid's shape with its boundary points, or without them; then
// each boundary point takes the value of the nearest interior one.
package field
