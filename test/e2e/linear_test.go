package e2e

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/pincer/pincer/test/rig"
)

// linearJob writes a sparse system that both methods can solve.
func linearJob(t *testing.T) string {
	const n = 300
	dir, random, text := t.TempDir(), rand.New(rand.NewPCG(1, 1)),
		fmt.Sprintln("%%MatrixMarket matrix coordinate real general\n", n, n, 2*n)
	for i := 1; i <= n; i++ {
		text += fmt.Sprintln(i, i, 0.5, "\n", i, 1+random.IntN(n), 0.4*random.Float64())
	}
	rig.Write(t, dir, "a.mtx", text)
	return rig.Write(t, dir, "job.toml", "kind = 'linear'\nsystem.matrix = 'a.mtx'\n")
}

func TestALinearSystemSurvivesAKilledRank(t *testing.T) {
	for victim, set := range []string{
		"solver.method=projection", "solver.method=fixed-point", "solver={method='fixed-point', mode='barrier-free'}",
	} {
		t.Run(set, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			p := launch(t, "-v", "--json", "-n", "3", "--delay", []string{"20ms", "3ms", "8ms"}[victim],
				"--checkpoint-every", "200ms", "--set", set, "--out", dir, linearJob(t)).Await(ready, 3)
			if victim > 0 {
				p.Await("saving a checkpoint", 1)
			}
			p.Signal(victim, syscall.SIGKILL)
			if r := p.Result(0); !r.Exists || r.PerRank[victim].Restarts != 1 || r.MaxWidth > 1e-13 {
				t.Error(r.Text())
			}
			p.LeavesNothing()
			launch(t, "check", dir).Ends(0)
		})
	}
}

func TestALinearSystemIsResumed(t *testing.T) {
	t.Parallel()
	job, dir, fixed := linearJob(t), t.TempDir(), "--set=solver.method=fixed-point"
	whole := launch(t, "--json", fixed, job).Result(0)
	launch(t, "-n", "2", "--out", dir, fixed, "--set=solver.max_iterations=50", job).Ends(4, "launch resume")
	launch(t, "check", dir).Ends(0)
	launch(t, "resume", "--set=system.uncertainty=0.01", dir).Ends(2, "another problem")
	if r := launch(t, "resume", "--json", "-n", "3", dir).Result(0); r.Iterations != whole.Iterations-50 ||
		r.MaxWidth != whole.MaxWidth {
		t.Error(whole.Text(), r.Text())
	}

	dir = filepath.Join(t.TempDir(), "projection")
	p := launch(t, "-v", "-n", "2", "--delay", "50ms", "--out", dir, job).Await(ready, 2)
	_ = p.Process.Signal(syscall.SIGINT)
	p.Ends(130, "Nothing is proved")
	launch(t, "resume", dir).Ends(0, "exactly one solution")
}

func TestTheFixedPointHasTwoModes(t *testing.T) {
	t.Parallel()
	job := linearJob(t)
	launch(t, "compare", job).Ends(2, "fixed-point")
	for _, command := range []string{"compare", "simulate"} {
		if text := launch(t, command, "-n", "1,3", "--repeat", "1", "--set=solver.method=fixed-point", job).Ends(0,
			"overlap").Out.String(); strings.Count(text, "barrier-free") < 2 {
			t.Error(text)
		}
	}
}
