// Package npy reads parts of NumPy's .npy files, and writes them piece by piece, since no rank may hold a whole
// grid. It reads versions 1.0 to 3.0 of the format, which numpy.lib.format defines.
package npy
