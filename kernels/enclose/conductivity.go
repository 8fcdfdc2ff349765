package enclose

import (
	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/bvp/reference"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/kernels/interval"
)

// NegativeK names, for all ranks, the first Dirichlet point of a side at which k(u) is negative, or returns "".
// The system takes k only between points, so that it can have a solution where the differential equation has none.
func NegativeK(c comm.Comm, s *grid.System, b *grid.Bounds) (string, error) {
	if !s.Facts.Quasilinear {
		return "", nil
	}
	operator, k, place := reference.New(s), s.Indexed(s.Problem.K), ""
	_ = Rows(s, b, func(first grid.Point, lo, hi []float64, _ []bool) error {
		for i := range lo {
			p := grid.Point{first[0] + i, first[1], first[2]}
			if place != "" || s.Unknowns.Has(p) {
				continue
			}
			if value := operator.At(k, p, interval.Interval{Lo: lo[i], Hi: hi[i]}, 0); value.Defined && value.Hi < 0 {
				place = s.Describe(p)
			}
		}
		return nil
	})
	return slab.FirstText(c, place)
}
