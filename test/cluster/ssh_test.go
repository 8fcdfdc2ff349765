package cluster

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pincer/pincer/test/need"
	"github.com/pincer/pincer/test/rig"
)

// quick is a job that takes few messages.
var quick = []string{model, "--set", "solver.method=multigrid"}

// configure puts lines first in ssh's configuration. A ProxyJump passes that file's name on without quotes.
func (c *cluster) configure(lines string) {
	c.config = rig.Write(c.t, c.etc, "ssh_config", lines+"\n"+rig.Read(c.t, c.config))
}

// mount puts a file system over a host's cache, for that host alone.
func (c *cluster) mount(host, options string) {
	c.t.Helper()
	const script = `mkdir -p "$0"; mount -t tmpfs -o "$1" none "$0"`
	cache := filepath.Join(c.etc, host, ".cache")
	rig.Start(c.t, need.Program(c.t, "nsenter"),
		"-m", "-t", fmt.Sprint(c.daemons[host]), "sh", "-ec", script, cache, options).Ends(0)
}

func TestManyHostsBehindAJumpHost(t *testing.T) {
	t.Parallel()
	c := newCluster(t)
	c.configure("Host inner*\nHostName " + address("b") + "\nProxyJump a")
	rig.Write(t, c.work, "hosts", "inner\n")
	c.launch(model, "--silence", "2s").Ends(1, address("a"), "as behind a ProxyJump", "--advertise")

	var hosts string
	for i := range 24 {
		hosts += fmt.Sprintln(fmt.Sprint("inner", i))
	}
	rig.Write(t, c.work, "hosts", hosts)
	p := c.launch(append(quick, "--advertise", "10.77.0.1")...)
	if r := p.Result(0); rig.Holds(t, r, rig.Model30) != 0 || r.Ranks != 24 {
		t.Error(p)
	}
	c.isTidy(p)
}

func TestADroppedLoginIsTriedAgain(t *testing.T) {
	t.Parallel()
	c := newCluster(t)
	config := filepath.Join(c.etc, "a", "sshd_config")
	sshd := rig.Start(t, c.in("a", need.Program(t, "sshd"), "-De", "-p", "2222", "-o", "MaxStartups=1", "-f", config)...)
	sshd.Await("listening", 1)
	other := rig.Start(t,
		c.in("head", "bash", "-c", "exec 3<>/dev/tcp/"+address("a")+"/2222; head -1 <&3 >&2; exec sleep 1000")...)
	other.Await("SSH-2.0", 1)
	c.configure("Host a\nPort 2222")
	rig.Write(t, c.work, "hosts", "a\n")
	p := c.launch(quick...)
	sshd.Await("past MaxStartups", 1)
	other.Stop()
	rig.Holds(t, p.Result(0), rig.Model30)
}

func TestASchedulersSignalReachesSSHToo(t *testing.T) {
	t.Parallel()
	c := newCluster(t)
	socket := filepath.Join(c.etc, "m")
	c.configure("Host b.example.org\nProxyJump a\nHost c\nControlPath " + socket)
	master := rig.Start(t,
		c.in("head", "ssh", "-F", c.config, "-M", "c", "echo open >&2; exec sleep 1000")...).Await("open", 1)
	out := filepath.Join(c.work, "out")
	p := c.launch(model, "--delay", "100ms", "--advertise", "10.77.0.1", "--out", out).Await(ready, 3)

	// Slurm may also have adopted what runs on the hosts.
	var remote []int
	for _, host := range names {
		remote = append(remote, c.pids(host)...)
	}
	remote = slices.DeleteFunc(remote, func(pid int) bool { return !strings.Contains(commandLine(pid), "serve-") })
	rig.Terminate(append(remote, rig.Family(t, p.Process.Pid)...)...)
	if r := p.Result(130); rig.Holds(t, r, rig.Model30) != 0 || strings.Contains(p.Err.String(), "lost") {
		t.Error(p)
	}
	if len(rig.Read(t, out, "checkpoint")) < 16*32*32 {
		t.Error("the checkpoint holds no bounds")
	}
	master.Stop()
	c.isTidy(p)
}

func TestHomesThatCannotHoldTheBinary(t *testing.T) {
	t.Parallel()
	c := newCluster(t)
	c.mount("a", "size=1m")
	c.mount("b", "noexec")
	c.mount("c", "ro")
	p := c.launch(quick...)
	rig.Holds(t, p.Result(0), rig.Model30)
	rig.Eventually(t, p, "the hosts to tidy up", func() bool {
		left, _ := filepath.Glob(filepath.Join(c.etc, "?", "tmp", "*"))
		parts, _ := filepath.Glob(fmt.Sprint("/proc/", c.daemons["a"], "/root", c.etc, "/a/.cache/pincer/*"))
		return left == nil && parts == nil
	})

	// Here the "remote" shell is local, and may write no large file anywhere.
	ssh := rig.Write(t, c.work, "other-ssh", "#!/bin/sh\nulimit -f 8; HOME="+c.work+" exec sh -c \"$2\"\n")
	rig.Write(t, c.work, "hosts", "a\n")
	rig.Start(t, rig.Launch("--hostfile", c.hostfile, "--ssh", ssh, model)...).Ends(1,
		"cannot keep and run a program", "XDG_CACHE_HOME")
}

func TestHostsShareAHomeAndTheirProcessIds(t *testing.T) {
	t.Parallel()
	home := t.TempDir()
	cache := filepath.Join(home, ".cache", "pincer")
	if err := os.MkdirAll(cache, 0o700); err != nil {
		t.Fatal(err)
	}
	age := func(path string, age time.Duration) {
		if err := os.Chtimes(path, time.Time{}, time.Now().Add(-age)); err != nil {
			t.Fatal(err)
		}
	}
	const day = 24 * time.Hour
	age(rig.Write(t, cache, "launch-0ld", ""), 2*day)
	age(rig.Write(t, cache, "launch-0ld.77", ""), 2*day)
	age(rig.Write(t, cache, "launch-in-use", ""), day/2)
	age(rig.Write(t, cache, "notes", ""), 2*day)

	// Each host's shell is process 1, and starts once all three have logged in.
	const together = `echo >>~/here; until test $(wc -l <~/here) -ge 3; do sleep 0.01; done`
	asFirst := "exec " + need.Program(t, "unshare") + ` --pid --fork sh -c "exec ${SSH_ORIGINAL_COMMAND#exec }"`
	c := newCluster(t, "SetEnv HOME="+home, "ForceCommand "+together+"; "+asFirst)
	rig.Holds(t, c.launch(quick...).Result(0), rig.Model30)
	left, _ := filepath.Glob(filepath.Join(cache, "*"))
	if len(left) != 3 || filepath.Base(left[1]) != "launch-in-use" || filepath.Base(left[2]) != "notes" {
		t.Fatalf("the cache holds %v", left)
	}

	// A binary that is used again is not sent again, and counts as new.
	age(left[0], 2*day)
	before, _ := os.Stat(left[0])
	c.launch(quick...).Ends(0)
	if after, err := os.Stat(left[0]); err != nil || !os.SameFile(before, after) || time.Since(after.ModTime()) > day {
		t.Error(after, err)
	}
}
