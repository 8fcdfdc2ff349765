package e2e

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/pincer/pincer/jobs/pincer"
	"github.com/pincer/pincer/test/need"
	"github.com/pincer/pincer/test/rig"
)

const auto = "--transport=auto"

// sharing is what `--transport auto` gives on one host.
func sharing(t *testing.T) string {
	t.Helper()
	if _, err := os.Stat("/proc/self/maps"); err != nil {
		need.Missing(t, "Linux, for shared memory")
	}
	return "shared-memory"
}

func TestBothTransportsGiveTheSameBits(t *testing.T) {
	t.Parallel()
	for _, args := range [][]string{
		{"-n", "4", "--set", "solver.tolerance=0.1", model},
		{"-n", "11", "--set", "grid.points=[255,255]", rig.Example("large")},
	} {
		dirs := map[string]string{}
		for flag, name := range map[string]string{"auto": sharing(t), "nats": "nats"} {
			dirs[flag] = t.TempDir()
			r := launch(t, append(args, "--json", "--transport", flag, "--out", dirs[flag])...).Result(0)
			if r.Transport != name {
				t.Errorf("--transport %s gives %q", flag, r.Transport)
			}
		}
		for _, file := range []string{"lower.npy", "upper.npy"} {
			if rig.Read(t, dirs["auto"], file) != rig.Read(t, dirs["nats"], file) {
				t.Errorf("%v: %s differs", args, file)
			}
		}
	}
	launch(t, "--transport", "shm", model).Ends(2, `--transport: expected auto or nats, not "shm"`)
}

// bytesIn returns what a server has been sent, by its own count.
func bytesIn(t *testing.T, s server) int {
	t.Helper()
	address := regexp.MustCompile(`http monitor on (\S+)`).FindStringSubmatch(s.Err.String())
	response := must(http.Get("http://" + address[1] + "/varz"))
	defer func() { _ = response.Body.Close() }()
	var counts struct {
		In int `json:"in_bytes"`
	}
	if err := json.NewDecoder(response.Body).Decode(&counts); err != nil || counts.In == 0 {
		t.Fatal(counts, err)
	}
	return counts.In
}

func TestDataOnOneHostStayOffTheServer(t *testing.T) {
	t.Parallel()
	s := serve(t, "-1", `http: "127.0.0.1:-1"`)
	r := launch(t, auto, "--json", "-n", "4", "--nats", s.url, model).Result(0)
	if carried := bytesIn(t, s); r.Transport != sharing(t) || int64(carried) > r.PerRank[1].Bytes/10 {
		t.Errorf("%s, and the server has carried %d bytes", r.Transport, carried)
	}
}

func TestRanksThatOthersStartShareMemory(t *testing.T) {
	t.Parallel()
	if p := mpirun(t, 1, auto); p.Result(0).Transport != sharing(t) {
		t.Error(p)
	}
	url := serve(t, "-1", "").url
	var ranks sync.WaitGroup
	for rank := range 2 {
		ranks.Go(func() {
			world := must(pincer.Join(url, "api", rank, 2))
			for _, want := range []string{sharing(t), "nats"} {
				options := []pincer.Option{pincer.On(world)}
				if want == "nats" {
					options = append(options, pincer.OnlyNATS())
				}
				_, err := pincer.Enclose(t.Context(), []int{30, 30}, "u + u^2", "1", options...)
				if err != nil || world.Transport() != want {
					t.Error(want, world.Transport(), err)
				}
			}
		})
	}
	ranks.Wait()
}

// Rank 2 keeps to NATS by its own flag, or because it may make no file of a ring's size.
func TestOneRankThatCannotShareMakesItMixed(t *testing.T) {
	t.Parallel()
	sharing(t)
	for _, last := range []struct{ before, flag []string }{
		{flag: []string{"--transport=nats"}},
		{before: []string{"sh", "-c", `ulimit -f 8; exec "$@"`, "sh"}, flag: []string{auto}},
	} {
		url := serve(t, "-1", "").url
		multigrid := []string{"--set", "solver.method=multigrid", model}
		first := rig.Start(t, append(rankCommand(url, 0, 3, multigrid...), auto)...)
		rig.Start(t, append(rankCommand(url, 1, 3, multigrid...), auto)...)
		rig.Start(t, slices.Concat(last.before, rankCommand(url, 2, 3, multigrid...), last.flag)...).Ends(0)
		if r := first.Result(0); rig.Holds(t, r, rig.Model30) != 0 || r.Transport != "mixed" {
			t.Error(last, first)
		}
	}
}

func TestSharedMemoryIsInNoFileSystem(t *testing.T) {
	t.Parallel()
	sharing(t)
	if exec.Command("unshare", "--mount", "--net", "true").Run() != nil {
		need.Missing(t, "root and unshare, for namespaces")
	}
	// In these namespaces, whatever is in /dev/shm or in the list of sockets is the job's.
	const script = `mount -t tmpfs -o size=4k none /dev/shm; ip link set lo up; "$@"
		while grep -q @pincer- /proc/net/unix; do sleep 0.1; done; echo "left: [$(ls -A /dev/shm)]"`
	need.Program(t, "ip")
	p := rig.Start(t, slices.Concat([]string{"unshare", "--mount", "--net", "sh", "-c", script, "sh"},
		rig.Launch(auto, "-v", "-n", "3", "--delay", "100ms", model))...).Await(ready, 3)
	for _, pid := range p.Pids(-1) {
		proc := filepath.Join("/proc", fmt.Sprint(pid))
		rig.Eventually(t, p, "a ring", func() bool { return strings.Contains(rig.Read(t, proc, "maps"), "/memfd:pincer") })
		if !strings.Contains(rig.Read(t, proc, "net", "unix"), "@pincer-") {
			t.Error("a rank has no socket")
		}
	}
	family := rig.Family(t, p.Process.Pid)
	everything := family[:len(family)-1]                                        // but the shell
	for _, signal := range []syscall.Signal{syscall.SIGSTOP, syscall.SIGKILL} { // so that none can tidy up
		for _, pid := range everything {
			_ = syscall.Kill(pid, signal)
		}
	}
	p.Ends(0, "left: []").LeavesNothing()
}

// Without --delay, the ranks spin, and read their packets where they lie.
func TestFaultsAtFullSpeed(t *testing.T) {
	need.Time(t)
	t.Parallel()
	dir := t.TempDir()
	p := launch(t, "-v", "--json", "-n", "2", "--silence", "2s", "--set", "grid.points=[127,127]", "--out", dir, model)
	for i, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGKILL, syscall.SIGSTOP, syscall.SIGKILL} {
		p.Await(ready, 2*(i+1)).Signal(i%2, signal)
	}
	if r := p.Result(0); !r.Exists || r.PerRank[0].Restarts+r.PerRank[1].Restarts < 4 {
		t.Error(p)
	}
	launch(t, "check", dir).Ends(0)
}
