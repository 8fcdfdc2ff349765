package linear

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/matrix"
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

func norm(x []float64) float64 { return max(-slices.Min(x), slices.Max(x)) }

// measure returns the residuals of X, and sets its backward error. It also returns
// that with each row taken by itself, which a large row cannot hide.
func (s *solver) measure() (residuals [][]float64, byRow float64, err error) {
	all, ones := make([]float64, (len(s.B)+1)*s.n), slices.Repeat([]float64{1}, s.n)
	parts := slices.Collect(slices.Chunk(all, s.n))
	lengths, residuals := parts[0], parts[1:]
	err = s.byRows(all, func(i int, row matrix.Row) {
		lengths[i] = s.sizes(row, ones)
		for j, b := range s.B {
			residuals[j][i], _ = split(s.residual(b[i], row, s.X[j]))
		}
	})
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
	setbacks := 0
	s.Refinements, s.Unsettled = 0, false
	for last, lastStep := math.Inf(1), math.Inf(1); ; s.Refinements++ {
		residuals, byRow, err := s.measure()
		if err != nil || !cheap && (s.Refine == Never || s.Refine == WhereCheap && byRow <= float64(s.n)*roundoff) {
			return nil, err
		}
		if steps, err = correct(residuals); err != nil {
			return nil, err
		}
		change, step := 0.0, 0.0 // the greatest, beside x and by itself
		for j, x := range s.X {
			for i, size := 0, max(norm(x), norm(steps[j])); i < s.n; i++ {
				if x[i]+steps[j][i] != x[i] {
					change, step = max(change, math.Abs(steps[j][i])/size), max(step, math.Abs(steps[j][i]))
				}
			}
		}
		gains := change < 0.8*last || step < 0.8*lastStep
		if !gains && cheap && setbacks < 2 && change > 0x1p-50 { // with bad scaling, an error can grow on its way down
			gains, setbacks = true, setbacks+1
		}
		if change == 0 || !gains || s.Refinements > 0 && change < 0x1p-100 || s.Refinements == mostSteps || s.Refine == Never {
			s.Unsettled = s.Refine != Never && !(change < 0x1p-30)
			return steps, nil
		}
		for j := range s.X {
			floats.Add(s.X[j], steps[j])
		}
		last, lastStep = change, step
	}
}

// balance returns weights for the rows, with which some weights for the columns
// bring the greatest entry of each near 1 (Ruiz's iteration).
func (s *solver) balance() ([]float64, error) {
	const rounds = 8
	columns, rows := slices.Repeat([]float64{1}, s.n), slices.Repeat([]float64{1}, s.n)
	for range rounds {
		greatest, next := make([]float64, s.n), make([]float64, s.n)
		err := s.byRows(next, func(i int, row matrix.Row) {
			inRow := 0.0
			for k, value := range row.Values {
				inRow = max(inRow, math.Abs(value)*columns[row.Column(k)])
			}
			next[i] = math.Sqrt(rows[i]) / math.Sqrt(inRow)
			for k, value := range row.Values {
				greatest[row.Column(k)] = max(greatest[row.Column(k)], math.Abs(value)*next[i])
			}
		})
		if rows = next; err == nil {
			err = comm.AllReduce(s.c, greatest, comm.Max)
		}
		if err != nil {
			return nil, err
		}
		for j := range columns {
			columns[j] = math.Sqrt(columns[j]) / math.Sqrt(greatest[j])
		}
	}
	return rows, nil
}

// balanceAlong returns the weights for the rows that suit a vector of C's: 1/(|A|·v).
func (s *solver) balanceAlong(v []float64) ([]float64, error) {
	rows := make([]float64, s.n)
	return rows, s.byRows(rows, func(i int, row matrix.Row) { rows[i] = 1 / s.sizes(row, v) })
}
