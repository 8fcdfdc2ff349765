package jobs

import (
	"context"
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/comm/locallink"
)

// saveIn runs a job with a folder, as --out does, or as resume does if the folder has a checkpoint.
func (c trial) saveIn(t *testing.T, dir string) (r *Result) {
	t.Helper()
	job, err := Parse(c.source())
	if err != nil {
		t.Fatal(err)
	}
	folder, err := job.ReopenFolder(dir)
	if err != nil {
		t.Fatal(err)
	}
	defer folder.Close()
	err = locallink.New(max(c.ranks, 1), c.faults).Run(t.Context(), func(w *comm.World) error {
		job, err := Parse(c.source())
		if err != nil {
			return err
		}
		own, err := Run(context.Background(), w, job, Options{Store: folder.Do})
		if w.Rank() == 0 {
			r = own
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestTheCSVHasEveryPointWithItsBounds(t *testing.T) {
	for dim, grid := range []string{"[9]", "[9,4]", "[9,4,3]"} {
		dir := t.TempDir()
		c := trial{set: "output.probes=; grid.points=" + grid + byDefault, ranks: 3}
		c.saveIn(t, dir)
		rows, err := csv.NewReader(strings.NewReader(readFile(t, dir, "solution.csv"))).ReadAll()
		s := c.proved(t)
		header := append([]string{"x", "y", "z"}[:dim+1], "lower", "upper")
		if err != nil || len(rows) != 1+len(s.lower) || !slices.Equal(rows[0], header) {
			t.Fatal(rows, err)
		}
		for at, row := range rows[1:] {
			point := []float64{float64(at%11) / 10, float64(at/11%6) / 5, float64(at/66) / 4}
			for i, want := range append(point[:dim+1], s.lower[at], s.upper[at]) {
				if x, err := strconv.ParseFloat(row[i], 64); x != want || err != nil {
					t.Fatalf("line %d has %s for %v", at+2, row[i], want)
				}
			}
		}
	}
}

func TestARunReplacesItsOwnCSVOrRemovesIt(t *testing.T) {
	dir := t.TempDir()
	for points, lines := range map[string]int{"[30,30]": 1025, "[498,498]": 250_001, "[498,499]": 0} {
		trial{}.saveIn(t, dir)
		r := trial{set: "grid.points=" + points + byDefault}.saveIn(t, dir)
		text, _ := os.ReadFile(filepath.Join(dir, "solution.csv"))
		if n := strings.Count(string(text), "\n"); n != lines || r.Warnings != nil {
			t.Errorf("%s: %d lines, %v", points, n, r.Warnings)
		}
	}
}

func TestAUsersOwnCSVIsKept(t *testing.T) {
	const own = "1,2,3\n"
	short := trial{set: "solver.max_iterations=5"}
	kept := func(dir, content string, r *Result) {
		t.Helper()
		const warning = "solution.csv is an input of the job, or not as a run has saved it"
		if readFile(t, dir, "solution.csv") != content || r.Status != Converged || r.CSVChecksum != "" ||
			!strings.Contains(fmt.Sprint(r.Warnings), warning) ||
			!strings.Contains(readFile(t, dir, "report.html"), warning) {
			t.Error(r.Warnings, r.Text())
		}
	}

	dir := t.TempDir()
	write(t, dir, "solution.csv", own)
	kept(dir, own, trial{}.saveIn(t, dir))
	kept(dir, own, trial{}.saveIn(t, dir)) // and beside a result
	const asField = "grid.points=[3]; output.probes=; equation.k=c; fields.c="
	kept(dir, own, trial{set: asField + filepath.Join(dir, "solution.csv")}.saveIn(t, dir))

	dir = t.TempDir()
	short.saveIn(t, dir)
	edited := readFile(t, dir, "solution.csv") + "my note\n"
	write(t, dir, "solution.csv", edited)
	kept(dir, edited, trial{}.saveIn(t, dir)) // on resuming

	// A fit to what the last run has saved, in the same folder.
	dir = t.TempDir()
	trial{}.saveIn(t, dir)
	saved := readFile(t, dir, "solution.csv")
	const fit = "kind = 'minimize'\n[problem]\nnames = ['a']\nstart = [0]\nresidual = 'a - lower'\n"
	trial{text: fit, set: "problem.data=" + filepath.Join(dir, "solution.csv")}.saveIn(t, dir)
	if readFile(t, dir, "solution.csv") != saved {
		t.Error("the data have changed")
	}
}

func TestThePageShowsTheEquationAndTheOutputs(t *testing.T) {
	dir := t.TempDir()
	trial{set: cylinder + byDefault + "; equation.k=1 + u; equation.velocity=[0, 1]; output.at=[[0, 0.25]]; " +
		`output.integrals={ "<b>" = "u" }`}.saveIn(t, dir)
	page := readFile(t, dir, "report.html")
	for _, want := range []string{
		"∇·(k(u)∇u) − velocity·∇u = f, cylindrical", "u(0, 0.25)", "integral &lt;b&gt;", "flux xmax", "at x = 0, y = 0.5",
	} {
		if !strings.Contains(page, want) || strings.Contains(page, "<b>") {
			t.Errorf("the page lacks %s", want)
		}
	}
}
