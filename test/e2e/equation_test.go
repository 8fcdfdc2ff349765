package e2e

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"testing"

	"github.com/pincer/pincer/jobs"
	"github.com/pincer/pincer/test/rig"
)

// t4Value is NAFEMS benchmark T4's temperature at (0.6, 0.2).
const t4Value = 18.25375653713422

func holdsT4(t *testing.T, r *jobs.Result) {
	t.Helper()
	if !r.Exists || r.ProvedFor != jobs.ForEquation || !r.At[0].Interval().Contains(t4Value) {
		t.Fatal(r.Text())
	}
}

func TestT4IsTheSameOnAnyNumberOfRanks(t *testing.T) {
	t.Parallel()
	one := launch(t, "--json", rig.Example("t4")).Result(0)
	three := launch(t, "--json", "-n", "3", rig.Example("t4")).Result(0)
	holdsT4(t, one)
	holdsT4(t, three)
	const rounding = 1e-8 // of a solution of size 100, through an iterative solver
	a, b := one.At[0].Interval(), three.At[0].Interval()
	if !slices.Equal(one.Mesh.Cells, three.Mesh.Cells) || math.Abs(a.Lo-b.Lo) > rounding || math.Abs(a.Hi-b.Hi) > rounding {
		t.Errorf("one rank has %v on %v cells, and three have %v on %v", a, one.Mesh.Cells, b, three.Mesh.Cells)
	}
}

func TestARankThatIsKilledWhileRefiningIsReplaced(t *testing.T) {
	t.Parallel()
	p := launch(t, "-v", "--json", "-n", "2", "--delay", "2ms", "--set", "solver.tolerance=0.1", rig.Example("t4"))
	p.Await(ready, 2).Signal(1, syscall.SIGKILL)
	r := p.Result(0)
	holdsT4(t, r)
	if r.PerRank[1].Restarts != 1 {
		t.Error(p)
	}
	p.LeavesNothing()
}

func TestResumeAndCheckGoWithEitherProof(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	launch(t, "--out", dir, "--set", "solver.prove=equation", "--set", "solver.tolerance=1e-30",
		"--set", "solver.max_iterations=1", rig.Example("sphere")).Ends(4, "reached solver.max_iterations")
	launch(t, "check", dir).Ends(0, "differential equation", "Not checked")
	launch(t, "resume", "-n", "2", "--set", "solver.tolerance=1e-6", dir).Ends(0, "the differential equation itself")
	launch(t, "check", dir).Ends(0, "differential equation")
	launch(t, "resume", "--set", "solver.prove=grid", dir).Ends(0, "the discrete system")
	if _, err := os.Stat(filepath.Join(dir, "proof-splines.npy")); err == nil {
		t.Error("the splines are left beside a grid's result")
	}
	launch(t, "check", dir).Ends(0, "in math/big")
}

func TestTheEquationHasNoModesToCompare(t *testing.T) {
	t.Parallel()
	for _, command := range []string{"compare", "simulate"} {
		launch(t, command, rig.Example("t4")).Ends(2, "no modes to compare", `prove = "grid"`)
	}
}
