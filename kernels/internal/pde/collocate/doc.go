// Package collocate guesses: it finds splines that nearly solve the differential equation, or its linearisation.
// No proof rests on it.
//
// There is one equation at each Greville point, which is the mean of a B-spline's inner knots. The pieces of the
// layout that meet at a point add their formulas, weighted as in a finite volume method:
//
//	Σ volume·N(u) + Σ area·(k·∂u/∂n − g) = 0.
//
// Newton's method solves these, with GMRES for its steps. The unknowns of a step are its values at the points, so
// that finite volumes on the same points precondition it, whatever the grading. Package semicoarse solves those.
package collocate
