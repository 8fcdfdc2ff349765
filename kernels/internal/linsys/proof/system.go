package proof

import (
	"slices"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/internal/linsys/tiled"
	"github.com/pincer/pincer/kernels/matrix"
	"github.com/pincer/pincer/partition"
)

// A System is one whose rows are distributed over the ranks as tiled.Owner says. Every
// rank can read all of them.
type System struct {
	*matrix.System
	Comm comm.Comm
}

// ByRows visits the rows that this rank owns, and then gives all ranks the results. Those
// must start as zeros, and each be set by the visit of one row.
func (s System) ByRows(results []float64, visit func(i int, row matrix.Row)) error {
	n := s.A.Order()
	for first := 0; first < n; first += tiled.Width {
		if tiled.Owner(first, s.Comm.Size()) != s.Comm.Rank() {
			continue
		}
		if err := s.A.Rows(partition.Range{Lo: first, Hi: min(first+tiled.Width, n)}, visit); err != nil {
			return err
		}
	}
	return s.allGather(results)
}

// ownsJust reports whether these are the rank's rows, each once and in any order.
func (s System) ownsJust(rows []int) bool {
	var own []int
	for i := range s.A.Order() {
		if tiled.Owner(i, s.Comm.Size()) == s.Comm.Rank() {
			own = append(own, i)
		}
	}
	return slices.Equal(slices.Sorted(slices.Values(rows)), own)
}

// fromRankZero returns a copy of rank 0's guess, so that all ranks' rows are about one vector.
func (s System) fromRankZero(guess []float64) ([]float64, error) {
	message, err := comm.Broadcast(s.Comm, 0, comm.Bytes(guess))
	if err != nil {
		return nil, err
	}
	common := make([]float64, s.A.Order())
	return common, comm.Decode(common, message)
}

// allGather gives all ranks each number that one has. The others have a zero there, so their sum is exact.
func (s System) allGather(numbers []float64) error { return comm.AllReduce(s.Comm, numbers, comm.Sum) }

// A Poll is called on all ranks together during long work, with the number of rows done.
// An error ends that work without a result.
type Poll func(rows int) error
