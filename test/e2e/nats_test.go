package e2e

import (
	"fmt"
	"net"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nkeys"

	"github.com/pincer/pincer/test/need"
	"github.com/pincer/pincer/test/rig"
)

// A server is Debian's nats-server.
type server struct {
	*rig.Process
	url, route string
}

func serve(t *testing.T, port, config string) server {
	t.Helper()
	p := rig.Start(t, need.Program(t, "nats-server"), "-a", "127.0.0.1",
		"-p", port, "-c", rig.Write(t, t.TempDir(), "nats.conf", config+"\n"))
	p.Await("Server is ready", 1)
	if strings.Contains(config, "cluster") { // which it may say later
		p.Await("route connections on", 1)
	}
	address := func(of string) string {
		return append(regexp.MustCompile(of+` connections on (\S+)`).FindStringSubmatch(p.Err.String()), "", "")[1]
	}
	return server{p, "nats://" + address("client"), address("route")}
}

var brief = []string{"--json", "-v", "--set", "solver.method=multigrid", model}

const secret = "s3cr3t-w0rd"

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// operatorMode returns a server's configuration, and the .creds of a user of it.
func operatorMode() (config, creds string) {
	operator, account, user := must(nkeys.CreateOperator()), must(nkeys.CreateAccount()), must(nkeys.CreateUser())
	id := must(account.PublicKey())
	config = fmt.Sprintf("operator: %s\nresolver: MEMORY\nresolver_preload: { %s: %s }",
		must(jwt.NewOperatorClaims(must(operator.PublicKey())).Encode(operator)),
		id, must(jwt.NewAccountClaims(id).Encode(operator)))
	return config, string(must(jwt.FormatUserConfig(must(jwt.NewUserClaims(must(user.PublicKey())).Encode(account)),
		must(user.Seed()))))
}

func TestAnExistingServer(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	cert, key := filepath.Join(dir, "cert.pem"), filepath.Join(dir, "key.pem")
	rig.Start(t, need.Program(t, "openssl"), "req", "-x509", "-newkey", "ed25519", "-nodes", "-subj", "/CN=test",
		"-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", cert).Ends(0)
	operators, creds := operatorMode()
	for config, environment := range map[string][]string{
		"max_payload: 256\nauthorization { token: " + secret + " }": {"NATS_TOKEN=" + secret},
		"authorization { user: me, password: " + secret +
			" }": {"NATS_USER=me", "NATS_PASSWORD=" + secret},
		fmt.Sprintf("tls { cert_file: %q, key_file: %q, ca_file: %[1]q, verify: true }",
			cert, key): {"NATS_CA=" + cert, "NATS_CERT=" + cert, "NATS_KEY=" + key},
		operators: {"NATS_CREDS=" + rig.Write(t, dir, "me.creds", creds)},
	} {
		s := serve(t, "-1", config)
		// Two jobs at once, which differ.
		other := rig.Start(t, append(environment,
			rig.Launch(append(brief, "-n", "3", "--nats", s.url, "--set", "equation.f=1.1*(u + u^2)")...)...)...)
		p := rig.Start(t, append(append(environment, "NATS_URL="+s.url), rig.Launch(append(brief, "-n", "3")...)...)...)
		rig.Holds(t, p.Result(0), rig.Model30)
		rig.Holds(t, other.Result(0), "0.8626510427938119015833")
		refused := launch(t, "--nats", strings.Replace(s.url, "//", "//no-"+secret+"@", 1), model).Ends(1, "cannot connect")
		if strings.Contains(p.Out.String()+p.Err.String()+refused.Err.String(), secret) {
			t.Error(p, refused)
		}
	}
}

func TestTheServerRestarts(t *testing.T) {
	t.Parallel()
	s := serve(t, "-1", "")
	p := launch(t, append(leisurely["barrier"], "-v", "--json", "-n", "3", "--nats", s.url, model)...).Await(ready, 3)
	s.Stop()
	_, port, _ := net.SplitHostPort(strings.TrimPrefix(s.url, "nats://"))
	serve(t, port, "")
	if r := p.Result(0); rig.Holds(t, r, rig.Model30) != 0 || r.Iterations != 1226 {
		t.Error(p)
	}
}

func rank(t *testing.T, url string, environment []string, args ...string) *rig.Process {
	t.Helper()
	return rig.Start(t,
		append(append(environment, filepath.Join(rig.Bin, "rank"), "--nats", url), append(args, brief...)...)...)
}

func TestRanksMeetThroughAClusterInAnyOrder(t *testing.T) {
	t.Parallel()
	first := serve(t, "-1", `cluster { name: c, listen: "127.0.0.1:-1" }`)
	second := serve(t, "-1", fmt.Sprintf(`cluster { name: c, listen: "127.0.0.1:-1", routes: ["nats://%s"] }`, first.route))
	var ranks []*rig.Process
	for r := 2; r >= 0; r-- {
		slurm := []string{fmt.Sprint("SLURM_PROCID=", r), "SLURM_NTASKS=3", "SLURM_JOB_ID=7", "SLURM_STEP_ID=0"}
		ranks = append(ranks, rank(t, []server{first, second}[r%2].url, slurm).Await("connected", 1))
	}
	rig.Holds(t, ranks[2].Result(0), rig.Model30)
	if ranks[0].Ends(0).Out.String()+ranks[1].Ends(0).Out.String() != "" {
		t.Error("a rank other than 0 has printed")
	}
}

func TestRanksThatDoNotFitAreNamed(t *testing.T) {
	t.Parallel()
	url := serve(t, "-1", "").url
	startRank := func(id string, r, size int, more ...string) *rig.Process {
		return rank(t, url, nil, append(more, "--job-id", id, "--rank", fmt.Sprint(r), "--size", fmt.Sprint(size))...)
	}
	for _, p := range []*rig.Process{
		startRank("missing", 1, 3).Await("connected", 1), startRank("missing", 0, 3, "--wait", "2s"),
	} {
		p.Ends(1, "rank 2 is missing")
	}
	for _, p := range []*rig.Process{
		startRank("twice", 1, 3).Await("connected", 1),
		startRank("twice", 1, 3).Await("connected", 1), startRank("twice", 0, 3),
	} {
		p.Ends(1, "rank 1 was started twice")
	}
	for _, p := range []*rig.Process{startRank("other", 0, 2), startRank("other", 1, 2, "--set", "boundary.all=2")} {
		p.Ends(2, "rank 1 has another job")
	}
}

func TestMpirun(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	command := []string{
		"OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1", need.Program(t, "mpirun"), "--oversubscribe", "-n", "3",
		filepath.Join(rig.Bin, "rank"), "--nats", serve(t, "-1", "").url,
		"--job-id", "mpi", "--json", "--out", dir, "--resume", model,
	}
	if rig.Start(t, append(command, "--set", "solver.max_iterations=1000")...).Code() == 0 {
		t.Error("a run that met its limit has succeeded")
	}
	if r := rig.Start(t, command...).Result(0); rig.Holds(t, r, rig.Model30) != 0 || r.Ranks != 3 || r.Iterations != 226 {
		t.Error(r.Text())
	}
}
