package recheck

import (
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/pde/reprove"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
)

type (
	// EquationClaims are what a saved result says of the solution of a differential equation.
	EquationClaims = reprove.Claims
	// A ValueAt is one of them: bounds at a point with given coordinates.
	ValueAt = reprove.ValueAt
	// An Integral is another: bounds on the integral of a formula.
	Integral = reprove.Integral
)

// Equation returns nil if it proves that a solution of the system's differential equation lies between the
// certificate's splines and meets the claims, for every value of the ranged parameters.
func Equation(s *grid.System, c *spline.Certificate, claims *EquationClaims) *Failure {
	failure := reprove.Check(s.Problem, c, claims)
	if failure == nil {
		return nil
	}
	return &Failure{Index: failure.Index, Message: failure.Message}
}
