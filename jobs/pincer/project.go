package pincer

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/jobs/internal/session"
	"github.com/pincer/pincer/kernels/projection"
	"github.com/pincer/pincer/kernels/until"
)

// A Projection is what Sloboda's method makes of a matrix A, in plain doubles:
// A·U is lower triangular, with the pivots on its diagonal.
type Projection struct {
	// Column i of U has a 1 in row Columns[i], and zeros in the rows that later
	// columns name. So without pivoting, U is unit upper triangular.
	U       *mat.Dense
	Pivots  []float64
	Columns []int
}

// Project projects a square matrix. Without pivoting, as it was published, all
// leading minors must be nonzero. Of the options it takes [Ranks] and [On].
func Project(ctx context.Context, a mat.Matrix, pivoting bool, options ...Option) (*Projection, error) {
	s := settingsOf(options)
	system, err := systemOf(a, nil)
	if err == nil && (s.overrides != nil || s.constraints != nil) {
		err = fmt.Errorf("%w: a projection takes neither Set nor SubjectTo", ErrBadInput)
	}
	if err != nil {
		return nil, err
	}
	goal := until.Goal{Interrupted: func() bool { return ctx.Err() != nil }}
	var found *projection.Solution
	err = s.onRanks(ctx, func(w *comm.World, _ session.Transport, reports bool) error {
		solution, err := projection.Dense(w, system.A, nil, projection.Options{
			Published: !pivoting,
			Vectors:   true,
			Halt:      func(int) until.Stop { return goal.Halt(0, 0) },
		})
		if reports {
			found = solution
		}
		return err
	})
	switch {
	case err != nil:
		return nil, err
	case found.Stop != until.Met && ctx.Err() != nil:
		return nil, ctx.Err()
	case found.Stop != until.Met:
		return nil, fmt.Errorf("%w: another rank was cancelled", ErrStoppedShort)
	case found.Missing() >= 0:
		return nil, fmt.Errorf("%w: row %d has no pivot, so the matrix is singular or needs pivoting",
			ErrStoppedShort, found.Missing())
	}
	p := &Projection{U: mat.NewDense(len(found.Values), len(found.Values), nil), Pivots: found.Values, Columns: found.Columns}
	for i, v := range found.Vectors {
		p.U.SetCol(i, v)
	}
	return p, nil
}

// SymmetricInverse returns U·diag(1/pivots)·Uᵀ, which is the inverse of a symmetric
// matrix. It cannot pivot, so it suits those that are definite.
func SymmetricInverse(ctx context.Context, a mat.Symmetric, options ...Option) (*mat.SymDense, error) {
	p, err := Project(ctx, a, false, options...)
	if err != nil {
		return nil, err
	}
	var inverse mat.Dense
	inverse.Apply(func(_, j int, u float64) float64 { return u / p.Pivots[j] }, p.U)
	inverse.Mul(&inverse, p.U.T())
	return mat.NewSymDense(len(p.Pivots), inverse.RawMatrix().Data), nil
}
