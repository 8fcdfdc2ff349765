// Package witness searches for the vectors v > 0 that the proofs for linear systems test.
// It is not trusted: a poor v only makes a proof fail, or its bounds wide.
//
//	C·v < v     for Krawczyk's proof, by the power method (inverse.go)
//	M·v > 0     for the comparison matrix, by solving with it (comparison.go)
//	|A|·v < v   for the fixed-point iteration, by the Neumann series (contraction.go)
package witness
