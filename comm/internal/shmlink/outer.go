package shmlink

import (
	"time"

	"github.com/pincer/pincer/comm"
)

// An Outer link reaches every rank.
type Outer interface {
	comm.Link
	// Pending reports whether a packet waits to be received.
	Pending() bool
	// ReceiveUnless is like Receive, but also returns once it has taken a value from the channel.
	ReceiveUnless(limit time.Duration, woken <-chan struct{}) ([]byte, error)
}
