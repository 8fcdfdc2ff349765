package natslink

import (
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"net"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/pincer/pincer/comm/internal/mailbox"
)

// A Link is one rank's connection. It implements comm.Link.
type Link struct {
	*mailbox.Mailbox[*nats.Msg]
	conn      *nats.Conn
	subjects  []string
	maxPacket int
}

// Connect joins a rank to its job. The link fails once the context ends.
func Connect(ctx context.Context, config Config, rank, size int) (*Link, error) {
	ctx, fail := context.WithCancelCause(ctx)
	options, err := config.options()
	if err != nil {
		fail(err)
		return nil, err
	}
	options = append(options,
		nats.Name(fmt.Sprint("pincer rank ", rank)),
		nats.Timeout(10*time.Second),
		nats.PingInterval(10*time.Second),
		nats.ReconnectWait(100*time.Millisecond),
		nats.ReconnectJitter(100*time.Millisecond, 100*time.Millisecond),
		nats.MaxReconnects(1000),
		nats.ReconnectBufSize(-1),
		// Write in the caller. The flusher might not run until a sweep is over.
		nats.WriteBufferSize(1),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) {
			if errors.Is(err, nats.ErrPermissionViolation) {
				fail(fmt.Errorf("the NATS user needs the subjects pincer.>: %w", err))
			}
		}),
		nats.ClosedHandler(func(*nats.Conn) { fail(fmt.Errorf("the NATS server %s is gone", Redact(config.URL))) }),
	)
	conn, err := nats.Connect(config.URL, options...)
	for began := time.Now(); isAbsent(err) && time.Since(began) < config.Patience && ctx.Err() == nil; {
		time.Sleep(100 * time.Millisecond)
		conn, err = nats.Connect(config.URL, options...)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot connect to the NATS server %s: %w", Redact(config.URL), withoutURL(err))
	}
	arrivals := make(chan *nats.Msg, 8192)
	l := &Link{Mailbox: mailbox.New(ctx, arrivals), conn: conn, maxPacket: int(conn.MaxPayload())}
	for r := range size {
		// In hexadecimal, the id cannot hold a dot, a space or a wildcard.
		l.subjects = append(l.subjects, fmt.Sprintf("pincer.%s.%d", hex.EncodeToString([]byte(config.JobID)), r))
	}
	const leastPayload = 128
	if l.maxPacket < leastPayload {
		err = fmt.Errorf("its max_payload is %d; raise it to at least %d", l.maxPacket, leastPayload)
	} else if _, err = conn.ChanSubscribe(l.subjects[rank], arrivals); err == nil {
		err = conn.Flush()
	}
	if err != nil {
		conn.Close()
		return nil, fmt.Errorf("cannot use the NATS server %s: %w", Redact(config.URL), err)
	}
	return l, nil
}

// isAbsent reports whether an error is that of a server which may yet come up.
func isAbsent(err error) bool {
	network, ok := errors.AsType[*net.OpError](err)
	return ok && network.Op != "remote error" || errors.Is(err, nats.ErrNoServers) || errors.Is(err, io.EOF) || errors.Is(err, nats.ErrTimeout)
}

// Send publishes a packet. One that cannot go now counts as lost.
func (l *Link) Send(to int, packet []byte) error {
	if err := l.conn.Publish(l.subjects[to], packet); errors.Is(err, nats.ErrMaxPayload) {
		return err
	}
	return nil
}

// Receive returns the next packet, or nil if none comes within the limit.
func (l *Link) Receive(limit time.Duration) ([]byte, error) {
	message, err := l.Next(limit)
	if message == nil {
		return nil, err
	}
	return message.Data, err
}

// MaxPacket returns the server's limit on a message.
func (l *Link) MaxPacket() int { return l.maxPacket }

// Close ends the connection, once the server has what was sent.
func (l *Link) Close() {
	_ = l.conn.FlushTimeout(time.Second) // what it cannot flush is lost, like any packet
	l.conn.Close()
}
