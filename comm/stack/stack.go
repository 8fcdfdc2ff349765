package stack

import (
	"context"
	"runtime"
	"time"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/comm/hinder"
	"github.com/pincer/pincer/comm/natslink"
)

// Config says who a rank is, where it meets the others, and which layers it gets.
type Config struct {
	comm.Options
	NATS natslink.Config
	// CollectGarbage runs the garbage collector whenever a few MiB of packets have arrived.
	// That is cheap for a heap of numbers, and may be slow for one that is full of pointers.
	CollectGarbage bool
	// For experiments: a factor on the computing time of some ranks, and a delay for every packet.
	Slow  map[int]float64
	Delay time.Duration
}

// Connect returns a rank's world, and the connection below it, which the caller closes.
// The connection fails once the context ends.
func Connect(ctx context.Context, config Config) (*comm.World, *natslink.Link, error) {
	connection, err := natslink.Connect(ctx, config.NATS, config.Rank, config.Size)
	if err != nil {
		return nil, nil, err
	}
	var link comm.Link = connection
	if config.CollectGarbage {
		link = &collector{Link: link}
	}
	link = hinder.Delay(link, config.Rank, config.Delay)
	link = hinder.Slow(link, config.Slow[config.Rank])
	return comm.NewWorld(link, config.Options), connection, nil
}

// A collector is a link that collects the garbage that packets leave. By itself, Go
// would wait until there is as much of that as of the rank's arrays, and so put every
// packet on fresh pages, which cost more than carrying it.
type collector struct {
	comm.Link
	garbage int // bytes received since the last collection
}

func (c *collector) Receive(limit time.Duration) ([]byte, error) {
	const mostGarbage = 4 << 20
	packet, err := c.Link.Receive(limit)
	c.garbage += len(packet)
	if c.garbage > mostGarbage {
		c.garbage = 0
		runtime.GC()
	}
	return packet, err
}
