package jobs

import (
	"context"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/jobs/internal/store"
	"github.com/pincer/pincer/test/oracle"
)

const (
	// t4Value is NAFEMS benchmark T4's temperature at (0.6, 0.2).
	t4Value = "18.25375653713422"
	// rodValue is 2·log(cosh(θ/4)), Bratu's closed form at the centre, where θ = √6·cosh(θ/4).
	rodValue = "0.6401466960414640"
)

func mustHold(t *testing.T, name string, b Bounds, value string) {
	t.Helper()
	if !oracle.Between(float64(b.Lower), oracle.Decimal(value), float64(b.Upper)) {
		t.Errorf("%s: %s is not in %v", name, value, b)
	}
}

func TestT4NeedsNoOtherSetting(t *testing.T) {
	t.Parallel()
	s := trial{text: t4()}.proved(t)
	mustHold(t, "T4", s.At[0].Bounds, t4Value)
	mustHold(t, "the maximum", *s.Maximum, "100")
	mustHold(t, "the insulated side", s.Fluxes["xmin"], "0")
	if width := s.At[0].Interval().Width(); !(width <= float64(s.MaxWidth) && s.MaxWidth < 1e-3) {
		t.Errorf("the width is %v, and max_width %v", width, s.MaxWidth)
	}
	balance := s.Fluxes["ymin"].Interval().Add(s.Fluxes["xmax"].Interval()).Add(s.Fluxes["ymax"].Interval())
	if len(s.Fluxes) != 4 || !balance.Contains(0) {
		t.Errorf("the fluxes add up to %v", balance)
	}
	if s.ProvedFor != ForEquation || s.MaxWidthCovers != "at" || len(s.Mesh.Cells) != 2 || len(s.lower) != 101*101 {
		t.Errorf("%s", JSON(s.Result))
	}
	for _, want := range []string{
		"a solution of the differential equation itself. It has no other bounded solution.",
		"u(0.6, 0.2)", "rounds to 18.25", "at the points of output.at", "cells of degree 7",
	} {
		if text := s.Text(); !strings.Contains(text, want) || strings.Contains(text, "discrete") {
			t.Errorf("%q is not in\n%s", want, text)
		}
	}
}

// On [0, 1], u″ = −2 with u = 0 at both ends has u = x·(1 − x).
func TestEachOutputSpeaksOfTheTrueSolution(t *testing.T) {
	t.Parallel()
	for _, ranks := range []int{1, 3} {
		s := trial{text: rod, ranks: ranks, set: "equation.f=-2; grid.points=[1]; solver.tolerance=1e-9; " +
			"output.at=[0.1]; output.probes=[[1], [2]]; output.integrals.square=30*u^2; output.integrals.pole=1/u"}.proved(t)
		for name, c := range map[string]struct {
			Bounds
			value string
		}{
			"at": {s.At[0].Bounds, "0.09"}, "probe": {s.Probes[0].Bounds, "0.25"}, "side": {s.Probes[1].Bounds, "0"},
			"minimum": {*s.Minimum, "0"}, "maximum": {*s.Maximum, "0.25"}, "mean": {*s.Mean, "0.16666666666666666666667"},
			"integral": {s.Integrals["square"], "1"}, "xmin": {s.Fluxes["xmin"], "-1"}, "xmax": {s.Fluxes["xmax"], "-1"},
			"array": {Bounds{Lower: Number(s.lower[1]), Upper: Number(s.upper[1])}, "0.25"},
		} {
			mustHold(t, name, c.Bounds, c.value)
			if !(c.Interval().Width() < 1e-3) {
				t.Errorf("%s is %v", name, c.Bounds)
			}
		}
		if len(s.Integrals) != 1 || len(s.Warnings) != 1 || !strings.Contains(s.Warnings[0], "integrals.pole is left out") {
			t.Error(s.Integrals, s.Warnings)
		}
		if s.MaxWidthCovers != "points" || len(s.lower) != 3 {
			t.Error(s.MaxWidthCovers, s.lower)
		}
	}
}

func TestSidesWithValuesThatMeetHaveOneFlux(t *testing.T) {
	t.Parallel()
	s := trial{text: rod, set: "grid.domain=[[0,2],[0,1]]; equation.f=-1; solver.tolerance=1e-3"}.proved(t)
	mustHold(t, "the flux, which is the integral of f", s.Fluxes["together"], "-2")
	if len(s.Fluxes) != 1 || !strings.Contains(s.Text(), "through all sides with a value") {
		t.Error(slices.Collect(maps.Keys(s.Fluxes)), s.Text())
	}
}

// A square coax of side ratio 2 has the capacitance 8·K(k)/K(k′)·ε = 10.2340925694·ε by a conformal map, where
// k = ((λ − λ′)/(λ + λ′))² and K(λ′)/K(λ) = 3. Extrapolated finite differences agree to seven digits.
// The job is a quarter of the coax.
func TestTheCapacitanceOfASquareCoax(t *testing.T) {
	t.Parallel()
	s := trial{text: rod, set: "grid.domain=[[0,2],[0,2]]; grid.inside=x > 1 or y > 1; equation.f=0; boundary.all=1; " +
		"boundary.xmin={flux=0}; boundary.ymin={flux=0}; boundary.xmax=0; boundary.ymax=0; " +
		"solver.tolerance=0.1; output.at=[[1.5,0]]"}.proved(t)
	mustHold(t, "the flux through the inner conductor", s.Fluxes["shape"], "2.55852314234")
	mustHold(t, "the total", s.Fluxes["together"], "0")
	if _, given := s.Fluxes["xmax"]; given || !(s.Fluxes["shape"].Interval().Width() < 0.05) {
		t.Error(s.Fluxes)
	}
}

func TestAPointOutsideTheShapeIsWarnedOf(t *testing.T) {
	t.Parallel()
	for at, want := range map[string]string{"[0.1,0.4]": "", "[0.1,0.7]": "u(0.7) is outside", "[1,0.7]": "2 points"} {
		s := trial{text: rod, set: "equation.f=-2; grid.inside=x < 0.4; output.at=" + at}.proved(t)
		if got := strings.Join(s.Warnings, "\n"); !strings.Contains(got, want) || (got == "") != (want == "") {
			t.Error(at, got)
		}
	}
}

func TestAProbeHasAnIndexOnlyInAGridThatTheJobGave(t *testing.T) {
	t.Parallel()
	for set, want := range map[string]string{"output.at=[0.1]": "u(0.5)", "": "u(0.5)", "grid.points=[3]": "u[2]"} {
		if text := (trial{text: rod, set: set}).proved(t).Text(); !strings.Contains(text, want) {
			t.Error(set, text)
		}
	}
}

// On [0, 0.4], u″ = −2 with u = 0 at both ends has u = x·(0.4 − x).
func TestACentreOutsideTheShapeMovesTheProbeAndIsWarnedOf(t *testing.T) {
	t.Parallel()
	s := trial{text: rod, set: "equation.f=-2; grid.inside=x < 0.4", ranks: 2}.proved(t)
	s.holds(t, "0.000796")
	mustHold(t, "the flux through xmin and the shape", s.Fluxes["together"], "-0.8")
	mustHold(t, "the flux through xmin", s.Fluxes["xmin"], "-0.4")
	mustHold(t, "the flux through the shape", s.Fluxes["shape"], "-0.4")
	if s.Probes[0].Point[0] != 0.398 || len(s.Warnings) != 1 || !strings.Contains(s.Warnings[0], "cover only the centre") {
		t.Error(s.Probes, s.Warnings)
	}
}

func TestWithoutPointsOrAToleranceTheCentreGetsEightDigits(t *testing.T) {
	t.Parallel()
	s := trial{text: rod}.proved(t)
	s.holds(t, rodValue)
	if s.MaxWidthCovers != "centre" || !(s.MaxWidth < 1e-8) || s.Probes[0].Point[0] != 0.5 || s.Warnings != nil {
		t.Errorf("%s", JSON(s.Result))
	}
	if *s.UniqueEverywhere || !strings.Contains(s.Claim(), "others may exist") { // there is a second solution
		t.Error(s.Claim())
	}
}

func TestTheStatusOfBoundsOnTheEquation(t *testing.T) {
	t.Parallel()
	const ranged = "parameters.a=[2.9,3]; equation.f=-a*exp(u)"
	for _, c := range []struct {
		set, says string
		status    Status
		exists    bool
	}{
		{ranged + "; solver.tolerance=1e-3", "the bounds stopped shrinking with widths up to", Stalled, true},
		{"solver.tolerance=1e-30; solver.max_iterations=1", "reached solver.max_iterations", Limit, true},
		{"equation.f=-4*exp(u)", "no bounds on the differential equation's solution were proved; ", Stalled, false},
		{ranged, "for every value of the ranged parameters", Converged, true},
	} {
		s := trial{text: rod, set: c.set, ranks: 2}.run(t)
		if s.Status != c.status || s.Exists != c.exists || !strings.Contains(s.Text(), c.says) {
			t.Errorf("%s:\n%s", c.set, s.Text())
		} else if c.exists {
			s.holds(t, rodValue)
		} else if s.lower != nil || s.Mesh != nil || !strings.Contains(s.Text(), "Nothing is proved") {
			t.Errorf("%s", JSON(s.Result))
		}
	}
}

func TestAnInterruptedRefinementKeepsItsBounds(t *testing.T) {
	t.Parallel()
	job, err := Parse(trial{text: rod, set: "solver.tolerance=1e-30"}.source())
	if err != nil {
		t.Fatal(err)
	}
	var last Progress
	var r *Result
	options := Options{
		Progress:    func(p Progress) { last = p },
		Interrupted: func() bool { return last.Refining && last.Width < Number(math.Inf(1)) },
	}
	err = locallink.New(1, locallink.Faults{}).Run(t.Context(), func(w *comm.World) error {
		r, err = Run(context.Background(), w, job, options)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	if r.Status != Interrupted || !r.Exists || strings.Contains(r.Message, "goes on") {
		t.Fatal(r.Text())
	}
	mustHold(t, "the centre", r.Probes[0].Bounds, rodValue)
}

func TestEachResultSaysWhichSolutionItBounds(t *testing.T) {
	t.Parallel()
	const pointer = `set solver.prove = "equation"`
	dir := trial{text: rod, set: "solver.prove=grid; grid.points=[7]"}.save(t)
	r, err := ReadResult(dir)
	if err != nil {
		t.Fatal(err)
	}
	page := readFile(t, dir, store.ReportFile)
	if strings.Count(r.Text(), pointer) != 1 || !strings.Contains(page, "set solver.prove") {
		t.Error(r.Text())
	}
	dir = trial{text: rod, set: "grid.domain=[[0,1],[0,1]]; solver.tolerance=1e-2"}.save(t)
	page = readFile(t, dir, store.ReportFile)
	for _, want := range []string{
		"the differential equation itself", "The mesh, of ", "The width of the bounds", ">tolerance</th><td>1e-2<",
	} {
		if !strings.Contains(page, want) || strings.Contains(page, "discrete") {
			t.Errorf("the page lacks %q, or speaks of the discrete system", want)
		}
	}
	if lines := strings.Count(readFile(t, dir, store.CSVFile), "\n"); lines != 1+101*101 {
		t.Errorf("solution.csv has %d lines", lines)
	}
	if !strings.Contains(readFile(t, dir, store.SolutionFile), `WholeExtent="0 100 0 100 0 0"`) {
		t.Error("solution.vti has another grid")
	}
}
