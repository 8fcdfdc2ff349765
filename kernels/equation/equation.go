package equation

import (
	"errors"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/internal/pde/patch"
)

// Check returns a *grid.Fault, at once, if the problem is not covered or has a plain mistake.
func Check(r *Request) error {
	_, err := patch.Cut(r.System.Problem, r.Integrands)
	return err
}

// Memory returns about how many bytes all ranks together may need.
func Memory(r *Request, ranks int) float64 { return 0 }

// Solve runs on every rank.
func Solve(c comm.Comm, r *Request) (Outcome, error) { return Outcome{}, errors.New("not wired yet") }
