// Package signs proves that a solution of the differential equation lies between two splines L and U.
// It only tests signs, so splines from anywhere may fail but cannot mislead.
//
// Let N(u) = −∇·(k∇u) + b·∇u + f(x, u). On the sides, either u is given or k·∂u/∂n = g(x, u).
//
// Theorem (sub- and supersolutions; Deuel and Hess, for k(x, u)). Let L ≤ U be continuous, and polynomials in
// each cell. For x in any cell and u between L and U, let k be positive and Lipschitz, let b, f and g be bounded, and
// let f and g be continuous in u. Suppose that
//
//	N(U) ≥ 0                      almost everywhere in each cell,
//	k⁻·∂U⁻/∂x − k⁺·∂U⁺/∂x ≥ 0     on each face between patches (within a patch both k and ∇U are continuous),
//	U ≥ the value                 on a Dirichlet side,
//	k·∂U/∂n ≥ g(x, U)             on the other sides,
//
// and that L satisfies the reverse. Then there is a weak solution with L ≤ u ≤ U. Where the boundary values jump,
// no solution has finite energy. There it is Perron's: bounded, and equal to the values wherever they are continuous.
// With ranged parameters, the signs and so the theorem hold for each of their values.
//
// On the axis of a cylinder or at the centre of a sphere, x·N is tested, which has N's sign and is bounded.
// U may have the tip of a cone there, since no flux passes through a line or a point.
//
// The theorem is applied with u moved into the certificate's Clamp wherever k, f or g take it. Then a maximum
// principle shows that the solution stays within the certificate's Range, where that changes nothing; see confine.go.
// unique.go has the arguments that there is no second solution.
package signs
