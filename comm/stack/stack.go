package stack

import (
	"context"
	"time"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/comm/hinder"
	"github.com/pincer/pincer/comm/internal/shmlink"
	"github.com/pincer/pincer/comm/natslink"
)

// Config says who a rank is, where it meets the others, and which layers it gets.
type Config struct {
	comm.Options
	NATS natslink.Config
	// Directory names the servers of the hosts, if they have their own.
	Directory natslink.Directory
	// OnlyNATS keeps all data out of shared memory.
	OnlyNATS bool
	// CollectGarbage runs the garbage collector whenever a few MiB of packets have arrived.
	// That is cheap for a heap of numbers, and may be slow for one that is full of pointers.
	CollectGarbage bool
	// For experiments: a factor on the computing time of some ranks, and a delay for every packet.
	Slow  map[int]float64
	Delay time.Duration
}

// A Connection is what lies below a world. Only the world's goroutine may call the methods declared here.
type Connection struct {
	*natslink.Link
	memory *shmlink.Link // nil if it is not wanted, or cannot be had
}

// Connect returns a rank's world, and the connection below it, which the caller closes.
// The connection fails once the context ends.
func Connect(ctx context.Context, config Config) (*comm.World, *Connection, error) {
	server, err := natslink.Connect(ctx, config.NATS, config.Rank, config.Size)
	if err != nil {
		return nil, nil, err
	}
	server.Follow(config.Directory)
	c := &Connection{Link: server}
	nats := &outer{Link: server, collects: config.CollectGarbage}
	var link comm.Link = nats
	if !config.OnlyNATS {
		if memory, err := shmlink.New(nats, config.Options); err == nil { // or else NATS carries all
			c.memory, link = memory, memory
		}
	}
	link = hinder.Delay(link, config.Rank, config.Delay)
	link = hinder.Slow(link, config.Slow[config.Rank])
	return comm.NewWorld(link, config.Options), c, nil
}

// Reach reports whether this rank's data for some rank go through shared memory, and whether those for some take NATS.
func (c *Connection) Reach() (shared, nats bool) {
	if c.memory == nil {
		return false, true
	}
	return c.memory.Reach()
}

// SetSpinning says whether the rank has a core to itself, and so may spin briefly before it sleeps.
func (c *Connection) SetSpinning(ownCore bool) {
	if c.memory != nil {
		c.memory.SetSpinning(ownCore)
	}
}

// Close ends the connection, once the server has what was sent.
func (c *Connection) Close() {
	if c.memory != nil {
		c.memory.Close()
	}
	c.Link.Close()
}
