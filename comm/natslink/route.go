package natslink

import "github.com/nats-io/nats.go"

// Servers that are not clustered each accept their ranks, and drop all packets for the
// others without a word. Silence does not tell that from a rank that is busy. So
// rank 0 publishes the id of its server, from a goroutine that does not compute.

// A Route says where a rank is connected, and whether rank 0's messages get there.
type Route struct {
	Server, Address string // its id and its address; empty while there is no connection
	// Heard is the id of rank 0's server, if a message from there has come through Server.
	Heard string
}

func (l *Link) beacon() string { return l.prefix + ".beacon" }

// WatchRoute makes Route tell what the rank has heard.
func (l *Link) WatchRoute() error {
	_, err := l.conn.Subscribe(l.beacon(), func(message *nats.Msg) {
		l.heard.Store(&Route{Server: l.conn.ConnectedServerId(), Heard: string(message.Data)})
	})
	return err
}

// Announce is for rank 0 to call now and then. Any goroutine may.
func (l *Link) Announce() {
	_ = l.conn.Publish(l.beacon(), []byte(l.conn.ConnectedServerId())) // the next may get through
}

// Route returns the present route. Any goroutine may call it.
func (l *Link) Route() Route {
	route := Route{Server: l.conn.ConnectedServerId(), Address: l.conn.ConnectedAddr()}
	if last := l.heard.Load(); last != nil && last.Server == route.Server {
		route.Heard = last.Heard
	}
	return route
}
