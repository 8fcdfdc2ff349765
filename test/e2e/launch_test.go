package e2e

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/pincer/pincer/jobs/examples"
	"github.com/pincer/pincer/test/need"
	"github.com/pincer/pincer/test/rig"
)

func TestMain(m *testing.M) { rig.Main(m) }

var model = rig.Example("dirichlet")

const ready = "all ranks are ready"

func launch(t *testing.T, args ...string) *rig.Process {
	t.Helper()
	return rig.Start(t, rig.Launch(args...)...)
}

// endless starts a run that would take hours, and waits until it is under way.
func endless(t *testing.T, args ...string) *rig.Process {
	t.Helper()
	return launch(t, append(args, "-v", "--json", "-n", "3", "--delay", "200ms", model)...).Await(ready, 3)
}

func TestTheMainJob(t *testing.T) {
	t.Parallel()
	launch(t, "-np", "4", model).Ends(0, "exactly one solution",
		"u[15, 15]  [0.87344458, 0.87344559]", "1226 iterations", "wait s")
	p := launch(t, "-n", "4", "--json", "-v", "--mode", "barrier-free", "--kernel", "portable", model)
	r := p.Result(0)
	rig.Holds(t, r, rig.Model30)
	if r.Kernel != "portable" || len(r.PerRank) != 4 || len(p.Pids(-1)) != 4 || !(r.MaxWidth < 1e-6) {
		t.Error(p)
	}
	p.LeavesNothing()
	var fields map[string]json.RawMessage
	_ = json.Unmarshal([]byte(p.Out.String()), &fields)
	for name := range strings.FieldsSeq("format kind status method mode ranks kernel iterations seconds solve_seconds " +
		"exists unique max_width probes per_rank") {
		if fields[name] == nil {
			t.Errorf("the result has no %s", name)
		}
	}
}

func TestEveryExampleRunsAndIsChecked(t *testing.T) {
	t.Parallel()
	launch(t, "example").Ends(0, examples.Names()...)
	launch(t, "example", "dirichlett").Ends(2, `did you mean "dirichlet"`)
	smaller := map[string]string{
		"large": "grid.points=[63,63]", "oxygen": "grid.points=[15,15,15]", "pellet": "grid.points=[41,41]",
	}
	for _, name := range examples.Names() {
		dir := t.TempDir()
		text := launch(t, "example", name).Ends(0).Out.String()
		for _, data := range regexp.MustCompile(`launch example (\S+) >`).FindAllStringSubmatch(text, -1) {
			rig.Write(t, dir, data[1], launch(t, "example", data[1]).Ends(0).Out.String())
		}
		args := []string{"--out", filepath.Join(dir, "out"), rig.Write(t, dir, "job.toml", text)}
		if smaller[name] != "" {
			args = append(args, "--set", smaller[name])
		}
		launch(t, args...).Ends(0, "converged")
		if !strings.Contains(text, `"minimize"`) && !testing.Short() {
			launch(t, "check", args[1]).Ends(0, "Proved again")
		}
	}
}

func TestExitCodes(t *testing.T) {
	t.Parallel()
	launch(t, "-n", "3", "--set", "solver.start=[0.9,1]", model).Ends(3, "no-solution")
	launch(t, "-n", "2", "--set", "solver.max_iterations=5", model).Ends(4, "limit")
	launch(t, "--set", "parameters.lambda=7", rig.Example("bratu")).Ends(4, "Nothing is proved")
	launch(t, "--set", "grid.points=[1000000,1000000]", model).Ends(2, "GiB", "add hosts")
	for _, args := range [][]string{
		{}, {"none.toml"}, {"-n", "0", model}, {"--kernel", "sse", model},
		{"--fast", model}, {"--slow", "3=2", model}, {"check", "."}, {"resume", "."},
	} {
		if p := launch(t, args...).Ends(2); p.Out.String() != "" || p.Err.String() == "" {
			t.Error(p)
		}
	}
}

func TestABadJobStartsNoRank(t *testing.T) {
	t.Parallel()
	job := rig.Write(t, t.TempDir(), "job.toml", "kind = \"enclose\"\n[grid]\npoints = [0]\n[equation]\nf = \"lamda\"\n"+
		"[parameters]\nlambda = 1\n[solver]\ntolerence = 1\n")
	p := launch(t, "-v", job).Ends(2, "job.toml:3: grid.points",
		`job.toml:5: equation.f: unknown name "lamda"; did you mean "lambda"?`, "job.toml:9: solver.tolerence")
	if p.Pids(-1) != nil {
		t.Error(p)
	}
}

func TestNoRankOutlivesItsLauncher(t *testing.T) {
	t.Parallel()
	p := endless(t)
	for _, pid := range p.Pids(-1) {
		// All that others can see of a rank is this.
		if line, err := os.ReadFile(fmt.Sprint("/proc/", pid, "/cmdline")); err == nil &&
			len(strings.Split(string(line), "\x00")) != 7 {
			t.Errorf("the command line is %q", line)
		}
	}
	p.Stop()
	p.LeavesNothing()
}

func TestASignalSavesTheBoundsSoFar(t *testing.T) {
	for mode, signal := range map[string]syscall.Signal{"barrier": syscall.SIGINT, "barrier-free": syscall.SIGTERM} {
		t.Run(mode, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			p := endless(t, "--mode", mode, "--out", dir)
			_ = syscall.Kill(-p.Process.Pid, signal) // the whole group, as a terminal or a scheduler does
			rig.Holds(t, p.Result(130), rig.Model30)
			p.LeavesNothing()
			launch(t, "check", dir).Ends(0)
			rig.Holds(t, launch(t, "resume", "--json", dir).Result(0), rig.Model30)
		})
	}
}

func TestATerminalShowsProgress(t *testing.T) {
	t.Parallel()
	const onTerminal = "import pty, sys; pty.spawn(sys.argv[1:])"
	command := append([]string{"TERM=xterm", need.Python(t, "pty"), "-c", onTerminal},
		rig.Launch("-n", "2", "--delay", "200us", model)...)
	rig.Start(t, command...).Ends(0, "\x1b[Kiteration ", ", width ", " left", "\x1b[Kconverged")
}

func TestSixtyFourRanks(t *testing.T) {
	if testing.Short() {
		t.Skip("too many for the race detector")
	}
	args := []string{"--json", "--set", "grid.points=[255,255]", rig.Example("large")}
	many, one := launch(t, append(args, "-n", "64")...).Result(0), launch(t, args...).Result(0)
	if many.Probes[0].Bounds != one.Probes[0].Bounds || len(many.PerRank) != 64 {
		t.Error(many.Text(), one.Text())
	}
}

func TestAFolderKeepsWhatIsNotOurs(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	rig.Write(t, dir, "notes.txt", "mine")
	for range 2 {
		p := launch(t, "--json", "--out", dir, model).Ends(0)
		if rig.Read(t, dir, "result.json") != p.Out.String() || rig.Read(t, dir, "job.toml") != rig.Read(t, model) {
			t.Error("the saved result or job differs")
		}
	}
	launch(t, "--out", dir, "--set", "parameters.lambda=7", rig.Example("bratu")).Ends(4)
	names, _ := filepath.Glob(filepath.Join(dir, "*"))
	if len(names) != 4 || !slices.Contains(names, filepath.Join(dir, "notes.txt")) {
		t.Errorf("the folder holds %v", names)
	}
	other := t.TempDir()
	rig.Write(t, other, "lower.npy", "mine")
	launch(t, "--out", other, model).Ends(2, "not from an earlier run")
	busy := t.TempDir()
	endless(t, "--out", busy)
	launch(t, "--out", busy, model).Ends(2, "another run")
}
