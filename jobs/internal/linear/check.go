package linear

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/pincer/pincer/jobs/internal/result"
	"github.com/pincer/pincer/jobs/internal/session"
	"github.com/pincer/pincer/jobs/internal/spec"
	"github.com/pincer/pincer/jobs/internal/store"
	"github.com/pincer/pincer/kernels/matrix"
	"github.com/pincer/pincer/kernels/recheck"
	"github.com/pincer/pincer/kernels/recheck/matrices"
)

// Recheck proves the bounds of a saved result again.
func (t *task) Recheck(dir string, r *result.Result) (*recheck.Failure, error) {
	if !r.Exists {
		return nil, store.NoBounds(dir)
	}
	if err := t.Load(0, 1); err != nil {
		return nil, t.job.Locate(err)
	}
	n, sides := t.size()
	const bytesPerBandRow, bytesPerFullEntry = 600, 100
	need := bytesPerBandRow * float64(n)
	if t.sparse == nil {
		need = bytesPerFullEntry * float64(n) * float64(n)
	}
	if err := session.RoomToCheck(dir, need); err != nil {
		return nil, err
	}
	claims := &matrices.Claims{B: t.system.B, MaxWidth: (*float64)(&r.MaxWidth)}
	if typed := t.job.Trees("system.uncertainty"); typed != nil {
		claims.Uncertainty = typed[0]
	}
	var err error
	claims.A, err = matrix.Compress(t.system.A)
	read := func(name string) [][]float64 {
		values, readErr := store.ReadArray(filepath.Join(dir, name), t.shape())
		bySide := make([]float64, n*sides)
		for at, value := range values {
			bySide[at%sides*n+at/sides] = value
		}
		err = spec.Join(err, readErr)
		return slices.Collect(slices.Chunk(bySide, n))
	}
	claims.Lower, claims.X, claims.Upper = read(store.LowerFile), read(store.XFile), read(store.UpperFile)
	if err != nil {
		return nil, err
	}
	prove := matrices.Solution
	if t.job.Method == fixedPoint {
		prove = matrices.FixedPoint
	}
	if failure := prove(claims); failure != nil {
		return failure, nil
	}
	return checkPrinted(r, claims), nil
}

// checkPrinted tests that what the result shows of single unknowns is what the arrays have.
func checkPrinted(r *result.Result, saved *matrices.Claims) *recheck.Failure {
	n, sides := saved.A.Order(), len(saved.B)
	if r.Linear == nil || r.Order != n || r.RightHandSides != sides {
		return &recheck.Failure{Message: "the result is not for the job's numbers of unknowns and right-hand sides"}
	}
	find := func(index []int) (side, i int, found bool) {
		if len(index) != min(sides, 2) {
			return 0, 0, false
		}
		side, i = locate(index)
		return side, i, side >= 0 && side < sides && i >= 0 && i < n
	}
	for _, probe := range r.Probes {
		side, i, found := find(probe.Index)
		if !found || !(float64(probe.Lower) <= saved.Lower[side][i] && saved.Upper[side][i] <= float64(probe.Upper)) {
			message := fmt.Sprintf("the probe at x%v does not hold the saved bounds", probe.Index)
			return &recheck.Failure{Index: probe.Index, Message: message}
		}
	}
	for _, value := range r.Values {
		side, i, found := find(value.Index)
		if !found || float64(value.X) != saved.X[side][i] {
			message := fmt.Sprintf("the value of x%v is not the one in %s", value.Index, store.XFile)
			return &recheck.Failure{Index: value.Index, Message: message}
		}
	}
	return nil
}
