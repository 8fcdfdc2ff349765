package linear

import (
	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/internal/linsys/tiled"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/kernels/matrix"
	"github.com/pincer/pincer/partition"
)

// Only this file sets an Outcome's Bounds, and only once each right-hand side is proved.

// proveByComparison bounds the solutions of a band. The steps are corrections to X, or any other numbers.
func (s *solver) proveByComparison(steps [][]float64) error {
	proof := NewComparison(s.Band, s.Uncertainty)
	return s.proveEach(func(side int) ([]interval.Interval, error) {
		return proof.enclose(s.B[side], s.X[side], steps[side]), nil
	})
}

// proveByInverse bounds the solutions with an approximate inverse, if the witness holds for that.
func (s *solver) proveByInverse(p *inverse, t witness) error {
	return s.proveEach(func(side int) ([]interval.Interval, error) {
		if side > 0 {
			if err := s.poll(s.n); err != nil {
				return nil, err
			}
		}
		return p.enclose(t, s.B[side], s.X[side])
	})
}

// proveEach sets Bounds unless some proof returns none. They are widened to hold X.
func (s *solver) proveEach(prove func(side int) ([]interval.Interval, error)) error {
	all := make([][]interval.Interval, len(s.B))
	for side := range all {
		bounds, err := prove(side)
		if bounds == nil || err != nil {
			return err
		}
		for i, x := range s.X[side] {
			bounds[i] = bounds[i].Hull(interval.Point(x))
		}
		all[side] = bounds
	}
	s.Bounds = all
	return nil
}

// byRows visits the rows that this rank owns, and then shares what the visits have put into some zeros.
func (s *solver) byRows(found []float64, visit func(i int, row matrix.Row)) error {
	for first := 0; first < s.n; first += tiled.Width {
		if tiled.Owner(first, s.c.Size()) == s.c.Rank() {
			if err := s.A.Rows(partition.Range{Lo: first, Hi: min(first+tiled.Width, s.n)}, visit); err != nil {
				return err
			}
		}
	}
	return s.share(found)
}

// share gives all ranks each number that one has. The others have a zero there, so their sum is exact.
func (s *solver) share(numbers []float64) error { return comm.AllReduce(s.c, numbers, comm.Sum) }

// owned counts the names in a range whose rows or columns a rank owns.
func owned(names partition.Range, rank, ranks int) (count int) {
	for name := names.Lo; name < names.Hi; name++ {
		if tiled.Owner(name, ranks) == rank {
			count++
		}
	}
	return count
}
