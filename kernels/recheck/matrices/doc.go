// Package matrices proves saved bounds on a linear system again, in math/big. It
// is no part of the API.
//
// For A·x = b it refines a point with exact residuals, and bounds its distance
// from every solution (bound.go, with product.go), until that is small enough to
// tell whether the solutions lie inside. The fast solver supplies the corrections
// and the witnesses, and may be wrong without harm.
package matrices
