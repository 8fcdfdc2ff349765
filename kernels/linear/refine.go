package linear

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/internal/sheet"
	"github.com/pincer/pincer/kernels/matrix"
	"github.com/pincer/pincer/partition"
)

// A Refinement says when x is refined.
type Refinement int

// The choices. Refining is dear only for a large, full matrix without the proof,
// where each step projects it again.
const (
	WhereCheap Refinement = iota // and elsewhere until the backward error is below n units of roundoff
	Always
	Never
)

// ownRows visits the rows that are dealt to this rank.
func (s *solver) ownRows(visit func(i int, row matrix.Row)) error {
	for first := 0; first < s.n; first += sheet.Width {
		if sheet.Owner(first, s.c.Size()) == s.c.Rank() {
			if err := s.A.Rows(partition.Range{Lo: first, Hi: min(first+sheet.Width, s.n)}, visit); err != nil {
				return err
			}
		}
	}
	return nil
}

func norm(x []float64) float64 { return max(-slices.Min(x), slices.Max(x)) }

// measure returns the residuals of X, and sets its backward error. It also returns
// that with each row taken by itself, which a large row cannot hide.
func (s *solver) measure() (residuals [][]float64, byRow float64, err error) {
	all, ones := make([]float64, (len(s.B)+1)*s.n), slices.Repeat([]float64{1}, s.n)
	parts := slices.Collect(slices.Chunk(all, s.n))
	lengths, residuals := parts[0], parts[1:]
	err = s.ownRows(func(i int, row matrix.Row) {
		lengths[i] = s.sizes(row, ones)
		for j, b := range s.B {
			residuals[j][i], _ = split(s.residual(b[i], row, s.X[j]))
		}
	})
	if err == nil {
		err = comm.AllReduce(s.c, all, comm.Sum)
	}
	const least = math.SmallestNonzeroFloat64
	s.BackwardError = 0
	for j, r := range residuals {
		size := norm(s.X[j])
		s.BackwardError = max(s.BackwardError, norm(r)/(norm(lengths)*size+norm(s.B[j])+least))
		for i := range r {
			byRow = max(byRow, math.Abs(r[i])/(lengths[i]*size+math.Abs(s.B[j][i])+least))
		}
	}
	return residuals, byRow, err
}

// refine corrects X until that changes nothing or stops gaining, and returns the
// corrections that are left.
func (s *solver) refine(cheap bool, correct func(residuals [][]float64) ([][]float64, error)) (steps [][]float64, err error) {
	const mostSteps = 60
	s.Refinements, s.Unsettled = 0, false
	for last := math.Inf(1); ; s.Refinements++ {
		residuals, byRow, err := s.measure()
		if err != nil || !cheap && (s.Refine == Never || s.Refine == WhereCheap && byRow <= float64(s.n)*roundoff) {
			return nil, err
		}
		if steps, err = correct(residuals); err != nil {
			return nil, err
		}
		change := 0.0
		for j, x := range s.X {
			for i, size := 0, max(norm(x), norm(steps[j])); i < s.n; i++ {
				if x[i]+steps[j][i] != x[i] {
					change = max(change, math.Abs(steps[j][i])/size)
				}
			}
		}
		if change == 0 || !(change < 0.8*last) || s.Refinements > 0 && change < 0x1p-100 || s.Refinements == mostSteps || s.Refine == Never {
			s.Unsettled = s.Refine != Never && !(change < 0x1p-30)
			return steps, nil
		}
		for j := range s.X {
			floats.Add(s.X[j], steps[j])
		}
		last = change
	}
}

// balance returns weights for the columns, with which some weights for the rows
// bring the greatest entry of each near 1 (Ruiz's iteration).
func (s *solver) balance() ([]float64, error) {
	const rounds = 8
	weights, rows := slices.Repeat([]float64{1}, s.n), slices.Repeat([]float64{1}, s.n)
	for range rounds {
		greatest := make([]float64, s.n)
		err := s.ownRows(func(i int, row matrix.Row) {
			inRow := 0.0
			for k, value := range row.Values {
				inRow = max(inRow, math.Abs(value)*weights[row.Column(k)])
			}
			rows[i] = math.Sqrt(rows[i]) / math.Sqrt(inRow)
			for k, value := range row.Values {
				greatest[row.Column(k)] = max(greatest[row.Column(k)], math.Abs(value)*rows[i])
			}
		})
		if err == nil {
			err = comm.AllReduce(s.c, greatest, comm.Max)
		}
		if err != nil {
			return nil, err
		}
		for j := range weights {
			weights[j] = math.Sqrt(weights[j]) / math.Sqrt(greatest[j])
		}
	}
	return weights, nil
}
