package fleet

import (
	"slices"

	"go.uber.org/zap"

	"github.com/pincer/pincer/cmd/launch/internal/wire"
	"github.com/pincer/pincer/comm/natslink"
)

// directory says where the ranks are, and which hosts have a NATS server. That of this machine is the main one.
func (f *fleet) directory() natslink.Directory {
	if !f.public {
		return natslink.Directory{}
	}
	d := natslink.Directory{Servers: make([]natslink.Config, len(f.hosts)), HostOf: make([]int, len(f.ranks))}
	for i, h := range f.hosts {
		if h.remote != nil {
			d.Servers[i] = h.remote.Server
		}
	}
	for rank, s := range f.ranks {
		d.HostOf[rank] = natslink.NoHost
		if s.host != nil {
			d.HostOf[rank] = slices.Index(f.hosts, s.host)
		}
	}
	return d
}

// announceMoves tells all ranks where the others are now.
func (f *fleet) announceMoves() {
	directory := f.directory()
	for _, s := range f.ranks {
		if s.host != nil {
			s.host.send(wire.Order{Incarnation: s.incarnation, Directory: &directory})
		}
	}
}

// onDetour says, once for each host, that its server is out of some rank's reach.
func (f *fleet) onDetour(from *host, detour natslink.Detour) {
	to := f.hosts[detour.Host]
	// A rank that cannot listen at its own host's server would never get what others send there.
	if from == to && to.remote != nil && to.remote.Server.URL != "" {
		to.remote.Server = natslink.Config{}
		f.announceMoves()
	}
	if to.detoured || !to.alive() {
		return
	}
	to.detoured = true
	f.log.Warn("a rank cannot connect to the NATS server of a host, so its data take the launcher's, which is slower; "+
		"let the hosts open TCP connections to each other",
		zap.String("from", from.Name), zap.String("to", to.Name), zap.String("why", detour.Reason))
}
