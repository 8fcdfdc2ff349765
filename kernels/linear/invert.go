package linear

import (
	"math"
	"slices"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/kernels/internal/linsys/proof"
	"github.com/pincer/pincer/kernels/internal/linsys/tiled"
	"github.com/pincer/pincer/kernels/internal/linsys/witness"
	"github.com/pincer/pincer/kernels/matrix"
	"github.com/pincer/pincer/kernels/projection"
)

// A candidate is an approximate inverse R, with the result of the search for its witness.
// A nil one stands for a projection that has missed a pivot.
//
// R comes from projecting the transpose of A, for that makes R·A − I small and not just A·R − I.
type candidate struct {
	projected *projection.Solution
	inverse   *proof.Inverse
	v         []float64
	witness   *proof.Witness // the test of v
}

func (r *candidate) hasWitness() bool { return r != nil && r.witness.Holds() }

// invert looks for an R that has a witness, and returns its last candidate. The pivoting
// depends on how the rows are scaled, so after a failure it scales them: to balance the
// matrix, and then to suit the vector that the failed search has found.
func (s *solver) invert() (*candidate, error) {
	transposed := s.system.A.Transposed()
	r, err := s.tryInverse(transposed, nil)
	if err != nil || r.hasWitness() || s.settings.Published {
		return r, err
	}

	weights, err := s.balance()
	if err != nil {
		return nil, err
	}
	r, err = s.tryInverse(transposed, weights)
	if err != nil || r.hasWitness() || r == nil {
		return r, err
	}

	if weights, err = s.balanceAlong(r.v); err != nil {
		return nil, err
	}
	return s.tryInverse(transposed, weights)
}

// tryInverse makes a candidate, pivoting as if A's rows had some weights.
func (s *solver) tryInverse(transposed matrix.Matrix, weights []float64) (*candidate, error) {
	projected, err := s.project(transposed, nil, projection.Options{Inverse: true, Weights: weights})
	if err != nil || projected.Missing() >= 0 {
		return nil, err
	}
	inverse, err := proof.NewInverse(s.system, projected.Inverse, projected.Columns, s.poll)
	if err != nil {
		return nil, err
	}
	v, tested, err := witness.ForInverse(inverse)
	if err != nil {
		return nil, err
	}
	return &candidate{projected: projected, inverse: inverse, v: v, witness: tested}, nil
}

// balance returns weights for the rows, with which some weights for the columns
// bring the greatest entry of each near 1 (Ruiz's equilibration).
func (s *solver) balance() ([]float64, error) {
	const rounds = 8
	columns, rows := slices.Repeat([]float64{1}, s.n), slices.Repeat([]float64{1}, s.n)
	for range rounds {
		nextRows, columnMax := make([]float64, s.n), make([]float64, s.n)
		err := s.system.ByRows(nextRows, func(i int, row matrix.Row) {
			rowMax := 0.0
			for k, value := range row.Values {
				rowMax = max(rowMax, math.Abs(value)*columns[row.Column(k)])
			}
			nextRows[i] = math.Sqrt(rows[i]) / math.Sqrt(rowMax)
			for k, value := range row.Values {
				j := row.Column(k)
				columnMax[j] = max(columnMax[j], math.Abs(value)*nextRows[i])
			}
		})
		if err != nil {
			return nil, err
		}
		if err := comm.AllReduce(s.system.Comm, columnMax, comm.Max); err != nil {
			return nil, err
		}
		rows = nextRows
		for j := range columns {
			columns[j] = math.Sqrt(columns[j]) / math.Sqrt(columnMax[j])
		}
	}
	return rows, nil
}

// balanceAlong returns the weights 1/(|A|·v), which give the rows one size if the unknowns are scaled as v is.
func (s *solver) balanceAlong(v []float64) ([]float64, error) {
	rows := make([]float64, s.n)
	return rows, s.system.ByRows(rows, func(i int, row matrix.Row) { rows[i] = 1 / s.dots.AbsDot(row, v) })
}

// Inverse returns a matrix near A⁻¹ row by row, or nil.
func Inverse(system *matrix.System) ([]float64, error) {
	r, err := newSolver(locallink.Alone(), system, Settings{}).invert()
	if r == nil {
		return nil, err
	}
	n, sheet := system.A.Order(), r.projected.Inverse
	entries := make([]float64, n*n)
	for position, row := range sheet.Names {
		for i, column := range r.projected.Columns {
			entries[row*n+column] = *sheet.Chunks[i/tiled.Depth].At(i%tiled.Depth, position)
		}
	}
	return entries, nil
}
