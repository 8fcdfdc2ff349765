package jobs

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer/test/need"
)

func minimising(set string) trial { return trial{text: `kind = "minimize"`, set: set} }

// near expects x to be within a distance of what a function gives for each index from 0.
func (s solved) near(t *testing.T, distance float64, want func(i int) float64) {
	t.Helper()
	for i, x := range s.X {
		if !(math.Abs(float64(x)-want(i)) <= distance) {
			t.Fatalf("x[%d] is %v, and not %v\n%s", i+1, x, want(i), s.Text())
		}
	}
}

func (c trial) minimum(t *testing.T) solved {
	t.Helper()
	s := c.run(t)
	if s.Status != Converged || s.Exists || strings.Contains(strings.ToLower(s.Text()), "proved") {
		t.Fatalf("%s\n%s", s.Text(), c.set)
	}
	return s
}

func all(x float64) func(int) float64 { return func(int) float64 { return x } }

const (
	oneCycle = "; solver.variant=published; solver.max_iterations=1"
	// xᵀAx − 2bᵀx, with A = I + (all ones) and b = (21, 23, 21, …)
	sloboda = "(sum(i, 1, n, x[i]^2 - 2*(22 + (-1)^i)*x[i]) + sum(i, 1, n, x[i])^2)"
	// In these, the minimum is at all ones.
	tridiagonal  = "sum(i, 1, n, (x[i] - 1)^2) + sum(i, 2, n, 3*(x[i] - x[i-1])^2)"
	fiveDiagonal = tridiagonal + " + sum(i, 3, n, (x[i] + x[i-2] - 2)^2)"
	rosenbrock   = "sum(i, 1, n-1, 100*(x[i+1] - x[i]^2)^2 + (1 - x[i])^2)"
)

func oneAndThree(i int) float64 { return float64(1 + 2*(i%2)) }

func TestOnePublishedCycleSolvesAQuadraticAtThePublishedCost(t *testing.T) {
	const n = 10
	for _, c := range []struct {
		f             string
		values, lines int
	}{
		{sloboda, 121, 55}, {tridiagonal, 5*n - 1, 2*n - 1}, {fiveDiagonal, 7*n - 5, 3*n - 3},
		{"sum(i, 1, n, i*(x[i] - 1)^2)", 3*n + 1, n},
		{"sum(i, 1, 5, (x[i] + x[i+5] - 2)^2 + (x[i] - 1)^2)", 3*n + 11, n + 5}, // blocks, dealt out of order
		{"sum(i, 2, n, (x[i] - x[1])^2 + (x[i] - 1)^2)", 5*n - 1, 2*n - 1},      // a border, which comes first
	} {
		for _, more := range []string{"solver.predictor=false", "solver.predictor=true", "solver.h=0.5"} {
			s := minimising("problem.n=10; problem.start=0; solver.line_search=parabola; problem.objective=" +
				c.f + oneCycle + "; " + more).run(t)
			if s.Evaluations > c.values || s.LineMinimizations != c.lines || s.Status != Limit {
				t.Errorf("%s, %s: %d values and %d lines", c.f, more, s.Evaluations, s.LineMinimizations)
			}
			if c.f == sloboda {
				s.near(t, 1e-9, oneAndThree)
			} else {
				s.near(t, 1e-9, all(1))
			}
		}
	}
}

func TestOneSafeguardedCycleSolvesTheExponentialOfAQuadratic(t *testing.T) {
	minimising("problem.n=10; problem.start=0; problem.objective=exp("+sloboda+"/50)"+oneCycle).run(t).near(t,
		1e-6, oneAndThree)
	minimising("problem.n=4; problem.start=-1; problem.objective=exp("+tridiagonal+")"+oneCycle).run(t).near(t, 1e-6, all(1))
}

func TestEveryFormFindsAConvexMinimum(t *testing.T) {
	const convex = "problem.n=5; problem.start=i - 2.5; problem.objective=" +
		fiveDiagonal + " + sum(i, 1, n, cosh(x[i] - 1)); "
	for _, set := range []string{
		"solver.predictor=true", "solver.shared_curvature=false", "solver.line_search=parabola",
		"problem.bandwidth=2", "solver.variant=published",
		"solver.variant=published; solver.lambda=step; " +
			"solver.line_search=parabola", "solver.variant=published; solver.lambda=gradient",
		"solver.variant=published; solver.lambda=decrease; solver.p=1; solver.predictor=true; solver.shared_curvature=true",
	} {
		minimising(convex+set).minimum(t).near(t, 1e-6, all(1))
	}
}

func TestHardMinima(t *testing.T) {
	t.Parallel()
	many := "problem.n=400"
	if need.All() {
		many = "problem.n=2000"
	}
	for _, c := range []struct {
		set      string
		distance float64
	}{
		{"problem.start=[-1.2,1]; problem.objective=" + rosenbrock, 1e-8},
		{"problem.n=20; problem.start=0; problem.objective=" + rosenbrock, 1e-7},
		{"problem.start=[3,-1,0,1]; " +
			"problem.objective=(x[1] + 10*x[2] - 11)^2 + 5*(x[3] - x[4])^2 + (x[2] - 2*x[3] + 1)^4 + 10*(x[1] - x[4])^4", 1e-3},
		{"problem.start=[5,9]; problem.objective=x[1] - log(x[1]) + x[2] - 2*sqrt(x[2])", 1e-6},
		{"problem.start=[1e6,-1e5]; problem.objective=1e6 + (x[1] - 1)^2 + 3*(x[1] - x[2])^2", 1e-3},
		{"problem.start=[4,-3]; problem.objective=abs(x[1] - 1) + abs(x[2] - 1)", 1e-6},
		{"problem.start=[1,1]; problem.objective=" + rosenbrock, 1e-9},
		{"problem.start=[7]; problem.objective=(x[1] - 1)^2", 1e-9},
		{many + "; problem.start=0; problem.objective=" + tridiagonal + " + sum(i, 1, n, exp(x[i] - 1) - x[i])", 1e-5},
	} {
		s := minimising(c.set).minimum(t)
		t.Log(s.Evaluations, s.Iterations, s.SolveSeconds)
		s.near(t, c.distance, all(1))
	}
}

func TestEquations(t *testing.T) {
	const system = "problem.n=8; problem.start=0; problem.equations=3*x[i] - if(i > 1, " +
		"x[i-1], 1) - if(i < n, x[i+1], 1) + x[i]^3 - 2; "
	for _, set := range []string{"solver.variant=adaptive", "solver.variant=published",
		"solver.line_search=parabola", "solver.predictor=true"} {
		minimising(system+set).minimum(t).near(t, 1e-8, all(1))
	}
	minimising(`problem.start=[0,0]; problem.equations=["exp(x[1]) + 1", "x[2]"]`).run(t).says(t, Stalled, "")
	minimising(`problem.start=[1,2]; problem.equations=["x[1]^2 + 1", "x[2]"]`).run(t).says(t, Stalled, "not solved")
}

func TestConvergedMeansIt(t *testing.T) {
	for _, variant := range []string{"adaptive", "published"} {
		for f, words := range map[string]string{
			"x[1] + x[2]^2": "no minimum", "x[1]^2 + x[2]^2 + " +
				"4*x[1]*x[2]": "no minimum", "-exp(x[1]) + x[2]^2": "", "log(1 + x[2]^2) - log(1 + x[1]^2)": "",
			"5": "plateau", "exp(-x[1]) + x[2]^2": "plateau", "x[1]^2": "x[2] moves most", "1 - exp(-(x[1] - " +
				"90)^2 - x[2]^2)": "plateau",
			"sqrt(x[1]) + x[2]^2": "bad", "x[1]^3 + x[2]^2 + x[1]": "no minimum",
		} {
			s := minimising("problem.start=[1,0.5]; problem.objective=" + f + "; solver.variant=" + variant).run(t)
			s.says(t, Stalled, words)
			if t.Failed() {
				t.Fatal(f, variant)
			}
		}
	}
	s := minimising("problem.start=[-1.2,1]; solver.max_evaluations=40; problem.objective=" + rosenbrock).run(t)
	s.says(t, Limit, "solver.max_evaluations")
	if s.Evaluations > 40 || !(s.Value < 24) {
		t.Error(s.Text())
	}
	minimising("problem.start=[-1]; problem.objective=log(x[1])").run(t).says(t, Failed, "start point")
}

func TestAMinimumDoesNotDependOnTheRanks(t *testing.T) {
	for _, set := range []string{"solver.max_evaluations=300",
		"solver.max_evaluations=", `problem.constraints=["x[1] <= 0.5"]`} {
		c := minimising("problem.n=5; problem.start=0; problem.objective=" + rosenbrock + "; " + set)
		alone := c.run(t)
		c.ranks = 4
		s := c.run(t)
		if !slices.Equal(s.X, alone.X) || fmt.Sprint(s.Evaluations, s.Rounds,
			s.LineMinimizations) != fmt.Sprint(alone.Evaluations, alone.Rounds, alone.LineMinimizations) {
			t.Error(alone.Text(), s.Text())
		}
	}
}

func TestTablesAsPeopleSaveThem(t *testing.T) {
	c := minimising(`problem.names=["a"]; problem.start=[1]; problem.residual=load_n - a*x; problem.data=t.csv`)
	c.dir = t.TempDir()
	for _, text := range []string{
		"x,load_n\n1,2.5\n2,5\n", "\uFEFFload_n against x\r\n\r\nDate; " +
			"X (mm) ;\"Load N\";\r\n1.5.2026;1;2,5\r\n;;\r\nGr\xf6\xdfe;2;5\r\n",
		"note,LOAD-N,x\n\"a, b\",\"2.5\",1\n,5e0,2\n", "x load_n\n 1  2.5\n 2 5\n",
	} {
		write(t, c.dir, "t.csv", text)
		c.minimum(t).near(t, 1e-9, all(2.5))
	}
	for text, words := range map[string]string{
		"x,load_n\n1,\n": "t.csv:2: column load_n", "x,load_n\n1,2,5\n": "semicolons", "x,lod_n\n1,2\n": `did you mean "lod_n"`,
		"x,load_n,load_n\n1,2,3\n": "not clear", "x,load_n\n": "no rows", "1,2\n": "add a header", "x;load_n\n" +
			"1;2,500\n": "thousands",
	} {
		write(t, c.dir, "t.csv", text)
		if !strings.Contains(c.refusal(), words) {
			t.Errorf("%q: %s", text, c.refusal())
		}
	}
}

func TestBadMinimisationsAreRefusedWithACure(t *testing.T) {
	for set, want := range map[string]string{
		"problem.objective=":                        "just one of",
		"problem.objective=x[3]":                    "no x[3]",
		"problem.objective=x[x[1]]":                 "whole number",
		"problem.objective=x":                       "needs an index",
		"problem.objective=sum(i, 1, 1e12, x[1])":   "at most 10000000 terms",
		"problem.names=[\"a\", \"a\"]":              "variable's name",
		"problem.constraints=[\"x[1] < 1\"]":        "<= or >=",
		"problem.constraints=[\"0 <= x[1] <= 1\"]":  "do not chain",
		"problem.n=3":                               "start has 2",
		"problem.timeout=3":                         "goes with command",
		"problem.objective=; problem.command=./a b": "list of words",
		"solver.rho=1":                              `is for method = "hybrid"`,
		"solver.h=1":                                `"published"`,
	} {
		if got := minimising("problem.start=[1,2]; problem.objective=x[1]; " + set).refusal(); !strings.Contains(got, want) {
			t.Errorf("%s: want %q, got %s", set, want, got)
		}
	}
}
