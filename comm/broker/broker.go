package broker

import (
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/pincer/pincer/comm/natslink"
)

// startPatience is how long the server may take to accept connections.
const startPatience = 10 * time.Second

// A Broker listens on a free port, and admits only those who know its random token.
type Broker struct {
	server *server.Server
	access natslink.Config
}

// Start returns a broker that accepts connections on the loopback interface. A
// public one accepts them on all, and only with TLS.
func Start(public bool) (*Broker, error) {
	access := natslink.Config{Token: rand.Text()}
	options := &server.Options{
		Host: "127.0.0.1", Port: server.RANDOM_PORT, Authorization: access.Token,
		AuthTimeout: 30, NoLog: true, NoSigs: true, NoSystemAccount: true,
	}
	var err error
	if public {
		options.Host, options.TLSTimeout, access.ServerName = "0.0.0.0", 30, serverName
		if options.TLSConfig, access.CA, err = selfSigned(); err != nil {
			return nil, err
		}
	}
	s, err := server.NewServer(options)
	if err != nil {
		return nil, fmt.Errorf("cannot start the NATS server: %w", err)
	}
	s.Start()
	// The server's own ReadyForConnections looks only every 25 ms.
	for began := time.Now(); s.Addr() == nil; time.Sleep(100 * time.Microsecond) {
		if time.Since(began) > startPatience {
			s.Shutdown()
			return nil, errors.New("the NATS server cannot listen on a port; give another with --nats")
		}
	}
	return &Broker{s, access}, nil
}

// Config returns what a rank of the job needs, which knows this machine by the
// given name or address.
func (b *Broker) Config(host, jobID string) natslink.Config {
	config := b.access
	_, port, _ := net.SplitHostPort(b.server.Addr().String()) // a listener's address has one
	config.URL, config.JobID = "nats://"+net.JoinHostPort(host, port), jobID
	return config
}

// Stop closes all connections.
func (b *Broker) Stop() { b.server.Shutdown() }
