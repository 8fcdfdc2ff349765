// Package proof bounds the solutions of A·x = b. It is trusted, and holds only what such a
// bound rests on.
//
// There are two proofs: Krawczyk's for any matrix (krawczyk.go, inverse.go), and Ostrowski's
// for a sparse one whose diagonal outweighs the rest (comparison.go). Both enclose residuals
// with dot.go, and end in bounds.go.
//
// Each is given guesses: an approximate solution, perhaps an approximate inverse, and a
// vector v > 0 to test. It assumes nothing of them. A poor guess gives wide bounds or none.
package proof
