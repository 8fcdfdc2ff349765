package stack

import (
	"runtime"
	"time"

	"github.com/pincer/pincer/comm/natslink"
)

// outer is the link through NATS, as the one through shared memory needs it.
//
// It can also collect the garbage that packets leave. By itself, Go would wait until
// there is as much of that as of the rank's arrays, and so put every packet on
// fresh pages, which cost more than carrying it.
type outer struct {
	*natslink.Link
	collects bool
	garbage  int // bytes received since the last collection
}

func (o *outer) Receive(limit time.Duration) ([]byte, error) { return o.ReceiveUnless(limit, nil) }

func (o *outer) ReceiveUnless(limit time.Duration, woken <-chan struct{}) ([]byte, error) {
	const mostGarbage = 4 << 20
	message, err := o.NextUnless(limit, woken)
	if message == nil {
		return nil, err
	}
	o.garbage += len(message.Data)
	if o.collects && o.garbage > mostGarbage {
		o.garbage = 0
		runtime.GC()
	}
	return message.Data, err
}
