package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/pincer/pincer/test/need"
	"github.com/pincer/pincer/test/rig"
)

// leisurely are flags under which each method runs for a second or more.
var leisurely = map[string][]string{
	"barrier":      {"--delay", "100us"},
	"barrier-free": {"--delay", "3ms", "--mode", "barrier-free"},
	"multigrid":    {"--delay", "5ms", "--set", "solver.method=multigrid"},
}

func TestAKilledRankIsStartedAgain(t *testing.T) {
	for name, flags := range leisurely {
		for _, moment := range []string{"started", ready, "solved"} {
			t.Run(name+"/"+moment, func(t *testing.T) {
				t.Parallel()
				dir, victim := t.TempDir(), len(name+moment)%3
				if moment == "solved" { // rank 0 may be done before the signal comes, and the others cannot
					victim = 0
				}
				p := launch(t, append(flags, "-v", "--json", "-n", "3", "--out", dir, model)...).Await(moment, 1)
				p.Signal(victim, syscall.SIGKILL)
				r := p.Result(0)
				if rig.Holds(t, r, rig.Model30) != len(p.Pids(-1))-3 || moment != "solved" && r.PerRank[victim].Restarts != 1 {
					t.Error(p)
				}
				p.LeavesNothing()
				launch(t, "check", dir).Ends(0)
			})
		}
	}
}

func TestAFrozenRankIsReplaced(t *testing.T) {
	t.Parallel()
	p := launch(t, append(leisurely["barrier-free"], "-v", "--json", "-n", "3", "--silence", "2s", model)...).Await(ready, 3)
	p.Signal(1, syscall.SIGSTOP)
	if r := p.Ends(0, "silent for 2s").Result(0); rig.Holds(t, r, rig.Model30) == 0 {
		t.Error(p)
	}
	p.LeavesNothing()
}

func TestARankThatKeepsDyingEndsTheJobWithItsLastWords(t *testing.T) {
	t.Parallel()
	p := endless(t)
	for incarnations := 1; p.Running(); incarnations++ {
		p.Signal(1, syscall.SIGABRT) // at which Go prints its stacks
		rig.Eventually(t, p, "the next incarnation", func() bool {
			return !p.Running() || strings.Count(p.Err.String(), `"rank": 1, "server"`) > incarnations
		})
	}
	if r := p.Result(1); !strings.Contains(r.Message, "rank 1 has died 10 times") ||
		!strings.Contains(r.Message, "last words") {
		t.Error(r.Message)
	}
	p.LeavesNothing()
}

func TestResumeAfterALimit(t *testing.T) {
	t.Parallel()
	dir, whole := t.TempDir(), t.TempDir()
	launch(t, "-n", "2", "--out", dir, "--set", "solver.max_iterations=500", model).Ends(4, "launch resume")
	launch(t, "resume", "-n", "5", "--set", "solver.max_iterations=26", dir).Ends(4)
	if r := launch(t, "resume", "-n", "3", "--json", dir).Result(0); r.Iterations != 700 {
		t.Errorf("%d iterations were left of 1226", r.Iterations)
	}
	launch(t, "--out", whole, model).Ends(0)
	if rig.Read(t, dir, "lower.npy") != rig.Read(t, whole, "lower.npy") ||
		rig.Read(t, dir, "upper.npy") != rig.Read(t, whole, "upper.npy") {
		t.Error("a run in three parts has other bits than one in one")
	}
}

func TestResumeAfterEverythingWasKilled(t *testing.T) {
	for _, modes := range [][2]string{{"barrier", "barrier-free"}, {"barrier-free", "barrier"}} {
		t.Run(modes[0], func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			p := launch(t, "-v", "-n", "3", "--delay", "10ms", "--mode", modes[0],
				"--checkpoint-every", "100ms", "--out", dir, model).Await("saving a checkpoint", 3)
			_ = syscall.Kill(-p.Process.Pid, syscall.SIGKILL)
			p.Code()
			p.LeavesNothing()
			if len(rig.Read(t, dir, "checkpoint")) < 16*32*32 {
				t.Error("the checkpoint holds no bounds")
			}
			rig.Holds(t, launch(t, "resume", "--json", "-n", "2", "--mode", modes[1], dir).Result(0), rig.Model30)
			if left, _ := filepath.Glob(filepath.Join(dir, ".*")); left != nil {
				t.Errorf("%v are left", left)
			}
		})
	}
}

func TestAWrongCheckpointIsRefusedByName(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	launch(t, "--out", dir, "--set", "solver.max_iterations=900", model).Ends(4)
	for _, change := range []string{"equation.f=1.1*(u + u^2)", "solver.start=[0,2]", "boundary.xmin=0.5"} {
		launch(t, "resume", "--set", change, dir).Ends(2, filepath.Join(dir, "checkpoint"), "another problem")
	}
	saved := []byte(rig.Read(t, dir, "checkpoint"))
	saved[len(saved)/2] ^= 1
	rig.Write(t, dir, "checkpoint", string(saved))
	launch(t, "resume", dir).Ends(2, filepath.Join(dir, "checkpoint"), "damaged")
}

func TestAFullDiskKeepsTheLastGoodFiles(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	if exec.Command("mount", "-t", "tmpfs", "-o", "size=1m", "tmpfs", dir).Run() != nil {
		need.Missing(t, "root, to mount a small disk")
	}
	t.Cleanup(func() { _ = exec.Command("umount", dir).Run() })
	launch(t, "--out", dir, "--set", "solver.max_iterations=100", model).Ends(4)
	state := func() string {
		names, _ := os.ReadDir(dir)
		return fmt.Sprint(names, rig.Read(t, dir, "checkpoint"), rig.Read(t, dir, "result.json"), rig.Read(t, dir, "job.toml"))
	}
	before := state()
	_ = os.WriteFile(filepath.Join(dir, "filler"), make([]byte, 2<<20), 0o600) // as much as fits
	launch(t, "resume", dir).Ends(1, "no space left", "u[15, 15]")
	launch(t, "resume", "-n", "2", "--checkpoint-every", "1ms", dir).Ends(1, "no space left")
	if err := os.Remove(filepath.Join(dir, "filler")); err != nil || state() != before {
		t.Error("the folder has changed", err)
	}
	launch(t, "resume", dir).Ends(0)
}
