package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/pincer/pincer/test/need"
	"github.com/pincer/pincer/test/rig"
)

const mib = 1 << 20

// large needs 0.64 GiB, and small a quarter of that.
var (
	large = []string{rig.Example("large"), "--set", "grid.points=[4095,4095]"}
	small = []string{rig.Example("large"), "--set", "grid.points=[2047,2047]", "--set", "solver.max_iterations=1"}
)

// A cgroup is a memory control group that a test has made.
type cgroup struct {
	t               *testing.T
	dir, max, usage string
}

var cgroups atomic.Int32

// newCgroup makes one of version 1 below the test's own, or else one of version 2.
func newCgroup(t *testing.T) cgroup {
	t.Helper()
	parent := cgroup{t, "/sys/fs/cgroup", "memory.max", "memory.current"}
	if own := regexp.MustCompile(`:memory:(.*)`).FindStringSubmatch(rig.Read(t, "/proc/self/cgroup")); own != nil {
		parent = cgroup{t, filepath.Join(parent.dir, "memory", own[1]), "memory.limit_in_bytes", "memory.usage_in_bytes"}
	}
	return parent.below(fmt.Sprint("pincer-", os.Getpid(), "-", cgroups.Add(1)))
}

func (g cgroup) below(names ...string) cgroup {
	g.t.Helper()
	for _, name := range names {
		if g.max == "memory.max" {
			_ = os.WriteFile(filepath.Join(g.dir, "cgroup.subtree_control"), []byte("+memory"), 0) // limit tells if that fails
		}
		dir := filepath.Join(g.dir, name)
		if os.Mkdir(dir, 0o755) != nil {
			need.Missing(g.t, "root, to make a control group")
		}
		g.t.Cleanup(func() {
			rig.Eventually(g.t, g, "an empty control group", func() bool { return os.Remove(dir) == nil })
		})
		g.dir = dir
	}
	return g
}

func (g cgroup) String() string { return g.dir }

func (g cgroup) tryLimit(bytes int) error {
	return os.WriteFile(filepath.Join(g.dir, g.max), []byte(strconv.Itoa(bytes)), 0)
}

func (g cgroup) limit(bytes int) cgroup {
	g.t.Helper()
	if g.tryLimit(bytes) != nil {
		need.Missing(g.t, "the memory controller of control groups")
	}
	return g
}

func (g cgroup) start(words ...string) *rig.Process {
	g.t.Helper()
	return rig.Start(g.t, append([]string{"sh", "-c", `echo $$ >"$0/cgroup.procs" && exec "$@"`, g.dir}, words...)...)
}

func skipUnderRace(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("the race detector takes memory of its own")
	}
}

func TestTheMemoryCheckKnowsSlurmsLimit(t *testing.T) {
	t.Parallel()
	skipUnderRace(t)
	job := newCgroup(t).below("slurm", "uid_0", "job_7").limit(500 * mib)
	task := job.below("step_0", "task_0")
	task.start(rig.Launch(large...)...).Ends(2, "grid.points", "0.64 GiB", job.dir+"; raise that")

	// Any two of these ranks would fit.
	url := serve(t, "-1", "").url
	var ranks []*rig.Process
	for rank := range 3 {
		ranks = append(ranks, job.below(fmt.Sprint("step_", rank+1)).start(rankCommand(url, rank, 3, large...)...))
	}
	for _, p := range ranks {
		p.Ends(2, "for 3 ranks", job.dir)
	}
}

func TestALimitForEachRankIsNotShared(t *testing.T) {
	t.Parallel()
	skipUnderRace(t)
	url, job := serve(t, "-1", "").url, newCgroup(t)
	var ranks []*rig.Process
	for rank := range 2 {
		task := job.below(fmt.Sprint("task_", rank)).limit(150 * mib)
		ranks = append(ranks, task.start(rankCommand(url, rank, 2, small...)...))
	}
	for _, p := range ranks {
		p.Ends(4)
	}
}

func TestTheMemoryCheckKnowsUlimit(t *testing.T) {
	t.Parallel()
	skipUnderRace(t)
	// Linked with the C library, each thread reserves a stack of ulimit -s, and a busy machine starts more threads.
	const smallStacks = "ulimit -s 512"
	under := func(limit string, words []string) *rig.Process {
		script := smallStacks + " && ulimit " + limit + ` && exec "$0" "$@"`
		return rig.Start(t, append([]string{"sh", "-c", script}, words...)...)
	}
	url := serve(t, "-1", "").url
	// The runtime itself takes 1.2 GB of the address space.
	for _, limit := range []string{"-v 1800000", "-d 500000"} {
		under(limit, rig.Launch(large...)).Ends(2, "under ulimit "+limit[:2]+"; raise that")
		under(limit, rankCommand(url, 0, 1, large...)).Ends(2, "under ulimit "+limit[:2])
	}
	// Together these ranks need more than the limit, which each has to itself.
	under("-d 200000", rig.Launch(append(small, "-n", "4")...)).Ends(4)
}

// growing are the arguments of a job that takes more memory for some seconds after its ranks are ready.
var growing = slices.Concat(large, []string{"-v", "--delay", "300ms"})

func TestARankThatCannotAllocateIsOneLine(t *testing.T) {
	t.Parallel()
	skipUnderRace(t)
	starve := func(pid int) {
		if err := unix.Prlimit(pid, unix.RLIMIT_AS, &unix.Rlimit{Cur: mib, Max: mib}, nil); err != nil {
			t.Fatal(err)
		}
	}
	p := launch(t, append(growing, "-n", "2")...).Await(ready, 1)
	starve(p.Pids(1)[0])
	failsInOneLine(t, p, "rank 1 ran out of memory")

	url := serve(t, "-1", "").url
	p = rig.Start(t, rankCommand(url, 0, 2, growing...)...)
	rig.Start(t, rankCommand(url, 1, 2, growing...)...)
	starve(p.Await(ready, 1).Worker())
	failsInOneLine(t, p, "rank ran out of memory")
}

func TestARankThatTheKernelKillsIsOneLine(t *testing.T) {
	t.Parallel()
	skipUnderRace(t)
	g := newCgroup(t).limit(4000 * mib)
	p := g.start(rig.Launch(append(growing, "-n", "2")...)...).Await(ready, 1)
	rig.Eventually(t, p, "a lower limit", func() bool {
		used := must(strconv.Atoi(strings.TrimSpace(rig.Read(t, g.dir, g.usage))))
		return used > 200*mib && g.tryLimit(used) == nil // by then a rank is the largest process
	})
	failsInOneLine(t, p, "ran out of memory")
}
