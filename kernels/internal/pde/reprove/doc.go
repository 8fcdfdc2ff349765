// Package reprove proves a saved spline.Certificate again, in an arithmetic of its own, and then the claims on it.
//
// The theorem is that of package signs. For all values of the ranged parameters, Check proves
//
//   - L ≤ U, the hypotheses on k, b, f and g, and the signs in every cell and on every face (signs.go);
//   - that the solution stays within the Range, where the Clamp changes nothing (confine.go);
//   - the bounds at the saved points, the probes and the points of at, and max_width (points.go, locate.go);
//   - the minimum and the maximum (extreme.go), the mean and the integrals (integral.go), and the fluxes (flux.go).
//
// Uniqueness is not proved again.
//
// # Method
//
// The first proof interpolates values at nodes, in intervals. This one works on coefficients. The B-splines
// (segment.go) and the coefficients of the derivatives (block.go) are found in package exact, and rounded once.
// Package chebyshev then carries polynomials with a remainder through the formulas (formula.go, box.go).
//
// Where that does not decide, the order is raised, and then the cell or a parameter's range is halved (refine.go).
// A sign is given up after 4,096 such steps in one cell, or at 2⁻⁴⁸ of its width; extreme.go and integral.go have
// limits of their own. So a failure says that something was not proved, and not that it is false.
//
// # What it shares with the first proof
//
// It reads the certificate's data types, and the formulas as package expr has built them, with their constant parts
// folded into rationals or intervals. It uses that package's symbolic operations: Derivative, Same, Strict and Substitute.
//
// It takes the patches, the faces and their formulas from patch.Cut. Of that layout it proves that the breaks rise
// and that each side of a patch has its one face. That the patches' formulas are the problem's is only tested at a few
// points in each (layout.go).
package reprove
