package jobs

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer/jobs/internal/store"
	"github.com/pincer/pincer/test/oracle"
)

func TestCheckOfALinearSystemFindsOneUnit(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(7, 8))
	for round := range cases(30) {
		n, fixedPoint := []int{1, 7, 30}[round%3], round%2 == 1
		s := newSystem(n, func(i, j int) float64 {
			if n > 9 && max(i-j, j-i) > 1 {
				return 0
			} else if i == j && !fixedPoint {
				return 3
			}
			return (random.Float64() - 0.5) / 4
		})
		a, set := oracle.Rats(s.a), ""
		if fixedPoint {
			a, set = fromIdentity(a, n), "solver.method=fixed-point"
		}
		x, _ := oracle.Eliminate(a, oracle.Rats(s.b))
		dir, at := s.trial(t, 1+round%3, set).save(t), random.IntN(n)
		if v := check(t, dir); !v.Proved {
			t.Fatal(v.Message)
		}
		for name, inward := range map[string]float64{store.LowerFile: math.Inf(1), store.UpperFile: math.Inf(-1)} {
			past, _ := x[at].Float64()
			if oracle.Holds(min(past, inward), x[at], max(past, inward)) {
				past = math.Nextafter(past, inward)
			}
			restore := moveBound(t, filepath.Join(dir, name), at, past)
			if v := check(t, dir); v.Proved || !fixedPoint && !slices.Equal(v.Index, []int{at + 1}) {
				t.Errorf("%s at %d: %+v", name, at, v)
			}
			restore()
		}
		s.b[at] *= 1 + 1e-12
		write(t, dir, "rhs.csv", csvOf(s.b, 1))
		if check(t, dir).Proved {
			t.Error("the bounds pass for another right-hand side")
		}
	}
}

func TestCheckOfUncertainAndIllConditionedSystems(t *testing.T) {
	t.Parallel()
	hilbert := newSystem(11, func(i, j int) float64 { return 1 / float64(i+j+1) })
	whole := system{2, []float64{1, 2, 3, 4}, []float64{2, 1, 4, 3}} // whose solutions are the unit vectors
	for _, s := range []system{hilbert, whole} {
		if v := check(t, s.trial(t, 2, "").save(t)); !v.Proved {
			t.Error(v.Message)
		}
	}
	huge := system{2, []float64{3e290, 1e290, -1e290, 2e290}, []float64{1, 1}}
	if v := check(t, huge.trial(t, 1, "system.uncertainty=0.01").save(t)); !v.Proved {
		t.Error(v.Message)
	}
	for n, set := range map[int]string{5: "", 40: "", 6: "; solver.method=fixed-point"} {
		s := newSystem(n, func(i, j int) float64 { return float64(max(3-2*(i-j)*(i-j), 0)) / 9 })
		dir := s.trial(t, 2, "system.uncertainty=0.01"+set).save(t)
		if v := check(t, dir); !v.Proved {
			t.Error(v.Message)
		}
		write(t, dir, store.JobFile, strings.Replace(readFile(t, dir, store.JobFile), "0.01", "0.0101", 1))
		if check(t, dir).Proved {
			t.Errorf("the bounds of %d unknowns pass for a greater uncertainty", n)
		}
	}
}
