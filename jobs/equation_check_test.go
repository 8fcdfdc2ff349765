package jobs

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer/jobs/internal/enclose/splinefile"
	"github.com/pincer/pincer/jobs/internal/store"
)

// savedRod has each kind of output, and a break.
var savedRod = trial{text: rod, ranks: 2, set: "equation.f=u - 1; equation.k=if(x < 0.4, 2, 1); grid.points=[3]; " +
	"solver.tolerance=1e-6; output.at=[0.3]; output.integrals.heat=u^2"}

func TestCheckProvesTheSplinesAgainAndNamesWhatItLeaves(t *testing.T) {
	t.Parallel()
	v := check(t, savedRod.save(t))
	if !v.Proved || !slices.Equal(v.Unchecked, []string{"unique", "unique_everywhere"}) ||
		!strings.Contains(v.Message, "differential equation") || !strings.Contains(v.Message, "Not checked: ") {
		t.Errorf("%s", JSON(v))
	}
}

func TestCheckNoticesEachFalseClaimOnTheEquation(t *testing.T) {
	t.Parallel()
	dir := savedRod.save(t)
	original := readFile(t, dir, store.ResultFile)
	// above returns bounds that lie wholly above some that are true.
	above := func(b Bounds) Bounds { return Bounds{Lower: b.Upper + 1e-9, Upper: b.Upper + 1} }
	below := func(b Bounds) Bounds { return Bounds{Lower: b.Lower - 1, Upper: b.Lower - 1e-9} }
	falsehoods := map[string]func(*Result){
		"max_width":        func(r *Result) { r.MaxWidth /= 2 },
		"max_width_covers": func(r *Result) { r.MaxWidthCovers = "centre" },
		"status":           func(r *Result) { r.Status = NoSolution },
		"converged":        func(r *Result) { r.MaxWidth = 1 },
		"proved_for":       func(r *Result) { r.ProvedFor = ForGrid },
		"points":           func(r *Result) { r.Points[0]++ },
		"domain":           func(r *Result) { r.Domain[0][1] = 2 },
		"cells":            func(r *Result) { r.Mesh.Cells[0]++ },
		"a probe's point":  func(r *Result) { r.Probes[0].Point[0] = 0.25 },
		"a probe's index":  func(r *Result) { r.Probes[0].Index[0], r.Probes[0].Point[0] = 1, 0.25 },
		"a value's point":  func(r *Result) { r.At[0].Point[0] = 0.4 },
		"another value":    func(r *Result) { r.At = append(r.At, r.At[0]) },
		"another integral": func(r *Result) { r.Integrals["cold"] = r.Integrals["heat"] },
		"another side":     func(r *Result) { r.Fluxes["left"] = r.Fluxes["xmin"] },
		"an absent side":   func(r *Result) { r.Fluxes["ymin"] = r.Fluxes["xmin"] },
		"together":         func(r *Result) { r.Fluxes["together"] = Bounds{Lower: 1, Upper: 2} },
		"maximum_at":       func(r *Result) { r.MaximumAt = &Place{Index: []int{1}, Point: []float64{0.25}, Proved: true} },
	}
	for way, move := range map[string]func(Bounds) Bounds{" above": above, " below": below} {
		falsehoods["probe"+way] = func(r *Result) { r.Probes[0].Bounds = move(r.Probes[0].Bounds) }
		falsehoods["at"+way] = func(r *Result) { r.At[0].Bounds = move(r.At[0].Bounds) }
		falsehoods["minimum"+way] = func(r *Result) { *r.Minimum = move(*r.Minimum) }
		falsehoods["maximum"+way] = func(r *Result) { *r.Maximum = move(*r.Maximum) }
		falsehoods["mean"+way] = func(r *Result) { *r.Mean = move(*r.Mean) }
		falsehoods["integral"+way] = func(r *Result) { r.Integrals["heat"] = move(r.Integrals["heat"]) }
		falsehoods["xmin"+way] = func(r *Result) { r.Fluxes["xmin"] = move(r.Fluxes["xmin"]) }
		falsehoods["xmax"+way] = func(r *Result) { r.Fluxes["xmax"] = move(r.Fluxes["xmax"]) }
	}
	for name, falsify := range falsehoods {
		r, err := ReadResult(dir)
		if err != nil {
			t.Fatal(err)
		}
		falsify(r)
		write(t, dir, store.ResultFile, string(JSON(r)))
		if v := check(t, dir); v.Proved {
			t.Errorf("%s: %s", name, v.Message)
		}
		write(t, dir, store.ResultFile, original)
	}
	for name, to := range map[string]float64{store.LowerFile: 1, store.UpperFile: -1} {
		for _, at := range []int{0, 3} {
			restore := moveBound(t, filepath.Join(dir, name), at, to)
			if v := check(t, dir); v.Proved || !slices.Equal(v.Index, []int{at}) {
				t.Errorf("%s at %d: %s", name, at, JSON(v))
			}
			restore()
		}
	}
	if v := check(t, dir); !v.Proved {
		t.Errorf("the restored result: %s", v.Message)
	}
}

func TestAGridsResultCannotPassForTheEquations(t *testing.T) {
	t.Parallel()
	dir := trial{text: rod, set: "solver.prove=grid; grid.points=[3]"}.save(t)
	text := strings.Replace(readFile(t, dir, store.ResultFile), `"proved_for": "grid"`, `"proved_for": "equation"`, 1)
	write(t, dir, store.ResultFile, text)
	if v := check(t, dir); v.Proved || !strings.Contains(v.Message, "proved_for") {
		t.Error(v.Message)
	}
}

func TestCheckRefusesSpoiledSplinesAndAnotherProblem(t *testing.T) {
	t.Parallel()
	dir := savedRod.save(t)
	saved, err := splinefile.Read(dir)
	if err != nil {
		t.Fatal(err)
	}
	array := readFile(t, dir, store.SplinesFile)
	splineBytes := 2 * 8 * len(saved.Lower.Head) // a head and a tail of doubles
	start := len(array) - 2*splineBytes
	header, lower, upper := array[:start], array[start:start+splineBytes], array[start+splineBytes:]
	// With one spline in place of both, all claims still follow from them, and only the signs are wrong.
	for name, splines := range map[string]string{"lower": lower + lower, "upper": upper + upper, "exchanged": upper + lower} {
		write(t, dir, store.SplinesFile, header+splines)
		if v := check(t, dir); v.Proved {
			t.Errorf("%s: %s", name, v.Message)
		}
	}
	write(t, dir, store.SplinesFile, array)
	for _, to := range []float64{1, math.NaN(), math.Inf(-1)} {
		restore := moveBound(t, filepath.Join(dir, store.SplinesFile), len(saved.Lower.Head)/2, to)
		if v := check(t, dir); v.Proved {
			t.Errorf("with a coefficient of %v: %s", to, v.Message)
		}
		restore()
	}
	write(t, dir, store.JobFile, strings.Replace(readFile(t, dir, store.JobFile), "u - 1", "u - 1.001", 1))
	if v := check(t, dir); v.Proved {
		t.Error("the splines pass for another f")
	}
}

func TestDamagedSplineFilesAreRefusedByName(t *testing.T) {
	t.Parallel()
	dir := savedRod.save(t)
	mesh, array := readFile(t, dir, store.MeshFile), readFile(t, dir, store.SplinesFile)
	withKnots := func(knots string) string { return mesh[:strings.Index(mesh, `"knots"`)] + `"knots": ` + knots + "}" }
	for _, c := range []struct{ file, content, want string }{
		{store.MeshFile, "", "proof-splines.json: is not a mesh"},
		{store.MeshFile, mesh[:len(mesh)/2], "damaged"},
		{store.MeshFile, `{"format": 2, "knots": "elsewhere"}`, "has format 2, and this version reads up to 1"},
		{store.MeshFile, strings.Replace(mesh, `"degree": 7`, `"degree": 5`, 1), "damaged"},
		{store.MeshFile, strings.Replace(mesh, `"range"`, `"other"`, 1), "damaged"},
		{store.MeshFile, withKnots("[]"), "damaged"},
		{store.MeshFile, withKnots("[[]]"), "damaged"},
		{store.MeshFile, withKnots("[[[0]]]"), "damaged"},
		{store.MeshFile, withKnots("[[[0, 1]], [[0, 1]], [[0, 1]], [[0, 1]]]"), "damaged"},
		{store.MeshFile, withKnots("[[[0, 1]]]"), "proof-splines.npy: has the shape"},
		{store.SplinesFile, array[:len(array)-8], "proof-splines.npy: its shape"},
		{store.SplinesFile, array[:20], "proof-splines.npy"},
	} {
		write(t, dir, c.file, c.content)
		if _, err := Check(dir); err == nil || ExitCode(err) != BadInput || !strings.Contains(err.Error(), c.want) {
			t.Errorf("expected %q: %v", c.want, err)
		}
		write(t, dir, store.MeshFile, mesh)
		write(t, dir, store.SplinesFile, array)
	}
	if err := os.Remove(filepath.Join(dir, store.MeshFile)); err != nil {
		t.Fatal(err)
	}
	if _, err := Check(dir); err == nil || !strings.Contains(err.Error(), store.MeshFile) {
		t.Error(err)
	}
}

// The first two are lines from 100 at x = 1/4 to 0 at x = 1. The last has u = (25/12)²·(x − c)⁴ beyond c = 1 − √12/5.
func TestBothProofsTakeFormulasThatSwitchAtAnEnd(t *testing.T) {
	t.Parallel()
	const line = "equation.f=0; output.at=[0.625]; "
	for set, value := range map[string]string{
		line + "grid.inside=x >= 0.25; boundary.all=if(x < 0.25, 100, 0)":                               "50.0000000000000000",
		line + "grid.inside=x > 0.25; boundary.all=if(x <= 0.25, 100, 0)":                               "50.0000000000000000",
		"equation.f=if(u > 0, 25*sqrt(u), 0); boundary.xmin={flux=0}; boundary.xmax=1; output.at=[0.8]": "0.2560188612002553",
	} {
		c := trial{text: rod, set: set + "; solver.tolerance=1e-4"}
		mustHoldRounded(t, set, c.proved(t).At[0].Bounds, value)
		if v := check(t, c.save(t)); !v.Proved {
			t.Errorf("%s: %s", set, v.Message)
		}
	}
}
