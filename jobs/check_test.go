package jobs

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/jobs/internal/npy"
	"github.com/pincer/pincer/jobs/internal/store"
	"github.com/pincer/pincer/test/oracle"
)

// save runs a job with --out, and returns the folder.
func (c trial) save(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	err := locallink.New(max(c.ranks, 1), c.faults).Run(t.Context(), func(w *comm.World) error {
		job, err := Parse(c.source())
		var options Options
		if err == nil && w.Rank() == 0 {
			folder, err := job.OpenFolder(dir)
			if err != nil {
				return err
			}
			defer folder.Close()
			options.Store = folder.Do
		}
		if err == nil {
			_, err = Run(t.Context(), w, job, options)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return dir
}

func check(t *testing.T, dir string) *Verdict {
	t.Helper()
	v, err := Check(dir)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

// moveBound sets one number of a saved array, and returns what restores it.
func moveBound(t *testing.T, path string, at int, to float64) (restore func()) {
	t.Helper()
	file, err := npy.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	original, _ := os.ReadFile(path)
	changed := slices.Clone(original)
	copy(changed[len(npy.Header(file.Shape))+8*at:], comm.Bytes([]float64{to}))
	write(t, "", path, string(changed))
	return func() { write(t, "", path, string(original)) }
}

// dropField takes a field out of a saved result.
func dropField(t *testing.T, dir, name string) {
	t.Helper()
	var fields map[string]json.RawMessage
	text, err := os.ReadFile(filepath.Join(dir, store.ResultFile))
	if err == nil {
		err = json.Unmarshal(text, &fields)
	}
	if err != nil {
		t.Fatal(err)
	}
	delete(fields, name)
	text, err = json.Marshal(fields)
	if err != nil {
		t.Fatal(err)
	}
	write(t, dir, store.ResultFile, string(text))
}

func TestCheckFindsABoundThatIsOffByOneUnit(t *testing.T) {
	for seed := range cases(30) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			r := rand.New(rand.NewPCG(5, uint64(seed)))
			job := oracle.RandomJob(r, everything)
			exact, unknowns := solutions(job)
			for exact == nil {
				job = oracle.RandomJob(r, everything)
				exact, unknowns = solutions(job)
			}
			c := trial{text: job.Text, dir: t.TempDir(), ranks: 1 + seed%3}
			write(t, c.dir, "data.csv", job.Field)
			if seed%4 == 0 {
				c.set = randomRelaxation(r)
			}
			dir := c.save(t)
			if v := check(t, dir); !v.Proved {
				t.Fatalf("%s\n%s%s", v.Message, c.text, c.set)
			}
			// The doubles on both sides of the solution.
			at := unknowns[r.IntN(len(unknowns))]
			below := oracle.Float(exact[0][at])
			if !oracle.Between(below, exact[0][at], math.Inf(1)) {
				below = math.Nextafter(below, math.Inf(-1))
			}
			above, index := math.Nextafter(below, math.Inf(1)), job.Index(at)
			for file, wrong := range map[string]float64{store.LowerFile: above, store.UpperFile: below} {
				restore := moveBound(t, filepath.Join(dir, file), at, wrong)
				if v := check(t, dir); v.Proved || !slices.Equal(v.Index, index[:len(job.Axes)]) || v.ExitCode() != 4 {
					t.Errorf("%s moved at %v: %s\n%s%s", file, index, v.Message, c.text, c.set)
				}
				restore()
			}
			moveBound(t, filepath.Join(dir, store.LowerFile), at, below)
			// That names the greatest lower bound, which in wide bounds may now be the one that was moved.
			dropField(t, dir, "maximum_at")
			if v := check(t, dir); len(exact) == 1 && !v.Proved {
				t.Errorf("the tightest true bound at %v is not proved: %s\n%s%s", index, v.Message, c.text, c.set)
			}
		})
	}
}

func TestCheckProvesAwkwardResults(t *testing.T) {
	for _, set := range []string{
		"solver.tolerance=1e-3", bratu + "-6.8*exp(u); " + byMultigrid, stiff + "; " +
			byMultigrid + "1e-5", fin + "; " + byMultigrid, disc + "; " + byMultigrid,
		"equation.f=0; " + byMultigrid, "equation.f=sinh(u); boundary.all=0; " + byMultigrid,
		"grid.points=[5]; equation.f=0; boundary.all=6*x; " + byMultigrid,
		"grid.points=[200]; equation.f=1e5*u; solver.method=multigrid",
		"grid.points=[20]; equation.f=200*sqrt(u); solver.max_iterations=300",
		"grid.points=[15,15]; boundary.all=0; equation.f=-3*exp(u); solver.max_iterations=60",
		"grid.points=[5]; parameters.p=[0.5,2]; equation.f=p/10 - u^3; " +
			"boundary.all=p/4; solver.start=[-5,5]; solver.tolerance=",
		"grid.points=[9,9]; parameters.b=[1,2]; parameters.c=b/2; boundary.all=c*x; " +
			"boundary.ymax={transfer=\"b\", ambient=0}; " + byMultigrid,
	} {
		if v := check(t, trial{set: set}.save(t)); !v.Proved {
			t.Errorf("%s: %s", set, v.Message)
		}
	}
}

func TestCheckCatchesEditedFiles(t *testing.T) {
	dir := trial{set: "grid.points=[12,12]; " + byMultigrid}.save(t)
	for _, c := range []struct{ file, old, edited, want string }{
		{store.JobFile, "u + u^2", "u + 1.0000000000001*u^2", "the solution is in"},
		{store.JobFile, "all = 1", "all = 1.000000000000000001", "boundary value"},
		{store.JobFile, "u + u^2", "-50*exp(u)", "at point"},
		{store.JobFile, "[12, 12]", "[12, 13]", "not from one run"},
		{store.ResultFile, "\"mean\": {\n    \"lower\": 0.9", "\"mean\": {\n    \"lower\": 1.9", "mean"},
		{store.ResultFile, "      \"upper\": 0.8", "      \"upper\": 0.7", "[6, 6]"},
		{store.ResultFile, `"format": 1`, `"format": 99`, "newer"},
		{store.ResultFile, "{", "", "damaged"},
	} {
		original, _ := os.ReadFile(filepath.Join(dir, c.file))
		write(t, dir, c.file, strings.Replace(string(original), c.old, c.edited, 1))
		if v, err := Check(dir); !strings.Contains(fmt.Sprint(v, err), c.want) || err == nil && v.Proved {
			t.Errorf("%s: got %v, %v", c.edited, v, err)
		}
		write(t, dir, c.file, string(original))
	}
}
