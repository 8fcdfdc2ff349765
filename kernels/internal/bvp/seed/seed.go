package seed

import (
	"math"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/kernels/interval"
)

// DirichletRange returns the hull of the Dirichlet values of all ranks, or 0 if there
// are none.
func DirichletRange(c comm.Comm, b *slab.Slab) (interval.Interval, error) {
	extremes := []float64{math.Inf(-1), math.Inf(-1)}
	err := slab.Agree(c, b.EachDirichlet(func(_ int, value interval.Interval) {
		extremes[0], extremes[1] = max(extremes[0], -value.Lo), max(extremes[1], value.Hi)
	}))
	if err == nil {
		err = comm.AllReduce(c, extremes, comm.Max)
	}
	if hull := (interval.Interval{Lo: -extremes[0], Hi: extremes[1]}); !hull.IsEmpty() {
		return hull, err
	}
	return interval.Interval{}, err
}
