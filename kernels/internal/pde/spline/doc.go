// Package spline defines the functions that bound a solution, and encloses their values and derivatives.
//
// Along an axis, each segment [a, b] of a patch.Layout has its own parameter t, with x = a + (b − a)·t,
// and its own knots 0 = t₀ < … < t_c = 1, which are doubles. On it a spline of degree p is a sum of
// c + p B-splines, for the knots with 0 and 1 taken p + 1 times. So it has p − 1 continuous derivatives
// there, and at either end it equals its first or its last coefficient. A segment's last coefficient is
// also the first of the next, which makes the spline continuous at a break. In several dimensions it is
// the tensor product, and its coefficients are stored with x varying fastest.
package spline
