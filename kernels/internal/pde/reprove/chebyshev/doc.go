// Package chebyshev is the arithmetic of the second proof: Chebyshev models of functions on the cube [−1, 1]³.
// It shares no operation with package interval.
//
// A Model of g is a polynomial P = Σ c·T_i(ξ)·T_j(η)·T_k(ζ) with coefficients that are doubles, a radius with
// |g − P| ≤ radius at every point, and a plain interval that holds every value of g. A nil *Model is undefined:
// g was not proved to be defined and bounded. Nothing requires g to be continuous.
//
// # Rounding
//
// All operations round to nearest. With u = 2⁻⁵³, each has an error of at most u times its result, or 2⁻¹⁰⁷⁵ if
// that underflows. A fused multiply-add only leaves one such error out. Since |T_i| ≤ 1, the errors of a
// polynomial's coefficients change its values by no more than their sum, which goes into the radius. Each
// operation derives its bound where it is coded. Those bounds are themselves sums of products of numbers that are
// not negative, and function above covers their own rounding, and all underflow.
//
// The ends of a Span are rounded outward, by the sign of each operation's exact error. Elementary functions,
// rationals and the entries of matrices come from package exact.
package chebyshev
