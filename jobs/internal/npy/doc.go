// Package npy reads parts of NumPy's .npy files, and writes them piece by piece.
// No rank may hold a whole grid, so only the reading of a header is left to a
// library.
package npy
