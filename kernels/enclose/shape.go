package enclose

import (
	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/enclosure"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
)

// Undecided returns the points of which the methods can prove neither that they are
// inside the system's shape nor that they are not. By definition they count as outside.
func Undecided(s *grid.System) map[[3]int]bool {
	if s.Inside == nil {
		return nil
	}
	undecided := map[[3]int]bool{}
	whole := slab.New(s, s.Layers(), layout.NewRows(s, s.Layers()))
	whole.Sample(s.Inside, func(first int, truth vector.Span) {
		for lane := range truth.Len() {
			if p := whole.Point(first + lane); s.Points.Has(p) && !truth.At(lane).IsPoint() {
				undecided[p] = true
			}
		}
	})
	return undecided
}

// NearestUnknown gives all ranks the unknown whose indices are nearest to those of a point.
func NearestUnknown(c comm.Comm, s *grid.System, b *grid.Bounds, to grid.Point) (grid.Point, error) {
	return enclosure.NearestUnknown(c, s, b, to)
}
