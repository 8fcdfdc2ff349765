package cluster

import (
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/pincer/pincer/jobs"
	"github.com/pincer/pincer/test/need"
	"github.com/pincer/pincer/test/rig"
)

const detour = "cannot connect to the NATS server of a host"

// counter reads how many bytes an interface has received ("rx") or sent ("tx").
func (c *cluster) counter(host, device, direction string) float64 {
	c.t.Helper()
	path := filepath.Join("/sys/class/net", device, "statistics", direction+"_bytes")
	text := rig.Start(c.t, c.in(host, "cat", path)...).Ends(0).Out.String()
	bytes, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil {
		c.t.Fatal(err)
	}
	return bytes
}

// traffic returns the bytes that have passed the launcher's link, and those that have gone between any two machines.
func (c *cluster) traffic() (launcher, all float64) {
	c.t.Helper()
	all = c.counter("head", "br0", "tx")
	launcher = all + c.counter("head", "br0", "rx")
	for _, host := range c.names {
		all += c.counter(host, "eth0", "tx")
	}
	return launcher, all
}

// measure runs a job, and returns the traffic that it has added.
func (c *cluster) measure(args ...string) (p *rig.Process, launcher, all float64) {
	c.t.Helper()
	launcherBefore, allBefore := c.traffic()
	p = c.launch(args...).Ends(0)
	launcher, all = c.traffic()
	return p, launcher - launcherBefore, all - allBefore
}

var wide = []string{rig.Example("large"), "--set", "grid.points=[8191,255]", "--set", "grid.domain=[[0,32],[0,1]]"}

func TestHalosGoFromHostToHost(t *testing.T) {
	t.Parallel()
	c := newClusterOf(t, []string{"a", "b", "c", "d"})
	rig.Write(t, c.work, "hosts", "a slots=2\nb slots=2\nc slots=2\nd slots=2\n")
	c.launch(model, "--set", "solver.method=multigrid").Ends(0) // which leaves the binary on the hosts
	p, launcher, all := c.measure(wide...)
	t.Logf("the launcher's link carries %.2f%%: %.2f MB of %.1f MB", 100*launcher/all, launcher/1e6, all/1e6)
	want := "mixed"
	if rig.OnlyNATS() {
		want = "nats"
	}
	r := p.Result(0)
	if r.Transport != want || launcher > 0.05*all || strings.Contains(p.Err.String(), detour) {
		t.Error(p)
	}
	// An inner host's ranks send half of their bytes to each other, and those stay on the host.
	if sent := float64(r.PerRank[2].Bytes + r.PerRank[3].Bytes); all > 2.5*sent {
		t.Errorf("%.0f bytes have gone between hosts, where the ranks of one have sent %.0f", all, sent)
	}
	c.isTidy(p)
}

func TestHostsThatCannotReachEachOtherTakeTheLaunchersServer(t *testing.T) {
	need.Time(t)
	t.Parallel()
	c := newCluster(t)
	results := map[string]*jobs.Result{}
	const fromPeers = "iif eth0 ip saddr != 10.77.0.1 "
	for _, verdict := range []string{
		"accept", fromPeers + "reject", fromPeers + "drop", fromPeers + "meta length gt 1400 drop", "iif lo reject",
	} {
		c.filter("b", "peers", verdict)
		p := c.launch(model, "--set", "solver.method=multigrid")
		results[verdict] = p.Result(0)
		rig.Holds(t, results[verdict], rig.Model30)
		warned := regexp.MustCompile(detour+`.*"to": "root@b.example.org"`).FindAllString(p.Err.String(), -1)
		if (len(warned) == 1) == (verdict == "accept") || results[verdict].Transport != "nats" ||
			results[verdict].Probes[0].Bounds != results["accept"].Probes[0].Bounds {
			t.Error(verdict, p)
		}
		c.isTidy(p)
	}
}

func TestACutBetweenTwoHostsCostsOnlyTime(t *testing.T) {
	need.Time(t)
	t.Parallel()
	c := newCluster(t)
	p := c.launch(model, "--delay", "300us").Await(ready, 3)
	c.filter("b", "peers", "iif eth0 ip saddr "+address("a")+" drop")
	if r := p.Result(0); rig.Holds(t, r, rig.Model30) != 0 || r.Iterations != 1226 {
		t.Error(p)
	}
	c.isTidy(p)
}

func TestRanksFollowThoseOfALostHostToTheirNewServer(t *testing.T) {
	need.Time(t)
	t.Parallel()
	c := newCluster(t)
	p := c.launch(model, "--set", "grid.points=[2000,6]", "--set", "grid.domain=[[0,300],[0,1]]",
		"--set", "solver.tolerance=1e-13", "--delay", "10ms").Await(ready, 3)
	c.filter("b", "all", "iif eth0 tcp dport 22 tcp flags syn reject") // so that it stays lost
	c.kill("b", "serve-host")
	p.Await(ready, 6)
	launcherBefore, allBefore := c.traffic()
	r := p.Result(0)
	launcher, all := c.traffic()
	if !r.Exists || r.PerRank[1].Restarts != 1 || launcher-launcherBefore > 0.2*(all-allBefore) {
		t.Errorf("the launcher's link has carried %.0f bytes of %.0f\n%v", launcher-launcherBefore, all-allBefore, p)
	}
	c.isTidy(p)
}

// listening returns the TCP ports of a host but sshd's.
func (c *cluster) listening(host string) (ports []string) {
	c.t.Helper()
	sockets := rig.Start(c.t, c.in(host, "ss", "-Htln", "sport != :22")...).Ends(0).Out.String()
	for _, match := range regexp.MustCompile(`(?m)^LISTEN.*?:(\d+) `).FindAllStringSubmatch(sockets, -1) {
		ports = append(ports, match[1])
	}
	return ports
}

func TestAHostsServerIsEncryptedAndNeedsTheSecret(t *testing.T) {
	t.Parallel()
	c := newCluster(t)
	p := c.launch(model, "--delay", "200ms").Await(ready, 3)
	ports := c.listening("b")
	if len(ports) != 1 {
		t.Fatal("the host listens on", ports)
	}
	rig.Start(t, c.in("a", "bash", "-c", "head -1 </dev/tcp/"+address("b")+"/"+ports[0])...).Ends(0,
		`"auth_required":true`, `"tls_required":true`)
	p.Stop()
	c.isTidy(p)
}
