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
	claims := &matrices.Claims{B: l.B}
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
	for _, probe := range r.Probes {
		side, i := place(append(slices.Clone(probe.Index), 1))
		if side < 0 || side >= sides || i < 0 || i >= n || !(float64(probe.Lower) <= claims.Lower[side][i] && claims.Upper[side][i] <= float64(probe.Upper)) {
			return &recheck.Failure{Index: probe.Index, Message: fmt.Sprintf("the probe at x%v does not hold the saved bounds", probe.Index)}, nil
		}
	}
	return nil, nil
}
