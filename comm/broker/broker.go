// Package broker runs a NATS server inside the process, for the ranks of one job.
package broker

import (
	"crypto/rand"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/pincer/pincer/comm/natslink"
)

// A Broker listens on a free port of the loopback interface, and admits only
// those who know its random token.
type Broker struct {
	server *server.Server
	token  string
}

// Start returns a broker that accepts connections.
func Start() (*Broker, error) {
	token := rand.Text()
	s, err := server.NewServer(&server.Options{
		Host: "127.0.0.1", Port: server.RANDOM_PORT, Authorization: token,
		AuthTimeout: 30, NoLog: true, NoSigs: true, NoSystemAccount: true,
	})
	if err != nil {
		return nil, fmt.Errorf("cannot start the NATS server: %w", err)
	}
	s.Start()
	// The server's own ReadyForConnections looks only every 25 ms.
	for began := time.Now(); s.Addr() == nil; time.Sleep(100 * time.Microsecond) {
		if time.Since(began) > 10*time.Second {
			s.Shutdown()
			return nil, errors.New("the NATS server cannot listen on 127.0.0.1; give another with --nats")
		}
	}
	return &Broker{s, token}, nil
}

// Config returns what a rank of the job needs to connect.
func (b *Broker) Config(jobID string) natslink.Config {
	return natslink.Config{URL: b.server.ClientURL(), Token: b.token, JobID: jobID}
}

// Stop closes all connections.
func (b *Broker) Stop() { b.server.Shutdown() }
