package agent

import (
	"net/netip"
	"os"
	"runtime"
	"strings"

	"github.com/pincer/pincer/cmd/launch/internal/wire"
	"github.com/pincer/pincer/comm/broker"
)

// sshAddresses returns the launcher's address and this host's, as sshd gives them, or empty texts.
func sshAddresses() (launcher, own string) {
	// CLIENT-ADDRESS CLIENT-PORT SERVER-ADDRESS SERVER-PORT
	words := append(strings.Fields(os.Getenv("SSH_CONNECTION")), "", "", "")
	return words[0], words[2]
}

// serveHost starts this host's NATS server, and puts it in the hello. The other hosts are to
// reach it at the address that ssh has come to. There is none where that is on the
// loopback interface: then this is the launcher's machine, or lies behind a tunnel.
func serveHost(hello *wire.Hello) (stop func()) {
	_, address := sshAddresses()
	if parsed, err := netip.ParseAddr(address); err != nil {
		address, _ = os.Hostname() // if that does not serve, the ranks say so
	} else if parsed.IsLoopback() {
		return func() {}
	}
	// Idle threads of the server would spin on the processors of the ranks.
	runtime.GOMAXPROCS(max(runtime.NumCPU()/wire.RanksPerServerThread, 1))
	server, err := broker.Start(true)
	if err != nil {
		hello.ServerFailure = err.Error()
		return func() {}
	}
	hello.Server = server.Config(address, "")
	return server.Stop
}
