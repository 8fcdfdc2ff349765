// Package matrix is a linear system as the kernels see it: row by row, so that
// the matrix need not be in memory. It is no part of the API.
package matrix
