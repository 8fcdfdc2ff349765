package pincer

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/pincer/pincer/jobs"
	"github.com/pincer/pincer/kernels/matrix"
)

// A Solution holds the solution of a linear system, with a column for each right-hand side.
type Solution struct {
	// Proved says that the system has exactly one solution, which lies between Lower
	// and Upper. Otherwise those are nil.
	Proved       bool
	Lower, Upper *mat.Dense
	MaxWidth     float64
	// The rest are approximations. The determinant is DeterminantSign·10^DeterminantLog10,
	// of which the latter is NaN if the method gives none.
	X                *mat.Dense
	BackwardError    float64
	DeterminantSign  int
	DeterminantLog10 float64
}

// Solve solves A·X = B by projection, and proves bounds on X. A [mat.Banded] with a
// narrow band takes linear time and memory. With Set("solver.method=fixed-point")
// it encloses X = A·X + B instead.
func Solve(ctx context.Context, a, b mat.Matrix, options ...Option) (*Solution, error) {
	system, err := systemOf(a, b)
	if err != nil {
		return nil, err
	}
	source := jobs.Source{Path: "Solve", Text: `kind = "linear"`, System: func() matrix.System { return system }}
	r, arrays, err := settingsOf(options).run(ctx, source)
	if r == nil || len(r.Values) == 0 && err != nil {
		return nil, err
	}
	lower, upper := arrays.Bounds()
	s := &Solution{
		Proved: r.Exists,
		Lower:  dense(lower, r.RightHandSides), Upper: dense(upper, r.RightHandSides), MaxWidth: float64(r.MaxWidth),
		X: dense(arrays.X(), r.RightHandSides), BackwardError: float64(r.BackwardError), DeterminantLog10: math.NaN(),
	}
	if d := r.Determinant; d != nil && d.Sign == 0 {
		s.DeterminantLog10 = math.Inf(-1)
	} else if d != nil {
		s.DeterminantSign, s.DeterminantLog10 = d.Sign, float64(d.Log10)
	}
	return s, err
}

// systemOf copies a system. b may be nil.
func systemOf(a, b mat.Matrix) (system matrix.System, err error) {
	n, columns := a.Dims()
	rows, sides := n, 0
	if b != nil {
		rows, sides = b.Dims()
	}
	if n < 1 || n != columns || n != rows {
		return system, fmt.Errorf("%w: A is %d × %d and B has %d rows; A must be square, with as many rows as B",
			ErrBadInput, n, columns, rows)
	}
	at := func(name string, m mat.Matrix, i, j int) float64 {
		value := m.At(i, j)
		if math.IsNaN(value-value) && err == nil {
			err = fmt.Errorf("%w: %s has %v in row %d, column %d; every entry must be finite", ErrBadInput, name, value, i, j)
		}
		return value
	}
	for j := range sides {
		system.B = append(system.B, make([]float64, n))
		for i := range n {
			system.B[j][i] = at("B", b, i, j)
		}
	}
	if band, ok := a.(interface{ Bandwidth() (below, above int) }); ok {
		sparse := new(matrix.Sparse)
		below, above := band.Bandwidth()
		for i := range n {
			for j := max(i-below, 0); j <= min(i+above, n-1); j++ {
				sparse.Add(j, at("A", a, i, j))
			}
			sparse.EndRow()
		}
		system.A = sparse
		return system, err
	}
	values := make([]float64, n*n)
	for k := range values {
		values[k] = at("A", a, k/n, k%n)
	}
	system.A = matrix.Dense{N: n, Values: values}
	return system, err
}
