package reprove

import (
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
)

// Check returns nil if it proves the certificate and the claims.
func Check(*grid.Problem, *spline.Certificate, *Claims) *Failure {
	return &Failure{Message: "bounds on the differential equation's solution cannot be checked yet"}
}
