package locallink

import (
	"bytes"
	"context"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/comm/internal/mailbox"
)

// Faults say what happens to packets. The zero value is a perfect network.
type Faults struct {
	Lose, Repeat, Reorder float64 // the chance of each, for every packet
	MaxPacket             int     // 1 MiB if zero
	Seed                  uint64
}

// A Network joins some ranks.
type Network struct {
	faults Faults
	queues []chan []byte
}

// New returns a network for size ranks.
func New(size int, faults Faults) *Network {
	if faults.MaxPacket == 0 {
		faults.MaxPacket = 1 << 20
	}
	n := &Network{faults: faults, queues: make([]chan []byte, size)}
	for rank := range n.queues {
		n.queues[rank] = make(chan []byte, 1024*min(size-1, 4))
	}
	return n
}

// Link returns the link of a rank, which fails once the context ends.
func (n *Network) Link(ctx context.Context, rank int) comm.Link {
	return &link{
		Mailbox: mailbox.New(ctx, n.queues[rank]), network: n,
		chance: rand.New(rand.NewPCG(n.faults.Seed, uint64(rank))), held: map[int][]byte{},
	}
}

// Alone returns a world of one rank.
func Alone() comm.Comm {
	return comm.NewWorld(New(1, Faults{}).Link(context.Background(), 0), comm.Options{Size: 1})
}

// Run runs a program on every rank. The first rank to fail ends the others, and
// its error is returned.
func (n *Network) Run(ctx context.Context, program func(*comm.World) error) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	var ranks sync.WaitGroup
	for rank := range n.queues {
		ranks.Go(func() {
			world := comm.NewWorld(n.Link(ctx, rank), comm.Options{Rank: rank, Size: len(n.queues)})
			err := program(world)
			if err == nil {
				err = world.Close()
			}
			if err != nil {
				cancel(err)
			}
		})
	}
	ranks.Wait()
	return context.Cause(ctx)
}

type link struct {
	*mailbox.Mailbox[[]byte]
	network *Network
	chance  *rand.Rand
	held    map[int][]byte // by receiver, a packet that waits to be overtaken
}

func (l *link) Send(to int, packet []byte) error {
	happens := func(chance float64) bool { return chance > 0 && l.chance.Float64() < chance }
	overtaken := l.held[to]
	switch faults := l.network.faults; {
	case happens(faults.Lose):
		return nil
	case overtaken == nil && happens(faults.Reorder):
		l.held[to] = bytes.Clone(packet)
		return nil
	case happens(faults.Repeat):
		l.deliver(to, packet)
	}
	l.deliver(to, packet)
	if overtaken != nil {
		delete(l.held, to)
		l.deliver(to, overtaken)
	}
	return nil
}

func (l *link) deliver(to int, packet []byte) {
	select {
	case l.network.queues[to] <- bytes.Clone(packet):
	default: // a full queue loses packets, as a broker would
	}
}

func (l *link) Receive(limit time.Duration) ([]byte, error) { return l.Next(limit) }

func (l *link) MaxPacket() int { return l.network.faults.MaxPacket }
