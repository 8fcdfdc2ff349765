package jobs

import (
	"encoding/json"
	"fmt"
	"math"
	"math/big"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pincer/pincer/jobs/internal/store"
	"github.com/pincer/pincer/test/oracle"
)

// torsion is Δu = −1 with 0 on the boundary. On a line, u = x·(1 − x)/2 solves the discrete system too.
const torsion = "equation.f=-1; boundary.all=0; solver.tolerance=; "

func TestAStartBoxMayCrossWhereThereIsNoUnknown(t *testing.T) {
	for _, c := range []struct{ set, centre string }{
		{`grid.points=[7]; solver.start=[0.02, "3*x*(1 - x)"]`, "0.125"},
		{`grid.points=[7]; solver.start=["log(x) - 1", "sqrt(x - 0.1) + 0.1"]`, "0.125"},
		{`grid.points=[7]; boundary.xmax={flux=0}; solver.start=[0.05, "2*x"]`, "0.375"},
		// The one unknown has four neighbours with the value 0, so 4·u/h² = 1.
		{`grid.points=[3,3]; grid.inside=(x - 0.5)^2 + (y - 0.5)^2 < 0.05; ` +
			`solver.start=[0, "0.05 - (x - 0.5)^2 - (y - 0.5)^2"]`, "0.015625"},
	} {
		for _, method := range methods {
			for _, ranks := range []int{1, 3} {
				trial{set: torsion + c.set + "; " + method, ranks: ranks}.proved(t).holds(t, c.centre)
			}
		}
	}
}

func TestNoSolutionNamesAnUnknownThatHasNoValue(t *testing.T) {
	// Only at point 6 does the box miss the solution, and it crosses at point 0.
	const start = `solver.start=["if(x <= 0, 1, 0)", "if(x < 0.7 or x > 0.8, x*(1 - x), 0.001)"]`
	for _, method := range methods[1:] {
		for _, operator := range operators {
			for _, ranks := range []int{1, 3} {
				set := torsion + "grid.points=[7]; " + start + "; solver.operator=" + operator + "; " + method
				trial{set: set, ranks: ranks}.run(t).says(t, NoSolution, "point [6] (x = 0.75)")
			}
		}
	}
}

func TestBothMethodsMeanTheSameStartBox(t *testing.T) {
	// The lower end is 2, but only rational arithmetic shows that. The one solution is 0.
	const start = `solver.start=["if(cos(pi*x) < 0, 2, 2) + 1e25*x*y - 1e25*y*x", 50]`
	for _, method := range methods {
		set := "grid.points=[1,2]; equation.f=0; boundary.all=0; solver.tolerance=100; " + start + "; " + method
		if s := (trial{set: set}).run(t); s.Exists {
			t.Errorf("%s\n%s", set, s.Text())
		}
	}
}

func TestCheckProvesBoundsThatAreThinOnlyBesideTheSolution(t *testing.T) {
	const decay = "boundary.all=0; boundary.xmin=1; solver.tolerance=; solver.method=zebra; "
	for _, set := range []string{
		decay + "grid.points=[24]; equation.f=3e6*u", decay + "grid.points=[70]; equation.f=2e4*sinh(u)",
		decay + "grid.points=[30,4]; equation.f=1e6*u",
		"grid.points=[3]; parameters.p=[1,3]; boundary.all=5^p; " + byMultigrid,
	} {
		if v := check(t, trial{set: set}.save(t)); !v.Proved {
			t.Errorf("%s: %s", set, v.Message)
		}
	}
	// The last unknown is about 1e-88, and a bound that is off by a thousandth of that is found.
	dir := trial{set: decay + "grid.points=[24]; equation.f=3e6*u"}.save(t)
	moveBound(t, filepath.Join(dir, store.LowerFile), 24, 0)
	moveBound(t, filepath.Join(dir, store.UpperFile), 24, 0.999*load(t, dir).upper[24])
	if v := check(t, dir); v.Proved {
		t.Error("a false bound passes where u is tiny")
	}
}

func TestConstantsBelowTheDoublesAreNotZero(t *testing.T) {
	// (2^-1200)^(1/1200) is 1/2.
	s := trial{set: "grid.points=[3]; equation.f=0; boundary.all=(2^-1200)^(1/1200); " +
		"solver.start=; solver.tolerance=; solver.method=multigrid"}.run(t)
	if s.lower != nil {
		s.holds(t, "0.5")
	}
	for _, method := range methods {
		// Summed over all points, the equations say Σ f = 0, and this f is positive.
		set := "grid.points=[4]; equation.f=abs(u) + 2^-1090; boundary.all={flux=0}; solver.start=[0,0]; " + method
		if s := (trial{set: set}).run(t); s.Exists {
			t.Errorf("%s\n%s", set, s.Text())
		}
		s := trial{set: "grid.points=[1]; equation.f=0; boundary.all=2^-1080; solver.start=[-1,1]; " + method}.run(t)
		s.holdsPowerOfTwo(t, -1080)
	}
}

func TestAResidualBelowTheDoublesEnds(t *testing.T) {
	for exponent := 1068; exponent <= 1078; exponent++ {
		set := fmt.Sprintf("grid.points=[1]; equation.f=-2^-%d; boundary.all=0; %s", exponent, byMultigrid)
		trial{set: set}.run(t).holdsPowerOfTwo(t, -exponent-3)
	}
}

// holdsPowerOfTwo checks the first probe.
func (s solved) holdsPowerOfTwo(t *testing.T, exponent int) {
	t.Helper()
	exact := new(big.Float).SetMantExp(big.NewFloat(1), exponent)
	if !s.Exists || !oracle.Between(float64(s.Probes[0].Lower), exact, float64(s.Probes[0].Upper)) {
		t.Errorf("2^%d is not enclosed:\n%s", exponent, s.Text())
	}
}

func TestAMeanBelowTheDoublesIsRoundedOutward(t *testing.T) {
	// Of 16 separate unknowns, 15 are 0 and one is about the least double.
	s := trial{set: "grid.points=[31]; grid.domain=[[0,32]]; grid.inside=abs(sin(pi*x/2)) > 0.5; equation.f=0; " +
		"boundary.all=if(x < 1, 2^-1073, 0); solver.start=[0,\"if(x < 2, 1, 0)\"]; solver.tolerance="}.proved(t)
	mean := new(big.Float).SetMantExp(big.NewFloat(1), -1074-4)
	if !oracle.Between(float64(s.Mean.Lower), mean, float64(s.Mean.Upper)) || s.Mean.Upper > math.SmallestNonzeroFloat64 {
		t.Error(s.Text())
	}
}

func TestCheckFindsASolutionFarFromTheMiddleOfWideBounds(t *testing.T) {
	// Bratu's problem has two solutions, and Newton's method leads from the middle of this box to the unstable one.
	for _, method := range relaxMethods {
		dir := trial{set: "grid.points=[7]; equation.f=-3*exp(u); boundary.all=0; solver.tolerance=; " +
			`solver.start=["0","5*sin(pi*x)"]; solver.method=` + method}.save(t)
		if saved, v := load(t, dir), check(t, dir); !saved.Exists || saved.MaxWidth < 1 || !v.Proved {
			t.Errorf("%s\n%s", saved.Text(), v.Message)
		}
	}
}

func TestCheckTakesUndecidedPointsAsTheRunDid(t *testing.T) {
	for _, set := range []string{
		"grid.points=[7]; grid.inside=x < 0.75 + pi*1e-25",
		"grid.points=[7,7]; grid.inside=x + y > 1 - exp(-50); solver.method=multigrid",
		"grid.points=[3,3,3]; grid.inside=sin(pi*z) > 1 - 1e-30 or x < 0.3",
	} {
		if v := check(t, trial{set: torsion + set, ranks: 2}.save(t)); !v.Proved {
			t.Errorf("%s: %s", set, v.Message)
		}
	}
	// A point that doubles can place is not the run's to leave out.
	dir := trial{set: torsion + "grid.points=[7]; grid.inside=x < 0.75 + pi*1e-25"}.save(t)
	write(t, dir, store.JobFile, strings.Replace(readFile(t, dir, store.JobFile), "1e-25", "1e-5", 1))
	if check(t, dir).Proved {
		t.Error("the bounds pass for a larger shape")
	}
}

// falsifications change one claim of a result by as little as doubles allow, or drop it.
var falsifications = map[string]func(r *Result){
	"max_width":      func(r *Result) { stepDown(&r.MaxWidth) },
	"max_width, 0":   func(r *Result) { r.MaxWidth = 0 },
	"max_width, NaN": func(r *Result) { r.MaxWidth = Number(math.NaN()) },
	"probe, lower":   func(r *Result) { stepUp(&r.Probes[0].Lower) },
	"probe, upper":   func(r *Result) { stepDown(&r.Probes[0].Upper) },
	"probe, moved":   func(r *Result) { r.Probes[0].Index[0]++ },
	"no-solution":    func(r *Result) { r.Status = NoSolution },
}

var gridFalsifications = map[string]func(r *Result){
	"minimum, lower": func(r *Result) { stepUp(&r.Minimum.Lower) },
	"minimum, upper": func(r *Result) { stepDown(&r.Minimum.Upper) },
	"maximum, lower": func(r *Result) { stepUp(&r.Maximum.Lower) },
	"maximum, upper": func(r *Result) { stepDown(&r.Maximum.Upper) },
	"mean, lower":    func(r *Result) { stepUp(&r.Mean.Lower) },
	"mean, upper":    func(r *Result) { stepDown(&r.Mean.Upper) },
	"points":         func(r *Result) { r.Points[0]++ },
}

var systemFalsifications = map[string]func(r *Result){
	"value":        func(r *Result) { stepUp(&r.Values[0].X) },
	"probe, index": func(r *Result) { r.Probes[0].Index = nil },
	"unknowns":     func(r *Result) { r.Order++ },
}

func stepUp(x *Number) { *x = Number(math.Nextafter(float64(*x), math.Inf(1))) }

func stepDown(x *Number) { *x = Number(math.Nextafter(float64(*x), math.Inf(-1))) }

// checkEdited returns the verdict on a folder while its result is changed.
func checkEdited(t *testing.T, dir string, edit func(*Result)) *Verdict {
	t.Helper()
	original, result := readFile(t, dir, store.ResultFile), new(Result)
	if err := json.Unmarshal([]byte(original), result); err != nil {
		t.Fatal(err)
	}
	edit(result)
	write(t, dir, store.ResultFile, string(JSON(result)))
	defer write(t, dir, store.ResultFile, original)
	return check(t, dir)
}

func TestCheckNoticesAFalsifiedDocument(t *testing.T) {
	s := newSystem(4, func(i, j int) float64 { return 1 / float64(5+i+3*(i-j)*(i-j)) })
	for _, c := range []struct {
		trial
		edits map[string]func(*Result)
	}{
		{trial{set: "grid.points=[6,5]; boundary.xmin=0; " + byMultigrid}, gridFalsifications},
		{trial{set: "grid.points=[6,5]; boundary.xmin=0; solver.tolerance=1e-2"}, gridFalsifications},
		{trial{set: "grid.points=[6,5]; parameters.b=[0,0.5]; boundary.xmin=b; " + byMultigrid}, gridFalsifications},
		{s.trial(t, 1, ""), systemFalsifications},
		{s.trial(t, 1, "solver.method=fixed-point; solver.tolerance=1e-3"), systemFalsifications},
	} {
		dir := c.save(t)
		if v := checkEdited(t, dir, func(*Result) {}); !v.Proved {
			t.Fatalf("%s: %s", c.set, v.Message)
		}
		for _, edits := range []map[string]func(*Result){falsifications, c.edits} {
			for name, edit := range edits {
				if v := checkEdited(t, dir, edit); v.Proved || v.ExitCode() != 4 {
					t.Errorf("%s: %s is not noticed", c.set, name)
				}
			}
		}
	}
	dir := trial{set: "grid.points=[6,5]; solver.max_iterations=3"}.save(t)
	if v := checkEdited(t, dir, func(r *Result) { r.Status = Converged }); v.Proved ||
		!strings.Contains(v.Message, "solver.tolerance") {
		t.Error(v.Message)
	}
}
