package e2e

import (
	"fmt"
	"os"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/pincer/pincer/jobs/pincer"
	"github.com/pincer/pincer/test/rig"
)

func TestAnAccountsLimitOnMessagesIsKept(t *testing.T) {
	t.Parallel()
	limited := func(bytes int) string {
		s := serve(t,
			"-1", fmt.Sprintf("accounts { A { users: [{user: me, password: pw}], limits { max_payload: %d } } }", bytes))
		return strings.Replace(s.url, "//", "//me:pw@", 1)
	}
	url := limited(200)
	rig.Holds(t, launch(t, append(brief, "-n", "4", "--nats", url)...).Result(0), rig.Model30)
	launch(t, "--nats", limited(64), model).Ends(1, "that of the account, is 64; raise it")

	var ranks sync.WaitGroup
	for rank := range 2 {
		ranks.Go(func() {
			world := must(pincer.Join(url, "api", rank, 2))
			if _, err := pincer.Enclose(t.Context(), []int{30, 30}, "u + u^2", "1", pincer.On(world)); err != nil {
				t.Error(err)
			}
		})
	}
	ranks.Wait()
}

func TestServersMustBeClustered(t *testing.T) {
	t.Parallel()
	const small = "max_connections: 2\n" // so three ranks need both
	on := func(a, b server) *rig.Process {
		return launch(t, "-n", "3", "--nats", a.url+","+b.url, "--silence", "2s",
			"--delay", "50ms", "--set", "solver.max_seconds=4", model)
	}
	a, b := serve(t, "-1", small), serve(t, "-1", small)
	apart := on(a, b)
	first := serve(t, "-1", small+`cluster { name: c, listen: "127.0.0.1:-1" }`)
	second := serve(t,
		"-1", small+fmt.Sprintf(`cluster { name: c, listen: "127.0.0.1:-1", routes: ["nats://%s"] }`, first.route))
	second.Await("Route connection created", 1)
	on(first, second).Ends(4, "solver.max_seconds")
	apart.Ends(1, strings.TrimPrefix(a.url, "nats://"), strings.TrimPrefix(b.url, "nats://"), "join the servers in a cluster")
}

func TestARevokedTokenIsNamed(t *testing.T) {
	t.Parallel()
	s := serve(t, "-1", "authorization { token: "+secret+" }")
	url := strings.Replace(s.url, "//", "//"+secret+"@", 1)
	runs := []*rig.Process{
		endless(t, "--nats", url),
		rig.Start(t, rankCommand(url, 0, 2, model, "-v")...).Await("connected", 1),
	}
	config := s.Args[len(s.Args)-1]
	if err := os.WriteFile(config, []byte("authorization { token: another }\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	_ = s.Process.Process.Signal(syscall.SIGHUP)
	for _, p := range runs {
		p.Ends(1, "no longer accepts the credentials", "revoked")
		if text := p.Out.String() + p.Err.String(); strings.Contains(text, "is gone") || strings.Contains(text, secret) {
			t.Error(p)
		}
	}
}
