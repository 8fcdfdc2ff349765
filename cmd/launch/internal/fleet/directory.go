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

// warnOfDetour says, once for each host, that its server is out of another's reach.
func (f *fleet) warnOfDetour(from *host, detour natslink.Detour) {
	to := f.hosts[detour.Host]
	if to.detoured || !to.alive() {
		return
	}
	to.detoured = true
	f.log.Warn("one host cannot connect to the NATS server of another, so their data take the launcher's, which is slower; "+
		"let the hosts open TCP connections to each other",
		zap.String("from", from.Name), zap.String("to", to.Name), zap.String("why", detour.Reason))
}
