package pincer_test

import (
	"context"
	"errors"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/pincer/pincer/comm/broker"
	"github.com/pincer/pincer/jobs/pincer"
)

func TestMain(m *testing.M) {
	server, err := broker.Start(false)
	if err == nil {
		defer server.Stop()
		config := server.Config("127.0.0.1", "")
		err = errors.Join(os.Setenv("NATS_URL", config.URL), os.Setenv("NATS_TOKEN", config.Token))
	}
	if err != nil {
		log.Fatal(err)
	}
	m.Run()
}

func failure[T any](_ T, err error) error { return err }

func TestErrorsSayWhatKindTheyAre(t *testing.T) {
	ctx, grid, singular, b := t.Context(), []int{9, 9},
		mat.NewDense(2, 2, []float64{1, 2, 2, 4}), mat.NewVecDense(2, []float64{1, 1})
	for want, all := range map[error][]error{
		pincer.ErrBadInput: {
			failure(pincer.Enclose(ctx, grid, "u +", "1")), failure(pincer.Enclose(ctx, nil, "u", "1", pincer.Ranks(2))),
			failure(pincer.Enclose(ctx, grid, "u", "1", pincer.Ranks(0))),
			failure(pincer.Enclose(ctx, grid, "u", "1", pincer.SubjectTo(rosenbrock, "<="))),
			failure(pincer.Minimize(ctx, rosenbrock, []float64{1, math.NaN()})),
			failure(pincer.Minimize(ctx, rosenbrock, []float64{1, 1}, pincer.SubjectTo(rosenbrock, "near"))),
			failure(pincer.Solve(ctx, b, b)), failure(pincer.Solve(ctx, singular, mat.NewVecDense(2, []float64{1, math.Inf(1)}))),
			failure(pincer.Solve(ctx, singular, b, pincer.Set("solver.verfy=false"))),
			failure(pincer.Join("", "", 0, 1)), failure(pincer.Join("", "id", 2, 2)),
		},
		pincer.ErrNoSolution: {failure(pincer.Enclose(ctx, grid, "u", "1", pincer.Set("solver.start=[2,3]")))},
		pincer.ErrStoppedShort: {
			failure(pincer.Enclose(ctx, grid, "-8*exp(u)", "0")),
			failure(pincer.Solve(ctx, singular, b)), failure(pincer.Project(ctx, singular, true)),
			failure(pincer.Minimize(ctx, func(x []float64) float64 { return x[0] }, []float64{0})),
		},
	} {
		for i, err := range all {
			if !errors.Is(err, want) {
				t.Errorf("call %d gives %v instead of %v", i, err, want)
			}
		}
	}
	if s, _ := pincer.Solve(ctx, singular, b); s.Proved || s.Lower != nil || s.X == nil {
		t.Errorf("%+v", s)
	}
}

func TestACancelledCallReturnsWhatItHas(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	calls := 0
	m, err := pincer.Minimize(ctx, func(x []float64) float64 {
		calls++
		if calls == 30 {
			cancel()
		}
		return rosenbrock(x)
	}, []float64{-1.2, 1})
	if !errors.Is(err, context.Canceled) || m.Value > 24 || m.Evaluations > 40 {
		t.Error(m, err)
	}
	alone, _ := pincer.Join("", "half a world", 0, 2)
	if _, err := pincer.Enclose(ctx, []int{9}, "u", "1", pincer.On(alone)); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

func TestAtCountsAsAJobDoes(t *testing.T) {
	e, err := pincer.Enclose(t.Context(), []int{3, 7, 1}, "0", "x + 10*y + 100*z", pincer.Ranks(2))
	if err != nil || !e.At(1, 5, 1).Contains(56.5) || !e.At(4, 0, 2).Contains(101) || e.MaxWidth > 1e-13 {
		t.Error(e, err)
	}
}

func TestABandMatrixStaysOne(t *testing.T) {
	const n = 100_000
	beside := slices.Repeat([]float64{-1}, n-1)
	s, err := pincer.Solve(t.Context(), mat.NewTridiag(n, beside, slices.Repeat([]float64{4}, n), beside),
		mat.NewVecDense(n, slices.Repeat([]float64{1}, n)))
	if err != nil || s.Lower.At(n/2, 0) >= 0.5 || s.Upper.At(n/2, 0) < 0.5 || s.MaxWidth > 1e-15 {
		t.Error(err)
	}
}

func TestTheFactorsOfAProjection(t *testing.T) {
	const n = 210
	random, a := rand.New(rand.NewPCG(1, 9)), mat.NewDense(n, n, nil)
	a.Apply(func(int, int, float64) float64 { return random.NormFloat64() }, a)
	var definite mat.SymDense
	definite.SymOuterK(1, a)
	for _, ranks := range []int{1, 3} {
		p, err := pincer.Project(t.Context(), a, true, pincer.Ranks(ranks))
		inverse, inverseErr := pincer.SymmetricInverse(t.Context(), &definite, pincer.Ranks(ranks))
		if err != nil || inverseErr != nil {
			t.Fatal(err, inverseErr)
		}
		var lower, identity mat.Dense
		lower.Mul(a, p.U)
		identity.Mul(inverse, &definite)
		for i := range n {
			lower.Set(i, i, lower.At(i, i)-p.Pivots[i])
			identity.Set(i, i, identity.At(i, i)-1)
			for j := i; j < n; j++ {
				if math.Abs(lower.At(i, j)) > 1e-11 || math.Abs(identity.At(i, j)) > 1e-7 ||
					p.U.At(p.Columns[j], i) != float64(1-min(j-i, 1)) {
					t.Fatal(ranks, i, j, lower.At(i, j), identity.At(i, j))
				}
			}
		}
	}
}
