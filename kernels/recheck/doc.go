// Package recheck proves saved bounds again, in the arithmetic of package exact.
//
// It sets up the finite system anew, from the formulas as they were typed (system.go,
// faces.go). Then it looks for a witness: a box [L, U] inside the saved bounds on which F is
// continuous, with F_p ≤ 0 wherever u_p = L_p and F_p ≥ 0 wherever u_p = U_p (equation.go). By Miranda's
// theorem that box holds a solution (prove.go). All other claims must follow from the saved bounds
// (summary.go, between.go, labels.go, and for sums over the cells sums.go, terms.go, flux.go and
// curve.go). The verdict rests on the files named so far alone.
//
// The witness comes from Newton's method with the fast solver (witness.go, jacobian.go,
// steep.go, linear.go, decay.go). It is far thinner than a unit in the last place of a double, so a
// bound that is off by just one is found out.
//
// This package is no part of the API.
package recheck
