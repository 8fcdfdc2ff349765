package jobs

import (
	"strings"
	"testing"

	"github.com/pincer/pincer/test/oracle"
)

var methods = []string{
	"solver.method=multigrid", "solver.method=red-black", "solver.method=zebra", "solver.method=jacobi",
	"solver.mode=barrier-free",
}

func (s solved) says(t *testing.T, status Status, words string) {
	t.Helper()
	if s.Status != status || !strings.Contains(s.Message, words) {
		t.Errorf("want %s with %q, got\n%s", status, words, s.Text())
	}
}

func TestAnEmptyBoxEndsAllRanks(t *testing.T) {
	for _, method := range methods {
		for _, ranks := range []int{1, 5} {
			s := trial{set: "solver.start=[0.9,1]; " + method, ranks: ranks}.run(t)
			s.says(t, NoSolution, "widen solver.start")
			if s.Exists || s.lower != nil || s.Status.ExitCode() != 3 {
				t.Errorf("%s: there are bounds", method)
			}
		}
	}
}

func TestAnUnreachableToleranceStallsWithValidBounds(t *testing.T) {
	for _, method := range methods {
		s := trial{set: "solver.tolerance=1e-30; " + method, ranks: 3}.run(t)
		s.says(t, Stalled, "raise solver.tolerance")
		s.holds(t, model30)
		if !s.Exists || s.MaxWidth > 1e-12 {
			t.Errorf("%s:\n%s", method, s.Text())
		}
	}
}

func TestAnOperatorThatCannotContractHasNotConverged(t *testing.T) {
	for _, operator := range []string{"krawczyk", "krawczyk-like"} {
		set := "grid.points=[5]; equation.f=exp(u); solver.tolerance=; solver.operator=" + operator
		trial{set: set + "; solver.start=[-100,100]"}.run(t).says(t, Stalled, "too wide")
		trial{set: set + "; solver.start=[-2,2]"}.proved(t)
		trial{set: set + "; solver.start=[-2,2]; equation.f=sinh(u); boundary.all=0"}.proved(t)
	}
}

func TestLimitsKeepTheBoundsSoFar(t *testing.T) {
	for _, method := range methods[1:] {
		s := trial{set: "solver.max_iterations=100; " + method, ranks: 3}.run(t)
		s.says(t, Limit, "solver.max_iterations")
		s.holds(t, model30)
		if s.Iterations != 100 {
			t.Errorf("%s: %d iterations", method, s.Iterations)
		}
		trial{set: "grid.points=[300,300]; solver.max_seconds=0.02; " + method,
			ranks: 3}.run(t).says(t, Limit, "solver.max_seconds")
	}
}

func TestMultigridProvesNothingWhereItsTestsFail(t *testing.T) {
	for set, words := range map[string]string{
		bratu + "-7*exp(u)":                         "found no solution",
		bratu + "-30*u - 1":                         "stable",
		"boundary.all={flux=0}; equation.f=x - 0.5": "no unique solution",
	} {
		s := trial{set: set + "; " + byMultigrid, ranks: 2}.run(t)
		s.says(t, Stalled, words)
		if s.Exists || s.Unique || s.lower != nil || len(s.Probes) > 0 || s.Status.ExitCode() != 4 {
			t.Errorf("%s:\n%s", set, s.Text())
		}
	}
	// The start box holds Bratu's upper solution only.
	s := trial{set: "grid.points=[1]; boundary.all=0; equation.f=-2*exp(u); " +
		"solver.method=multigrid; solver.start=[2,3]"}.run(t)
	if s.Exists || s.Status != Stalled {
		t.Error(s.Text())
	}
}

// With one unknown and 0 on both sides, the equation is 8u + f(u) = 0.
func TestNoWrongClaimWhereFIsRough(t *testing.T) {
	for _, c := range []struct {
		f, start  string
		solutions []string // all in the start box
	}{
		{"1/u", "[-1,1]", nil}, // F changes sign across a pole
		{"if(u < 0.25, -4, 4)", "[0,1]", nil},
		{"if(u < 0.25, -4, 4)", "[0.25,0.25]", nil},
		{"tan(u + 1) - 1000 - 8*u", "[0.6,1]", nil},
		{"if(u < 0.25, -1, -4)", "[0,1]", []string{"0.125", "0.5"}},
		{"-2/u", "[-1,1]", []string{"-0.5", "0.5"}},
		{"sqrt(u) - 2.5", "[-1,1]", []string{"0.25"}},
		{"sqrt(u) + 1", "[-1,1]", nil},
		{"0*log(u) + 1", "[-1,1]", nil}, // its formula's zero is outside the domain
		{"log(u) - 8", "[-1,3]", []string{"1"}},
		{"-4*sqrt(abs(u))", "[-1,1]", []string{"0", "0.25"}},
		{"(u - 0.5)/(u - 0.5) - 5", "[0,1]", nil},
		{"u^0.5 - u^0.5 + 2", "[-1,1]", nil},
	} {
		for _, method := range methods {
			for _, operator := range operators {
				set := "grid.points=[1]; boundary.all=0; solver.max_iterations=5000; equation.f=" +
					c.f + "; solver.start=" + c.start +
					"; solver.operator=" + operator + "; " + method
				s, held := trial{set: set}.run(t), 0
				for _, u := range c.solutions {
					if s.lower != nil && oracle.Between(s.lower[1], oracle.Decimal(u), s.upper[1]) {
						held++
					}
				}
				lost := s.Method != "multigrid" && held < len(c.solutions)
				if s.Exists && held == 0 || s.Unique && held > 1 || s.Status == NoSolution && c.solutions != nil ||
					lost || s.Status == Converged && !s.Exists {
					t.Errorf("%s\n%s", set, s.Text())
				}
			}
		}
	}
}

func TestRelaxationAsksForAStartBoxThatItCannotFind(t *testing.T) {
	trial{set: bratu + "-7*exp(u); solver.start="}.run(t).says(t, Stalled, "solver.start = [lower, upper]")
}

func TestRelaxationTakesItsProofsFromMultigrid(t *testing.T) {
	// F points inward at neither end of this box.
	trial{set: "grid.points=[15,15]; boundary.all=0; equation.f=-3*exp(u); solver.start=[0,1]", ranks: 2}.proved(t)
	if s := (trial{set: "solver.start=multigrid; solver.tolerance=1e-4"}).proved(t); s.Iterations > 400 {
		t.Errorf("%d iterations from multigrid's box", s.Iterations)
	}
}

func TestMultigridStaysInTheStartBox(t *testing.T) {
	// The solution dies away to far less than the bounds' width.
	s := trial{set: "grid.points=[200]; equation.f=1e5*u; solver.method=multigrid"}.proved(t)
	for at, lo := range s.lower {
		if lo < 0 || s.upper[at] > 1 {
			t.Fatalf("[%v, %v] at %d", lo, s.upper[at], at)
		}
	}
}

func TestMultigridTakesFewCyclesOnAnyGrid(t *testing.T) {
	for _, set := range []string{
		"grid.points=[100,37]", "grid.points=[257,251]", "grid.points=[1,500]", "grid.points=[3000,2]", "grid.points=[100003]",
		"grid.points=[37,41,43]", "grid.points=[300,3,70]", "grid.points=[250,250]; grid.domain=[[0,100],[0,1]]",
		"grid.points=[250,250]; grid.domain=[[0,1],[0,100]]", "grid.points=[40,40,40]; grid.domain=[[0,1],[0,100],[0,10]]",
		"grid.points=[300,300]; equation.f=100*sinh(u); boundary.all=0; boundary.xmin=6",
		"grid.points=[300,300]; equation.f=200*u/(0.01 + u)", "grid.points=[300,300]; equation.f=-6.8*exp(u); boundary.all=0",
		"grid.points=[300,300]; equation.k=if(x < 0.5, 1000, 1)", "grid.points=[300,300]; boundary.all={transfer=2, ambient=1}",
		"grid.points=[300,300]; boundary.all={flux=0.25}", "grid.points=[300,300]; grid.inside=x < 0.5 or y < 0.5",
		"grid.points=[40,40,40]; grid.inside=(x - 0.5)^2 + (y - 0.5)^2 > 0.05; " +
			"equation.k=if(z < 0.5, 1000, 1); boundary.zmax={flux=1}",
	} {
		t.Run(set, func(t *testing.T) {
			t.Parallel()
			set := byMultigrid + "1e-8; " + set
			s := trial{set: set}.proved(t)
			t.Log(s.Iterations)
			if s.Iterations > 45 {
				t.Errorf("%d cycles", s.Iterations)
			}
			if !sameBits(s, trial{set: set, ranks: 5}.proved(t)) {
				t.Error("five ranks give other bits than one")
			}
		})
	}
}

func TestAJumpBetweenTwoPointsGivesTightBounds(t *testing.T) {
	// With f = 0 the flux is the same through all 31 faces, of which 15 have k = 1000.
	s := trial{set: byMultigrid +
		"; grid.points=[30]; equation.f=0; equation.k=if(x < 0.5, 1000, 1); boundary.xmin=0; output.probes=[[15]]"}.proved(t)
	s.holds(t, oracle.Div(oracle.Of(15), oracle.Of(16015)).Text('g', 50))
	if s.MaxWidth > 1e-15 {
		t.Errorf("the width is %g", s.MaxWidth)
	}
}

func TestTheWidthIsRoundedUp(t *testing.T) {
	s := trial{set: "grid.points=[2]; equation.f=0; boundary.all=0; solver.start=[-1e-30, " +
		"0.2222]; solver.method=jacobi; solver.max_iterations=1"}.run(t)
	if s.MaxWidth <= Number(s.upper[1]) || !strings.Contains(s.Text(), "at most 0.112") {
		t.Error(s.lower, s.upper, s.Text())
	}
}
