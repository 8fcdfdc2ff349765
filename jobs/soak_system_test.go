package jobs

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/test/oracle"
)

var systemClaims = []string{"linear: exists", "linear: singular", "linear: fixed point", "linear: band"}

// randomSystem draws a full or a banded one, with rows and columns of any size. Some
// are singular, and some within a rounding error of that.
func randomSystem(r *rand.Rand, fixedPoint bool) system {
	n, reach := 1+r.IntN(6), 6
	if r.IntN(4) == 0 {
		n, reach = 24, 1
	}
	decades := func(most float64) float64 { return math.Pow(10, most*(2*r.Float64()-1)) }
	spread := oneOf(r, 0.0, 0, 6, 70)
	size, load := decades(oneOf(r, 0, 300-2*spread)), decades(oneOf(r, 0.0, 12, 300))
	if r.IntN(8) == 0 {
		size, spread = 0x1p-1060, 0
	}
	rows, columns := make([]float64, n), make([]float64, n)
	for i := range rows {
		rows[i], columns[i] = decades(spread), decades(spread)
		if fixedPoint { // a similarity, which keeps the spectral radius
			size, columns[i] = 1, 1/rows[i]
		}
	}
	weight, dominant := 2.4*r.Float64()/float64(min(n, 2*reach+1)), !fixedPoint && r.IntN(2) == 0
	s := newSystem(n, func(i, j int) float64 {
		entry := weight * (2*r.Float64() - 1)
		switch {
		case i == j && dominant:
			entry++
		case max(i-j, j-i) > reach || r.IntN(8) == 0:
			entry = 0
		}
		return rows[i] * entry * columns[j] * size
	})
	if !fixedPoint && n > 1 && r.IntN(4) == 0 {
		copy(s.a[n:2*n], s.a[:n])
		s.a[n] *= oneOf(r, 1, 1, 1+0x1p-52, 1+0x1p-40)
	}
	for i := range s.b {
		s.b[i] = load * r.NormFloat64()
	}
	return s
}

func judgeRandomSystem(t *testing.T, r *rand.Rand, judged *tally) {
	judged.add("problems")
	fixedPoint, uncertainty := r.IntN(3) == 0, oneOf(r, "0", "0", "1e-17", "1e-9", "0.01")
	s := randomSystem(r, fixedPoint)
	set := "solver.variant=" + oneOf(r, "pivoted", "published") + "; solver.refine=" + oneOf(r, "auto", "always", "never")
	if fixedPoint {
		set = fmt.Sprint("solver.method=fixed-point; solver.mode=",
			oneOf(r, "barrier", "barrier-free"), "; solver.max_iterations=", oneOf(r, 2, 200))
	}
	run := s.trial(t, 1+r.IntN(3), set+"; system.uncertainty="+uncertainty)
	results := []solved{run.run(t)}
	if results[0].Status == Limit {
		results = append(results, resume(t, run.save(t), 1+r.IntN(3), "solver.max_iterations=200"))
		judged.add("linear: resumed")
	}

	// The claims hold for each system within the uncertainty, and so for this corner.
	fraction, _ := new(big.Rat).SetString(uncertainty)
	anyWay := func(int) bool { return r.IntN(2) == 0 }
	a := corner(s.a, fraction, anyWay)
	if fixedPoint {
		a = fromIdentity(a, s.n)
	}
	x, _ := oracle.Eliminate(a, corner(s.b, fraction, anyWay))
	for _, got := range results {
		judged.add("runs")
		if claim := falseOfSystem(got, x); claim != "" {
			t.Errorf("%s\n%s\n%s\n%v\n%v", claim, got.Text(), run.set, s.a, s.b)
		}
		for kind, claimed := range map[string]bool{
			"linear: exists": got.Exists, "linear: singular": x == nil,
			"linear: fixed point": got.Exists && fixedPoint, "linear: band": got.Exists && got.Banded,
		} {
			if claimed {
				judged.add(kind)
			}
		}
	}
}

// falseOfSystem returns what a result says wrongly of a solution, which is nil for a singular matrix.
func falseOfSystem(got solved, x []*big.Rat) string {
	switch {
	case !got.Exists && (got.Unique || got.Status == Converged || got.lower != nil):
		return "there are claims without a proof"
	case !got.Exists:
		return ""
	case x == nil:
		return "the matrix is singular"
	}
	for i := range x {
		if !oracle.Holds(got.lower[i], x[i], got.upper[i]) {
			return fmt.Sprintf("the bounds miss x[%d]", i+1)
		}
		if !oracle.Holds(0, new(big.Rat).Sub(oracle.Rat(got.upper[i]), oracle.Rat(got.lower[i])), float64(got.MaxWidth)) {
			return "max_width is too small"
		}
	}
	for _, p := range got.Probes {
		if !oracle.Holds(float64(p.Lower), x[p.Index[0]-1], float64(p.Upper)) {
			return "a probe is wrong"
		}
	}
	return ""
}
