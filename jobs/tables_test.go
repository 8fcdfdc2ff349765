package jobs

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/jobs/internal/store"
)

const (
	fitJob    = "kind = 'minimize'\n[problem]\nnames = ['a']\nstart = [1]\nresidual = 'y - a*t'\ndata = 'd.csv'\n"
	systemJob = "kind = 'linear'\n[system]\nmatrix = 'a.csv'\nrhs = 'b.csv'\n"
	fieldJob  = "kind = 'enclose'\n[grid]\npoints = [2, 2]\n[fields]\nm = 'd.csv'\n[equation]\nf = 'm'\n[boundary]\nall = 0\n"
)

// withFiles returns a trial in a folder of its own, with files given as pairs of a name and a content.
func withFiles(t *testing.T, text, set string, files ...string) trial {
	t.Helper()
	c := trial{text: text, set: set, dir: t.TempDir()}
	for file := range slices.Chunk(files, 2) {
		write(t, c.dir, file[0], file[1])
	}
	return c
}

// warns wants one warning for each of some texts, in their order.
func warns(t *testing.T, r *Result, texts ...string) {
	t.Helper()
	if !slices.EqualFunc(r.Warnings, texts, strings.Contains) {
		t.Errorf("the warnings are %q; want %q", r.Warnings, texts)
	}
}

// fitted wants the slope that all tables here have.
func fitted(t *testing.T, s solved, rows int) {
	t.Helper()
	const a = 3
	if s.Status != Converged || math.Abs(float64(s.X[0])-a) > 1e-7 || s.Rows != rows {
		t.Errorf("want a = %v from %d rows:\n%s", a, rows, s.Text())
	}
}

func TestAResidualMayUseANameInAnyPlace(t *testing.T) {
	for _, residual := range []string{
		"(y - a*t)/y", "y*(y - a*t)", "a*t + a*t - 2*y", "t*a - y*t/t", "log(y) - log(a*t)", "y - x[1]*x", "sum - a*t",
		"sum(i, 1, 2, y - a*t)", "y - sum(i, 1, 2, a*t/2) + 0*sum(j, 1, 2, j)", "n - a*t",
	} {
		c := withFiles(t, fitJob, "problem.residual="+residual, "d.csv", "t,x,y,sum,n\n1,1,3,3,3\n2,2,6,6,6\n")
		s := c.run(t)
		fitted(t, s, 2)
		warns(t, s.Result)
	}
}

func TestAColumnThatANameHidesIsWarnedOf(t *testing.T) {
	c := withFiles(t, fitJob, "problem.residual=y - a*t*g*pi/pi; parameters.g=2", "d.csv", "t,y,a,g (m/s),pi\n1,6,9,9,9\n")
	s := c.run(t)
	fitted(t, s, 1)
	warns(t, s.Result, "d.csv: the column a is not used", "the column g is not used", "the column pi is not used")
}

func TestMissingValuesAreSkippedOnlyOnRequest(t *testing.T) {
	c := withFiles(t, fitJob, "", "d.csv", "t,y\n1,3\n2,\n3,9\nNaN,1\n")
	if got := c.refusal(); !strings.Contains(got, "d.csv:3: column y: the cell is empty") ||
		!strings.Contains(got, "problem.missing") {
		t.Error(got)
	}
	c.set, c.ranks = "problem.missing=skip", 3
	s := c.run(t)
	fitted(t, s, 2)
	warns(t, s.Result, "d.csv:3: the row lacks a value, and is skipped (likewise line 5)")
	if !strings.Contains(strings.Join(strings.Fields(s.Text()), " "), " rows 2 ") ||
		!strings.Contains(string(JSON(s.Result)), `"rows": 2,`) {
		t.Error(s.Text())
	}
}

func TestAFaultOfAResidualListsTheColumns(t *testing.T) {
	const list = `the formula may use the columns Time, Wall_temp; to use ["2θ" "a"], rename them`
	for residual, want := range map[string]string{
		"y - a*t": `"y" is no variable, parameter or column of d.csv`, "Wall_tmp - a*Time": `did you mean "Wall_temp"?`,
		"Wall_temp (°C) - a": "has no meaning", "Wall_temp - a*Time (s)": `"s" is no variable`, "a": "it uses no column",
		"Wall_temp - a Time": "an operator is missing",
	} {
		c := withFiles(t, fitJob, "problem.residual="+residual, "d.csv", "Time (s),Wall temp/°C,2θ,a\n1,3,0,0\n")
		if got := c.refusal(); !strings.Contains(got, want) || !strings.Contains(got, list) {
			t.Errorf("%s: %s", residual, got)
		}
		c.set = "problem.residual=Wall_temp - a*Time"
		fitted(t, c.run(t), 1)
	}
}

func TestTypingMistakesHaveTheirOwnCure(t *testing.T) {
	for line, want := range map[string]string{
		"data = “d.csv”": "curly quotes", "data = ‘d.csv’": "curly quotes", "data =\u00a0'd.csv'": "no-break",
		`data = "C:\Users\d.csv"`: "single quotes", `data = "runs\new.csv"`: "single quotes",
		`data = 'C:\d.csv'`: "no drive letters",
		"n = 0,5":           "with a point", "n = .5": "both sides", "n = −1": "minus sign", "data = '.'": "not a plain file",
		"data = 'd.csv'\nmissing = 'drop'": "refuse, skip", "data = 'd.csv'\nsheet = []": "name of a sheet",
	} {
		c := withFiles(t, strings.Replace(fitJob, "data = 'd.csv'", line, 1), "", "d.csv", "t,y\n1,3\n")
		if got := c.refusal(); !strings.Contains(got, want) {
			t.Errorf("%s: want %q, got %s", line, want, got)
		}
	}
	c := withFiles(t, strings.Replace(fitJob, "d.csv", `runs\new.csv`, 1), "")
	if err := os.Mkdir(filepath.Join(c.dir, "runs"), 0o755); err != nil {
		t.Fatal(err)
	}
	write(t, c.dir, "runs/new.csv", "t,y\n1,3\n")
	fitted(t, c.run(t), 1)
}

func TestRightHandSidesAreReadInTheLightOfTheirMatrix(t *testing.T) {
	const labelled = ",oil,gas\noil,2,0\ngas,0,4\n"
	for _, c := range []struct {
		a, b     string
		warnings []string
	}{
		{"2;0\n0;4\n", "load\n1,5\n2,5\n", nil},
		{"2;0\n0;4\n", "1,5\n2,5\n", []string{"b.csv:1: 1,5 is read as one number"}},
		{"2,0\n0,4\n", ",0\n0,1.5\n1,2.5\n", nil},
		{"2,0\n0,4\n", "node,b\n2,1.5\n1,2.5\n", []string{"names of the rows", "taken as they stand"}},
		{labelled, "Oil,1.5\nGas,2.5\n", nil},
		{labelled, "gas,2.5\noil,1.5\n", []string{"matched to its rows by label"}},
		{labelled, "gas,oil\n2.5,1.5\n", []string{"matched to its rows by label"}},
		{labelled, "tin,1.5\nzinc,2.5\n", []string{"other labels"}},
		{",0,1\n0,2,0\n1,0,4\n", ",b\n1,2.5\n0,1.5\n", []string{"names of the rows", "matched to its rows by label"}},
		{",gas,oil\noil,2,0\ngas,0,4\n", "1.5\n2.5\n",
			[]string{"a.csv: the columns have the names of the rows in another order"}},
	} {
		s := withFiles(t, systemJob, "", "a.csv", c.a, "b.csv", c.b).proved(t)
		if !slices.Equal(s.x, []float64{0.75, 0.625}) {
			t.Errorf("%q and %q give %v", c.a, c.b, s.x)
		}
		warns(t, s.Result, c.warnings...)
	}
}

func TestEveryRightHandSideIsShown(t *testing.T) {
	const sides = 12
	row := ""
	for side := range sides {
		row += fmt.Sprintf("%d.0 ", 2*(side+1))
	}
	s := withFiles(t, systemJob, "", "a.csv", "2 0\n0 2", "b.csv", row+"\n"+row).proved(t)
	for side := 1; side <= sides; side++ {
		at := slices.IndexFunc(s.Probes, func(p Probe) bool { return slices.Equal(p.Index, []int{1, side}) })
		if at < 0 || !s.Probes[at].Interval().Contains(float64(side)) ||
			!strings.Contains(s.Text(), fmt.Sprintf("x[1, %d]", side)) {
			t.Fatalf("side %d is not in\n%s", side, s.Text())
		}
	}
}

func TestFieldsLoseTheirLabelsOnEveryRank(t *testing.T) {
	c := withFiles(t, fieldJob, "", "d.csv", "1.5,2\n3,0.25\n")
	want := c.proved(t)
	c.ranks = 2
	for content, warnings := range map[string][]string{
		",0,1\n0,1.5,2\n1,3,0.25\n":                  nil,
		"\"V1\" \"V2\"\n\"1\" 1.5 2\n\"2\" 3 0.25\n": nil,
		"south;1,5;2\nnorth;3;0,25\n":                nil,
		"0,1\n1.5,2\n3,0.25\n":                       {"d.csv:1: this line is taken for the numbers of the columns"},
	} {
		write(t, c.dir, "d.csv", content)
		s := c.proved(t)
		if !slices.Equal(s.lower, want.lower) || !slices.Equal(s.upper, want.upper) {
			t.Errorf("%q is misread", content)
		}
		warns(t, s.Result, warnings...)
	}
}

// The job is checked and then run, so that its files are read twice.
func TestAWarningIsSavedOnceAndAsText(t *testing.T) {
	c := withFiles(t, systemJob, "", "a.csv", "2,0\n0,4\n<b>Source</b>", "b.csv", "1\n2\n")
	job, err := Parse(c.source())
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	folder, err := job.OpenFolder(dir)
	if err != nil {
		t.Fatal(err)
	}
	defer folder.Close()
	err = Join(job.Check(1, 1), locallink.New(1, locallink.Faults{}).Run(t.Context(), func(w *comm.World) error {
		_, err := Run(context.Background(), w, job, Options{Store: folder.Do})
		return err
	}))
	saved, readErr := ReadResult(dir)
	if err != nil || readErr != nil {
		t.Fatal(err, readErr)
	}
	warns(t, saved, "a.csv:3: the table is taken to end above")
	if page := readFile(t, dir, store.ReportFile); strings.Count(page, "&lt;b&gt;Source") != 1 ||
		strings.Contains(page, "<b>Source") {
		t.Error("the page does not have the warning once, as text")
	}
}

// The hashes are those in the checkpoints that the first release wrote for these jobs.
func TestAnOldLogServesOnlyAFitOfTheSameRows(t *testing.T) {
	for content, old := range map[string]struct {
		hash     string
		sameRows bool
	}{
		"t,y\n1,3\n2,6\n":      {"cfae379ffe30d85b4784789bc1d65db375b5545759149d4f480635e1bc23d0fd", true},
		"t,y\n1,3\nt,y\n2,6\n": {"73a53931001ceeffdcf2fd00627924eba96372392a9e3c851fe21dc411378366", false},
	} {
		job, err := Parse(withFiles(t, fitJob, "", "d.csv", content).source())
		if err != nil {
			t.Fatal(err)
		}
		if hash, err := job.checked.Spec.Identity(); err != nil || (hash == old.hash) != old.sameRows {
			t.Errorf("%q has the identity %s, %v", content, hash, err)
		}
	}
}
