package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/pincer/pincer/jobs"
	"github.com/pincer/pincer/test/need"
	"github.com/pincer/pincer/test/rig"
)

// rankCommand returns the words that start one rank of the job "test".
func rankCommand(url string, rank, size int, args ...string) []string {
	place := []string{"--nats", url, "--job-id", "test", "--rank", fmt.Sprint(rank), "--size", fmt.Sprint(size)}
	return slices.Concat([]string{filepath.Join(rig.Bin, "rank"), "--json"}, place, args)
}

// mpirun gives its ranks so many seconds between SIGTERM and SIGKILL.
func mpirun(t *testing.T, grace int, args ...string) *rig.Process {
	t.Helper()
	return rig.Start(t, append([]string{
		"OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1",
		fmt.Sprint("OMPI_MCA_odls_base_sigkill_timeout=", grace),
		need.Program(t, "mpirun"), "--oversubscribe", "-n", "3",
		filepath.Join(rig.Bin, "rank"), "--nats", serve(t, "-1", "").url, "--job-id", "mpi", "--json", "-v", model,
	}, args...)...)
}

// isSaved expects that a run of n² points has printed its result, and saved it with a checkpoint.
func isSaved(t *testing.T, p *rig.Process, dir string, n int, status jobs.Status) {
	t.Helper()
	p.Code()
	r, err := jobs.ReadResult(dir)
	if err != nil {
		t.Fatal(err, p)
	}
	if r.Status != status || len(rig.Read(t, dir, "checkpoint")) < 16*n*n {
		t.Error(r.Text())
	}
	if !strings.Contains(p.Out.String(), rig.Read(t, dir, "result.json")) {
		t.Error("the result was not printed", p)
	}
}

func TestMpirunKeepsARunThatStopsShort(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	p := mpirun(t, 0, "--out", dir, "--set", "grid.points=[511,511]", "--set", "solver.max_iterations=3")
	isSaved(t, p.Ends(4), dir, 511, jobs.Limit)
}

// mpirun waits a second, sends SIGTERM, and sends SIGKILL after another second or
// when the first rank ends. A try that uses up both seconds has only met a busy machine.
func TestMpirunKeepsARunThatItIsToldToEnd(t *testing.T) {
	t.Parallel()
	const tries = 5
	for try := 1; ; try++ {
		dir := t.TempDir()
		p := mpirun(t, 1, "--out", dir, "--set", "grid.points=[127,127]", "--delay", "1ms").Await(ready, 3)
		began := time.Now()
		rig.Terminate(p.Process.Pid)
		p.Code()
		if time.Since(began) < 2*time.Second || strings.Contains(p.Out.String(), "per_rank") || try == tries {
			isSaved(t, p, dir, 127, jobs.Interrupted)
			return
		}
	}
}

func TestNoRankExitsBeforeTheResultIsPrinted(t *testing.T) {
	t.Parallel()
	url, dir := serve(t, "-1", "").url, t.TempDir()
	args := []string{model, "--out", dir, "--set", "grid.points=[511,511]", "--set", "solver.max_iterations=3"}
	printed := filepath.Join(t.TempDir(), "printed")
	first := rig.Start(t, append([]string{"sh", "-c", `exec "$@" >"$0"`, printed}, rankCommand(url, 0, 2, args...)...)...)
	rig.Start(t, rankCommand(url, 1, 2, args...)...).Ends(4)
	if text := rig.Read(t, printed); text == "" || text != rig.Read(t, dir, "result.json") {
		t.Error("rank 1 has left first", first)
	}
	first.Ends(4)
}

func TestSignalsInQuickSuccessionAreOne(t *testing.T) {
	t.Parallel()
	url, dir := serve(t, "-1", "").url, t.TempDir()
	args := []string{model, "-v", "--out", dir, "--delay", "100ms"}
	ranks := []*rig.Process{
		rig.Start(t, rankCommand(url, 0, 2, args...)...), rig.Start(t, rankCommand(url, 1, 2, args...)...),
	}
	for _, p := range ranks {
		p.Await(ready, 1)
	}
	for _, p := range ranks {
		_ = p.Process.Signal(syscall.SIGINT)
		rig.Terminate(rig.Family(t, p.Process.Pid)...)
	}
	ranks[1].Ends(130)
	isSaved(t, ranks[0].Ends(130), dir, 30, jobs.Interrupted)
}

func TestALaterSignalEndsARunAtOnce(t *testing.T) {
	t.Parallel()
	url := serve(t, "-1", "").url
	first := rig.Start(t, rankCommand(url, 0, 2, model, "-v", "--delay", "100ms")...)
	frozen := rig.Start(t, rankCommand(url, 1, 2, model, "--delay", "100ms")...)
	first.Await(ready, 1)
	launcher := endless(t, "--silence", "1h")
	_ = syscall.Kill(frozen.Worker(), syscall.SIGSTOP)
	launcher.Signal(1, syscall.SIGSTOP)
	for _, p := range []*rig.Process{first, launcher} {
		rig.Eventually(t, p, "the end", func() bool {
			_ = p.Process.Signal(syscall.SIGINT)
			time.Sleep(100 * time.Millisecond)
			return !p.Running()
		})
		p.Ends(130)
	}
}

func TestASignalEndsTheWaitForOthers(t *testing.T) {
	t.Parallel()
	s := serve(t, "-1", "")
	alone := rig.Start(t, rankCommand(s.url, 0, 2, model, "-v", "--wait", "1h")...).Await("connected", 1)
	rig.Terminate(alone.Process.Pid)
	if r := alone.Result(130); !strings.Contains(r.Message, "before all ranks had met") {
		t.Error(alone)
	}

	s.Stop()
	dir := t.TempDir()
	serverless := rig.Start(t, rankCommand(s.url, 0, 2, model, "--wait", "1h", "--out", dir)...)
	rig.Eventually(t, serverless, "the folder", func() bool {
		_, err := os.Stat(filepath.Join(dir, "job.toml"))
		return err == nil
	})
	rig.Terminate(serverless.Process.Pid)
	serverless.Result(130)
}

func TestAllRanksHearOfAFolderThatFails(t *testing.T) {
	t.Parallel()
	url, dir := serve(t, "-1", "").url, t.TempDir()
	both := func(args ...string) []*rig.Process {
		return []*rig.Process{
			rig.Start(t, rankCommand(url, 0, 2, args...)...), rig.Start(t, rankCommand(url, 1, 2, args...)...),
		}
	}
	launch(t, "--out", dir, rig.Example("rosenbrock")).Ends(0)
	rig.Write(t, dir, "evaluations.log", "# pincer evaluations, format 9\n")
	for _, p := range both(rig.Example("rosenbrock"), "--out", dir, "--resume") {
		p.Ends(2, "use a newer Pincer")
	}

	dir = t.TempDir()
	ranks := both(model, "-v", "--out", dir, "--delay", "100ms")
	ranks[0].Await(ready, 1)
	if err := os.RemoveAll(dir); err != nil {
		t.Fatal(err)
	}
	rig.Terminate(ranks[0].Process.Pid)
	ranks[0].Ends(1, "cannot save")
	ranks[1].Ends(1)
}

func TestRanksTakeWhatIsNotGivenFromTheScheduler(t *testing.T) {
	t.Parallel()
	url := serve(t, "-1", "").url
	slurm := func(rank int, more ...string) []string {
		return append(more, fmt.Sprint("SLURM_PROCID=", rank), "SLURM_NTASKS=2", "SLURM_JOB_ID=7", "SLURM_STEP_ID=0")
	}
	first, second := rank(t, url, slurm(0), "--rank", "0"), rank(t, url, slurm(1, "RANK=0"))
	rig.Holds(t, first.Result(0), rig.Model30)
	second.Ends(0, "slurm-7.0")
}
