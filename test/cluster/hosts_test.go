package cluster

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/pincer/pincer/test/need"
	"github.com/pincer/pincer/test/rig"
)

func TestMain(m *testing.M) { rig.Main(m) }

// A cluster is a head, where the launcher runs, and the hosts a, b and c on its bridge.
type cluster struct {
	t                *testing.T
	prefix           string // of the namespaces
	etc, work        string // the hosts cannot see work
	hostfile, config string
	names            []string
	daemons          map[string]int
}

var (
	names    = []string{"a", "b", "c"}
	clusters atomic.Int32
)

func address(host string) string { return fmt.Sprint("10.77.0.", 2+host[0]-'a') }

func (c *cluster) in(host string, words ...string) []string {
	return append([]string{"ip", "netns", "exec", c.prefix + host}, words...)
}

func (c *cluster) shell(host, script string) {
	c.t.Helper()
	rig.Start(c.t, c.in(host, "sh", "-ec", script)...).Ends(0)
}

// newCluster puts the given lines first in each host's sshd_config, where they win.
func newCluster(t *testing.T, sshdConfig ...string) *cluster {
	t.Helper()
	return newClusterOf(t, names, sshdConfig...)
}

// newClusterOf takes the hosts' names, which are letters. The host file lists the usual three.
func newClusterOf(t *testing.T, names []string, sshdConfig ...string) *cluster {
	t.Helper()
	sshd := need.Program(t, "sshd")
	need.Program(t, "nft")
	c := &cluster{
		t: t, prefix: fmt.Sprint("pincer-", os.Getpid(), "-", clusters.Add(1), "-"),
		etc: t.TempDir(), work: t.TempDir(), daemons: map[string]int{}, names: names,
	}
	for _, host := range append([]string{"head"}, names...) {
		if exec.Command("ip", "netns", "add", c.prefix+host).Run() != nil {
			need.Missing(t, "root and iproute2, to make network namespaces")
		}
		t.Cleanup(func() {
			for _, pid := range c.pids(host) {
				_ = syscall.Kill(pid, syscall.SIGKILL)
			}
			_ = exec.Command("ip", "netns", "delete", c.prefix+host).Run()
		})
	}
	c.shell("head",
		"cd "+c.etc+`; mkdir -p /run/sshd; ssh-keygen -qt ed25519 -N "" -f host; ssh-keygen -qt ed25519 -N "" -f user
		echo "* $(cat host.pub)" >known
		ip link set lo up; ip link add br0 type bridge; ip addr add 10.77.0.1/24 dev br0; ip link set br0 up`)
	var config string
	for _, host := range names {
		home := filepath.Join(c.etc, host)
		c.shell("head", fmt.Sprintf("mkdir -p %s/tmp; ip link add to-%s type veth peer eth0 netns %s; "+
			"ip link set to-%[2]s master br0 up", home, host, c.prefix+host))
		settings := rig.Write(t, home, "sshd_config", strings.Join(sshdConfig, "\n")+fmt.Sprintf("\n"+
			"HostKey %[1]s/host\nAuthorizedKeysFile %[1]s/user.pub\nStrictModes no\nUsePAM no\n"+
			"PidFile none\nSetEnv HOME=%[2]s TMPDIR=%[2]s/tmp\n", c.etc, home))
		daemon := rig.Start(t,
			c.in(host, "sh", "-ec", fmt.Sprintf("ip link set lo up; ip addr add %s/24 dev eth0; ip link set eth0 up; "+
				"for hidden in %s %s; do mount -t tmpfs none $hidden; done; exec %s -De -f %s",
				address(host), c.work, rig.Bin, sshd, settings))...)
		c.daemons[host] = daemon.Await("listening", 1).Process.Pid
		config += fmt.Sprintf("Host %s %[1]s.example.org\nHostName %s\n", host, address(host))
	}
	config += fmt.Sprintf("Host absent\nHostName 10.77.0.99\nHost closed\nHostName 10.77.0.1\n"+
		"Host *\nIdentityFile %[1]s/user\nUserKnownHostsFile %[1]s/known\nKexAlgorithms curve25519-sha256\n", c.etc)
	c.config, c.hostfile = rig.Write(t, c.etc, "ssh config", config),
		rig.Write(t, c.work, "hosts", "a slots=1\r\nroot@b.example.org:1 # the second\r\nc\r\n")
	return c
}

// pids returns the processes in a namespace, all of which descend from the test's.
func (c *cluster) pids(host string) (pids []int) {
	list, _ := exec.Command("ip", "netns", "pids", c.prefix+host).Output()
	for word := range strings.FieldsSeq(string(list)) {
		pid, _ := strconv.Atoi(word)
		pids = append(pids, pid)
	}
	return pids
}

func commandLine(pid int) string {
	line, _ := os.ReadFile(fmt.Sprint("/proc/", pid, "/cmdline")) // it may have ended
	return strings.ReplaceAll(string(line), "\x00", " ")
}

// kill ends the processes of a host whose command line ends with or holds a word.
func (c *cluster) kill(host, word string) (killed bool) {
	for _, pid := range c.pids(host) {
		if strings.Contains(commandLine(pid), word) {
			killed = syscall.Kill(pid, syscall.SIGKILL) == nil || killed
		}
	}
	return killed
}

func (c *cluster) launch(args ...string) *rig.Process {
	c.t.Helper()
	return rig.Start(c.t,
		c.in("head", rig.Launch(append(args, "-v", "--json", "--hostfile", c.hostfile,
			"--ssh", fmt.Sprintf("ssh -F '%s'", c.config))...)...)...)
}

// drop makes a host lose so many packets in a hundred, both ways.
func (c *cluster) drop(host string, percent int) {
	c.t.Helper()
	rule := "accept"
	if percent > 0 {
		rule = fmt.Sprintf("numgen random mod 100 <= %d drop", percent-1)
	}
	c.filter(host, "all", "iif eth0 "+rule)
	for _, other := range append([]string{"head"}, c.names...) {
		if other != host {
			c.filter(other, host, "iif != lo ip saddr "+address(host)+" "+rule)
		}
	}
}

// filter sets a host's rule of some name, for the packets that come in.
func (c *cluster) filter(host, name, rule string) {
	c.t.Helper()
	c.shell(host, fmt.Sprintf(`nft -f - <<END
table inet lossy%[1]s
delete table inet lossy%[1]s
table inet lossy%[1]s {
	chain in { type filter hook prerouting priority 0; %[2]s; }
}
END`, name, rule))
}

// isTidy expects that no process of Pincer's is left on any host.
func (c *cluster) isTidy(after *rig.Process) {
	c.t.Helper()
	rig.Eventually(c.t, after, "all processes to end", func() bool {
		for _, host := range c.names {
			for _, pid := range c.pids(host) {
				if strings.Contains(commandLine(pid), "serve-") {
					return false
				}
			}
		}
		return c.pids("head") == nil
	})
}
