// Package enclosure puts the proofs about a grid together.
//
// Relaxation takes its start box from multigrid if it has none, and asks multigrid for
// the proofs of existence and uniqueness that its own tests cannot give (relaxation.go).
// summary.go derives what is reported of a solution from its bounds, with package functional.
package enclosure
