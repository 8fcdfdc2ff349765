package fleet

import (
	"fmt"
	"net"
	"net/netip"
	"time"

	"github.com/pincer/pincer/cmd/launch/internal/wire"
)

// checkRoutes counts a beat for each rank that is on another server than rank 0, and
// has never heard from there. A route that has worked and is down costs only time.
func (f *fleet) checkRoutes() {
	root := f.ranks[0].route
	for rank := range f.ranks {
		s := &f.ranks[rank]
		if root.Server == "" || s.route.Server == "" || s.route.Server == root.Server || s.route.Heard == root.Server {
			s.unrouted = 0
			continue
		}
		s.unrouted++
		if s.unrouted > wire.Beats {
			f.fail(fmt.Errorf("rank 0 is on the NATS server %s and rank %d on another, at %s, and no message has passed between "+
				"them for %v; join the servers in a cluster, or give --nats one server that all hosts reach",
				root.Address, rank, s.route.Address, time.Duration(f.Pulse)))
			return
		}
	}
}

// reachingAdvice says what to do about a host whose ranks cannot reach the launcher's server.
func (f *fleet) reachingAdvice(h *host) string {
	if f.Advertise == "" && !isOwnAddress(h.launcher) {
		return "; the host sees ssh come from there and not from this machine, as behind a ProxyJump, " +
			"so name an address of this machine that it can reach with --advertise, or give a server with --nats"
	}
	return "; let the host connect to this machine, name the address for that with --advertise, or give a server with --nats"
}

// isOwnAddress also holds for a name, and whenever it cannot tell.
func isOwnAddress(address string) bool {
	parsed, parseErr := netip.ParseAddr(address)
	own, err := net.InterfaceAddrs()
	if parseErr != nil || err != nil {
		return true
	}
	for _, a := range own {
		if network, ok := a.(*net.IPNet); ok && network.IP.Equal(parsed.AsSlice()) {
			return true
		}
	}
	return false
}
