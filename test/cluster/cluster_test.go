package cluster

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/pincer/pincer/test/need"
	"github.com/pincer/pincer/test/rig"
)

const ready = "all ranks are ready"

var (
	model = rig.Example("dirichlet")
	// Under these flags, each method runs for a second or more.
	barrier   = []string{model, "--delay", "100us"}
	free      = []string{model, "--delay", "3ms", "--mode", "barrier-free"}
	multigrid = []string{model, "--delay", "5ms", "--set", "solver.method=multigrid"}
)

func TestHostsGiveTheSameBitsAsThisMachine(t *testing.T) {
	t.Parallel()
	c := newCluster(t)
	const odd = "it's a $(field); #1.csv"
	rig.Write(t, c.work, odd, strings.Repeat("1,2,3,4,5,6,7\n", 11))
	args := []string{
		rig.Write(t, c.work, "a job.toml", rig.Read(t, model)),
		"--set", "grid.points=[5,9]", "--set", "fields.m=" + odd, "--set", "equation.k=m",
	}
	there, here := filepath.Join(c.work, "there"), filepath.Join(c.work, "here")
	rig.Start(t, rig.Launch(append(args, "--out", here)...)...).Ends(0)
	var cached []os.FileInfo
	for _, more := range [][]string{nil, {"-n", "7"}} {
		p := c.launch(slices.Concat(args, more, []string{"--out", there})...)
		if r := p.Result(0); r.PerRank[0].Host != "a" || r.PerRank[r.Ranks-1].Host != "c" || r.Ranks != 3+2*len(more) {
			t.Error(p)
		}
		if rig.Read(t, there, "lower.npy") != rig.Read(t, here, "lower.npy") ||
			rig.Read(t, there, "upper.npy") != rig.Read(t, here, "upper.npy") {
			t.Error("the bits differ")
		}
		c.isTidy(p)
		left, _ := filepath.Glob(filepath.Join(c.etc, "?", "tmp", "*"))
		binaries, _ := filepath.Glob(filepath.Join(c.etc, "a", ".cache", "pincer", "*"))
		if len(left) > 0 || len(binaries) != 1 {
			t.Fatalf("the hosts hold %v and %v", left, binaries)
		}
		info, _ := os.Stat(binaries[0])
		cached = append(cached, info)
	}
	if !cached[0].ModTime().Equal(cached[1].ModTime()) {
		t.Error("the binary was sent twice")
	}
}

func TestAProgramTravelsWithItsFiles(t *testing.T) {
	t.Parallel()
	c := newCluster(t)
	rig.Write(t, c.work, "run", "#!/bin/sh\nexec awk -f formula.awk \"$1\"\n")
	rig.Write(t, c.work, "formula.awk", `{ printf "%.17g\n", ($1 - 2)^2 + ($1 - $2)^2 }`)
	p := c.launch(rig.Write(t, c.work, "job.toml", "kind = 'minimize'\n"+
		"problem = { start = [0, 0], command = ['./run'], files = ['formula.awk'] }"), "--out", c.work+"/out")
	if r := p.Result(0); math.Abs(float64(r.X[1])-2) > 1e-6 ||
		!strings.Contains(rig.Read(t, c.work, "out", "evaluations.log"), "| 0 0") {
		t.Error(p)
	}
	c.isTidy(p)
}

func TestAllUnreachableHostsAreNamed(t *testing.T) {
	t.Parallel()
	c := newCluster(t)
	rig.Write(t, c.work, "hosts", "a\nabsent\nclosed\nnobody@c\n")
	p := c.launch(model).Ends(1, "absent: ssh: connect to host 10.77.0.99",
		"closed: ssh: connect to host 10.77.0.1 port 22: Connection refused", "nobody@c: ", "Permission denied")
	c.isTidy(p)

	// Here the "remote" shell is local, and its uname lies.
	rig.Write(t, c.work, "uname", "#!/bin/sh\necho Linux riscv64\n")
	ssh := rig.Write(t, c.work, "other-ssh", "#!/bin/sh\nPATH="+c.work+":$PATH HOME="+c.work+" exec sh -c \"$2\"\n")
	rig.Start(t, rig.Launch("--hostfile", c.hostfile, "--ssh", ssh, model)...).Ends(1,
		"a: it cannot run this binary: it is linux/riscv64")
}

func TestTheServerIsEncryptedAndNeedsTheSecret(t *testing.T) {
	t.Parallel()
	c := newCluster(t)
	p := c.launch(model, "--delay", "200ms").Await(ready, 3)
	port := regexp.MustCompile(`nats://10.77.0.1:(\d+)`).FindStringSubmatch(p.Err.String())[1]
	rig.Start(t, c.in("a", "bash", "-c", "head -1 </dev/tcp/10.77.0.1/"+port)...).Ends(0,
		`"auth_required":true`, `"tls_required":true`)
	p.Stop()
	c.isTidy(p)
}

func TestALostHostsRanksMoveToTheOthers(t *testing.T) {
	t.Parallel()
	c := newCluster(t)
	p := c.launch(free...).Await(ready, 3)
	c.kill("a", "sshd") // with rank 0 on it
	if r := p.Result(0); rig.Holds(t, r, rig.Model30) != 1 || r.PerRank[0].Host == "a" {
		t.Error(p)
	}
	c.isTidy(p)
}

func TestKilledAndFrozenRanks(t *testing.T) {
	t.Parallel()
	c := newCluster(t)
	for i, flags := range [][]string{barrier, free, multigrid} {
		p := c.launch(append(flags, "--silence", "3s", "--out", c.work+"/out")...).Await(ready, 3)
		p.Signal(i, syscall.SIGKILL)
		p.Signal((i+1)%3, syscall.SIGSTOP)
		if rig.Holds(t, p.Result(0), rig.Model30) < 2 {
			t.Error(p)
		}
		c.isTidy(p)
	}
}

func TestARankBehindACutCableIsReplacedAndDoesNoHarm(t *testing.T) {
	t.Parallel()
	c := newCluster(t)
	p := c.launch(append(barrier, "--silence", "3s")...).Await(ready, 3)
	c.drop("b", 100)
	p.Await("a host is lost", 1).Await(ready, 6)
	c.drop("b", 0) // while the old rank 1 is still running
	if r := p.Result(0); rig.Holds(t, r, rig.Model30) == 0 {
		t.Error(p)
	}
	c.isTidy(p)
}

func TestAPartitionAndLossCostOnlyTime(t *testing.T) {
	need.Time(t)
	t.Parallel()
	c := newCluster(t)
	p := c.launch(barrier...).Await(ready, 3)
	c.drop("b", 100)
	time.Sleep(10 * time.Second)
	c.drop("b", 0)
	if r := p.Result(0); rig.Holds(t, r, rig.Model30) != 0 || r.Iterations != 1226 {
		t.Error(p)
	}
	p = c.launch(model, "--delay", "5ms", "--mode", "barrier-free", "--set", "solver.tolerance=0.3").Await("connected", 3)
	for _, host := range append([]string{"head"}, names...) {
		c.filter(host, "tenth", "iif != lo numgen random mod 10 == 0 drop")
	}
	rig.Holds(t, p.Result(0), rig.Model30)
	c.isTidy(p)
}

// TestChaos takes its length from PINCER_FAULTS and its seed from PINCER_SEED.
func TestChaos(t *testing.T) {
	need.Time(t)
	t.Parallel()
	c := newCluster(t)
	wanted, _ := strconv.Atoi(os.Getenv("PINCER_FAULTS"))
	seed, _ := strconv.Atoi(os.Getenv("PINCER_SEED"))
	r, faults, runs := rand.New(rand.NewPCG(uint64(seed), 5)), 0, 0
	for ; faults < max(wanted, 12); runs++ {
		ranks, out := 2+r.IntN(5), c.work+"/out"
		p := c.launch(append([][]string{free, multigrid, barrier}[runs%3], "-n", fmt.Sprint(ranks),
			"--silence", "2s", "--checkpoint-every", "300ms", "--out", out)...)
		p.Await("started", ranks)
		for inRun := 0; inRun < 6 && p.Running(); inRun++ {
			time.Sleep(time.Duration(r.IntN(400)) * time.Millisecond)
			if c.strike(r, p, ranks) {
				faults++
			}
		}
		rig.Holds(t, p.Result(0), rig.Model30)
		rig.Start(t, rig.Launch("check", out)...).Ends(0)
		c.isTidy(p)
	}
	t.Logf("%d faults in %d runs", faults, runs)
}

// strike causes a fault, and reports whether it hit anything.
func (c *cluster) strike(r *rand.Rand, p *rig.Process, ranks int) (hit bool) {
	host := names[r.IntN(3)]
	switch r.IntN(10) {
	case 0:
		return c.kill(host, "serve-host")
	case 1:
		c.drop(host, 100)
		time.Sleep(300 * time.Millisecond)
		c.drop(host, 0)
		return p.Running()
	case 2:
		_, hit = p.Signal(r.IntN(ranks), syscall.SIGSTOP)
	default:
		_, hit = p.Signal(r.IntN(ranks), syscall.SIGKILL)
	}
	return hit
}
