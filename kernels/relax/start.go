package relax

import (
	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/internal/bvp/seed"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/kernels/interval"
)

// The search for a start box moves an end by firstStride times the size of the
// Dirichlet values, and doubles that mostTries times.
const (
	firstStride = 0.25
	mostTries   = 12
)

// SearchStart looks for constant ends L and U with F(L) ≤ 0 ≤ F(U), and reports whether it
// has set the box to them. It moves each end outward from the Dirichlet values until it passes.
func (s *Solver) SearchStart() (found bool, err error) {
	ends, err := seed.DirichletRange(s.Comm, s.box.Slab)
	if err != nil {
		return false, err
	}
	stride := firstStride * max(ends.Mag(), 1)
	for try := 0; try < mostTries && ends.IsBounded(); try++ {
		if err := s.box.Start([2]*expr.Node{expr.Number(ends.Lo), expr.Number(ends.Hi)}); err != nil {
			return false, err
		}
		fails := []float64{comm.Flag(!s.box.HasSign(slab.Lower)), comm.Flag(!s.box.HasSign(slab.Upper))}
		if err := comm.AllReduce(s.Comm, fails, comm.Max); err != nil {
			return false, err
		}
		if fails[0]+fails[1] == 0 {
			return true, nil
		}
		ends = interval.Interval{Lo: ends.Lo - fails[0]*stride, Hi: ends.Hi + fails[1]*stride}
		stride *= 2
	}
	return false, nil
}
