package jobs

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer/jobs/examples"
)

// Problems with a velocity, k(u), radiation or a radius. The values are those of the exact
// discrete solutions, from Newton's method in 50-digit arithmetic.
const (
	reactor = "grid.points=[199]; equation.f=u; equation.k=1/50; equation.velocity=[1]; " +
		"boundary.xmin={transfer=1, ambient=1}; boundary.xmax={flux=0}; output.probes=[[200]]"
	recirculating = "grid.points=[31,31]; grid.domain=[[-1,1],[-1,1]]; equation.f=0; equation.k=0.005; " +
		`equation.velocity=["2*y*(1 - x^2)", "-2*x*(1 - y^2)"]; boundary.all=0; boundary.xmax=1; output.probes=[[24,16]]`
	risingK   = "grid.points=[31]; equation.f=0; equation.k=(1 + u)^2; boundary.xmin=0; boundary.xmax=1; output.probes=[[16]]"
	allAtOnce = `grid.points=[20,20]; equation.f=-10; equation.k=exp(u); equation.velocity=[3, "x"]; boundary.all=0; ` +
		`boundary.ymax={flux="-u^4"}; output.probes=[[10,21]]`
	radiating = "grid.points=[14]; grid.domain=[[0,0.1]]; equation.f=0; equation.k=55.563; boundary.xmin=1000; " +
		`boundary.xmax={flux="0.98*5.67e-8*(300^4 - u^4)"}; output.probes=[[15]]`
	sphere   = "grid.points=[49]; grid.geometry=spherical; equation.f=16*u; output.probes=[[0]]"
	cylinder = "grid.points=[31,31]; grid.geometry=cylindrical; equation.f=-1; boundary.all=0; output.probes=[[0,16]]"

	byDefault = "; solver.method=; solver.tolerance=; solver.start="
)

var wideValues = map[string]string{
	reactor:       "0.3749224388820024141363",
	recirculating: "0.2514665436027663099037",
	risingK:       "0.6509820217276090166292",
	allAtOnce:     "0.6877002328378467130497",
	radiating:     "926.9707453683679117304",
	sphere:        "0.1467028745977279928061",
	cylinder:      "0.1014016693691556466605",
}

func TestWideEquationsAreEnclosedToTheLastBits(t *testing.T) {
	for problem, value := range wideValues {
		one, three := trial{set: problem + byDefault}.proved(t), trial{set: problem + byDefault, ranks: 3}.proved(t)
		one.holds(t, value)
		if float64(one.MaxWidth) > 1e-13*one.Maximum.Interval().Mag() {
			t.Errorf("%s\n%s", problem, one.Text())
		}
		if !slices.Equal(one.lower, three.lower) || !slices.Equal(one.upper, three.upper) {
			t.Errorf("%s\n%s%s", problem, one.Text(), three.Text())
		}
	}
}

func TestWideEquationsAreRelaxed(t *testing.T) {
	starts := map[string]string{risingK: `["x^0.9 - 0.05*sin(pi*x)", "x^0.4"]`,
		allAtOnce: "multigrid", radiating: "[300, 1000]"}
	for problem, value := range wideValues {
		start := cmp.Or(starts[problem], "[0, 1]")
		for _, how := range []string{
			"solver.method=red-black", "solver.method=jacobi; solver.operator=krawczyk; solver.jacobian=slope",
			"solver.method=zebra", "solver.mode=barrier-free",
		} {
			c := trial{set: problem + "; solver.tolerance=1e-5; solver.start=" + start + "; " + how, ranks: 2}
			if (problem == risingK || problem == allAtOnce) && how == "solver.method=zebra" {
				if _, err := c.try(t); ExitCode(err) != BadInput || !strings.Contains(err.Error(), "zebra cannot take") {
					t.Error(err)
				}
				continue
			}
			c.proved(t).holds(t, value)
		}
	}
}

// The true values are those of the differential equations' closed forms.
func TestTheErrorFallsFourfoldAsTheStepHalves(t *testing.T) {
	for _, c := range []struct {
		problem string
		steps   int
		grid    func(steps int) string
		exact   float64
	}{
		{reactor, 200, func(n int) string { return fmt.Sprintf("[%d]; output.probes=[[%d]]", n-1, n) }, 0.374886382727945957},
		{risingK, 32, func(n int) string { return fmt.Sprintf("[%d]; output.probes=[[%d]]", n-1, n/2) }, 0.650963624447313342},
		{sphere, 50, func(n int) string { return fmt.Sprintf("[%d]", n-1) }, 0.146574281303462424},
		{cylinder, 32, func(n int) string { return fmt.Sprintf("[%d,%[1]d]; output.probes=[[0,%d]]", n-1, n/2) },
			0.10145239688083526},
	} {
		var errors []float64
		for _, steps := range []int{c.steps, 2 * c.steps, 4 * c.steps} {
			s := trial{set: c.problem + byDefault + "; grid.points=" + c.grid(steps)}.proved(t)
			errors = append(errors, s.Probes[0].Interval().Mid()-c.exact)
		}
		if math.Abs(errors[0]/errors[1]-4) > 0.1 || math.Abs(errors[1]/errors[2]-4) > 0.05 {
			t.Errorf("%s: the errors are %v", c.problem, errors)
		}
	}
}

func TestTheExamplesGiveTheAnswersThatTheyName(t *testing.T) {
	wall := math.Pow(81e8+2e5*0.01/(2*0.8*5.67e-8), 0.25)
	for _, c := range []struct {
		name        string
		answer      func(*Result) Bounds
		known, near float64
	}{
		{"reactor", func(r *Result) Bounds { return r.At[0].Bounds }, 0.374886382727945957, 5e-5},
		{"sphere", func(r *Result) Bounds { return r.Integrals["effectiveness"] }, 3 * (4/math.Tanh(4) - 1) / 16, 1e-6},
		{"nafems-t2", func(r *Result) Bounds { return r.At[0].Bounds }, 926.9707453683679117304, 1e-12},
		{"pipe", func(r *Result) Bounds { return r.At[0].Bounds }, wall, 1e-3},
		{"pipe", func(r *Result) Bounds { return r.At[1].Bounds }, wall + 125, 1e-3},
	} {
		text, _ := examples.Text(c.name)
		if got := c.answer(trial{text: text}.proved(t).Result); math.Abs(got.Interval().Mid()-c.known) > c.near {
			t.Errorf("%s gives %v, and not about %v", c.name, got, c.known)
		}
	}
}
