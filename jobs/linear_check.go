package jobs

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/pincer/pincer/kernels/matrix"
	"github.com/pincer/pincer/kernels/recheck"
	"github.com/pincer/pincer/kernels/recheck/matrices"
)

// recheck proves the bounds of a saved result again.
func (l *linearSystem) recheck(j *Job, dir string, r *Result) (*recheck.Failure, error) {
	if !r.Exists {
		return nil, noBounds(dir)
	}
	if err := l.load(0, 1); err != nil {
		return nil, j.locate(err)
	}
	n, sides := l.A.Order(), len(l.B)
	need := 600 * float64(n)
	if l.sparse == nil {
		need = 100 * float64(n) * float64(n)
	}
	if err := roomToCheck(dir, need); err != nil {
		return nil, err
	}
	claims := &matrices.Claims{B: l.B, MaxWidth: (*float64)(&r.MaxWidth)}
	if typed := j.trees["system.uncertainty"]; typed != nil {
		claims.Uncertainty = typed[0]
	}
	var err error
	claims.A, err = matrix.Compress(l.A)
	read := func(name string) [][]float64 {
		values, readErr := readArray(filepath.Join(dir, name), l.shape())
		bySide := make([]float64, n*sides)
		for at, value := range values {
			bySide[at%sides*n+at/sides] = value
		}
		err = Join(err, readErr)
		return slices.Collect(slices.Chunk(bySide, n))
	}
	if claims.Lower, claims.X, claims.Upper = read(lowerFile), read(xFile), read(upperFile); err != nil {
		return nil, err
	}
	prove := matrices.Solution
	if l.fixedPoint {
		prove = matrices.FixedPoint
	}
	if failure := prove(claims); failure != nil {
		return failure, nil
	}
	return checkPrinted(r, claims), nil
}

// checkPrinted tests that what the result shows of single unknowns is what the arrays have.
func checkPrinted(r *Result, saved *matrices.Claims) *recheck.Failure {
	n, sides := saved.A.Order(), len(saved.B)
	if r.Linear == nil || r.Order != n || r.RightHandSides != sides {
		return &recheck.Failure{Message: "the result is not for the job's numbers of unknowns and right-hand sides"}
	}
	find := func(index []int) (side, i int, found bool) {
		if len(index) != min(sides, 2) {
			return 0, 0, false
		}
		side, i = place(index)
		return side, i, side >= 0 && side < sides && i >= 0 && i < n
	}
	for _, probe := range r.Probes {
		side, i, found := find(probe.Index)
		if !found || !(float64(probe.Lower) <= saved.Lower[side][i] && saved.Upper[side][i] <= float64(probe.Upper)) {
			return &recheck.Failure{Index: probe.Index, Message: fmt.Sprintf("the probe at x%v does not hold the saved bounds", probe.Index)}
		}
	}
	for _, value := range r.Values {
		side, i, found := find(value.Index)
		if !found || float64(value.X) != saved.X[side][i] {
			return &recheck.Failure{Index: value.Index, Message: fmt.Sprintf("the value of x%v is not the one in %s", value.Index, xFile)}
		}
	}
	return nil
}
