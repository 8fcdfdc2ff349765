package session

import (
	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/jobs/internal/machine"
	"github.com/pincer/pincer/jobs/internal/result"
)

// A Transport is what carries a rank's messages.
type Transport interface {
	// Reach reports whether its data for some rank go through shared memory, and whether those for some take NATS.
	Reach() (shared, nats bool)
	// SetSpinning says whether the rank has a core to itself.
	SetSpinning(ownCore bool)
}

// corePool is the same text in just the ranks that are bound to the same processors as this one.
func corePool(host machine.Limit) string {
	_, binding := machine.Cores()
	return "cores " + host.Pool + " " + binding
}

// allowSpinning tells the transport whether there is a core for each of the ranks that share this one's.
func (s *Session) allowSpinning(sharing int) {
	if s.options.Transport != nil {
		cores, _ := machine.Cores()
		s.options.Transport.SetSpinning(sharing <= cores)
	}
}

// nameTransport returns the result's word for what has carried the data of all ranks. They call it together.
func (s *Session) nameTransport() (string, error) {
	if s.options.Transport == nil {
		return "", nil
	}
	shared, nats := s.options.Transport.Reach()
	some := []float64{comm.Flag(shared), comm.Flag(nats)}
	err := comm.AllReduce(s.world, some, comm.Max)
	switch {
	case some[1] == 0:
		return result.SharedMemory, err
	case some[0] == 0:
		return result.NATS, err
	}
	return result.Mixed, err
}
