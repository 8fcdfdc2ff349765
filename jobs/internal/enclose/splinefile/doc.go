// Package splinefile saves and loads the two splines between which a solution is proved to lie.
//
// They take two files of a result's folder. store.MeshFile is JSON, with the format's version, the degree, the knots,
// and the intervals of the certificate. store.SplinesFile is a NumPy array of the coefficients. docs/equation.md
// describes both. Loading makes sure only that the files fit each other: what they claim is for the checker to test.
package splinefile
