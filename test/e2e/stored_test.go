package e2e

import (
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/pincer/pincer/jobs"
	"github.com/pincer/pincer/test/rig"
)

// The folders in testdata were saved by a release, and every later one must open
// them. Add a set for a new format; never write these again.
func stored(t *testing.T, name string) string {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(filepath.Join("testdata", "format-1", name))); err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestStoredResultsOpenWhole(t *testing.T) {
	t.Parallel()
	for _, kind := range []string{"enclose", "minimize", "linear"} {
		for _, name := range []string{kind + "-result", kind + "-checkpoint"} {
			dir := stored(t, name)
			r, err := jobs.ReadResult(dir)
			if err != nil {
				t.Fatal(err)
			}
			var was, is map[string]any
			if err := jobs.Join(json.Unmarshal([]byte(rig.Read(t, dir, "result.json")), &was),
				json.Unmarshal(jobs.JSON(r), &is)); err != nil {
				t.Fatal(err)
			}
			for field, value := range was {
				if !reflect.DeepEqual(is[field], value) {
					t.Errorf("%s: %s was %v and is %v", name, field, value, is[field])
				}
			}
			if kind != "minimize" {
				launch(t, "check", dir).Ends(0, "Proved again")
			}
		}
	}
}

func TestStoredCheckpointsSpareTheirWork(t *testing.T) {
	t.Parallel()
	for kind, done := range map[string]int{"enclose": 10, "minimize": 8, "linear": 10} {
		dir := stored(t, kind+"-checkpoint")
		afresh := launch(t, "--json", "--set=solver.max_iterations=",
			"--set=solver.max_evaluations=", filepath.Join(dir, "job.toml")).Result(0)
		resumed := launch(t, "resume", "--json", dir).Result(0)
		spared := afresh.Iterations - resumed.Iterations
		if kind == "minimize" {
			spared = afresh.PerRank[0].Share - resumed.PerRank[0].Share
		}
		if spared < done-1 {
			t.Error(afresh.Text(), resumed.Text())
		}
	}
}

// The release took 2^-1200 for 0, so the box that it saved misses the solution, which is 1/2.
func TestAStoredBoxThatRestsOnALostConstantIsNotResumed(t *testing.T) {
	t.Parallel()
	r := launch(t, "resume", "--json", "-n=2", "--set=solver.max_iterations=20", stored(t, "enclose-tiny-constant")).Result(4)
	if !r.Probes[0].Interval().Contains(0.5) || len(r.Warnings) == 0 || !strings.Contains(r.Warnings[0], "started again") {
		t.Error(r.Text(), r.Warnings)
	}
}
