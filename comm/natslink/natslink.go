package natslink

import (
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/pincer/pincer/comm/internal/mailbox"
)

// A Link is one rank's connection. It implements comm.Link.
type Link struct {
	*mailbox.Mailbox[*nats.Msg]
	ctx       context.Context // ends when the link is closed
	end       context.CancelCauseFunc
	rank      int
	arrivals  chan *nats.Msg
	paths     paths
	conn      *nats.Conn // to the main server
	prefix    string     // of the job's subjects
	subjects  []string
	maxPacket int
	heard     atomic.Pointer[Route] // at the last beacon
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
		nats.ClosedHandler(func(conn *nats.Conn) { fail(whyClosed(Redact(config.URL), conn.LastError())) }),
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
	l := &Link{
		Mailbox: mailbox.New(ctx, arrivals), ctx: ctx, end: fail, rank: rank, arrivals: arrivals, conn: conn,
		// In hexadecimal, the id cannot hold a dot, a space or a wildcard.
		prefix: "pincer." + hex.EncodeToString([]byte(config.JobID)),
	}
	l.paths.detours = make(chan Detour, size)
	for r := range size {
		l.subjects = append(l.subjects, fmt.Sprint(l.prefix, ".", r))
	}
	if _, err = conn.ChanSubscribe(l.subjects[rank], arrivals); err == nil {
		err = conn.Flush()
	}
	// The limit of an account or a user comes in a second INFO, after the PONG that
	// ends the handshake. It has been read once the PONG of Flush has.
	l.maxPacket = int(conn.MaxPayload())
	const leastPayload = 128
	if err == nil && l.maxPacket < leastPayload {
		err = fmt.Errorf("its max_payload, or that of the account, is %d; raise it to at least %d", l.maxPacket, leastPayload)
	}
	if err != nil {
		conn.Close()
		return nil, fmt.Errorf("cannot use the NATS server %s: %w", Redact(config.URL), err)
	}
	return l, nil
}

// whyClosed explains the end of a connection by its last error.
func whyClosed(url string, last error) error {
	refusals := []error{nats.ErrAuthorization, nats.ErrAuthExpired, nats.ErrAuthRevoked, nats.ErrAccountAuthExpired}
	switch {
	case slices.ContainsFunc(refusals, func(refusal error) bool { return errors.Is(last, refusal) }):
		return fmt.Errorf("the NATS server %s no longer accepts the credentials (%w): they were revoked or have expired; "+
			"give a valid token, password or .creds file, and resume the job", url, last)
	case last == nil || isAbsent(last):
		return fmt.Errorf("the NATS server %s is gone; start it again, and resume the job", url)
	}
	return fmt.Errorf("the NATS server %s has closed the connection (%w); see its log, and resume the job", url, last)
}

// isAbsent reports whether an error is that of a server which may yet come up.
func isAbsent(err error) bool {
	network, ok := errors.AsType[*net.OpError](err)
	unreachable := ok && network.Op != "remote error"
	return unreachable || errors.Is(err, nats.ErrNoServers) || errors.Is(err, io.EOF) || errors.Is(err, nats.ErrTimeout)
}

// Send publishes a packet. One that cannot go now counts as lost.
func (l *Link) Send(to int, packet []byte) error {
	if l.sendDirectly(to, packet) {
		return nil
	}
	if err := l.conn.Publish(l.subjects[to], packet); errors.Is(err, nats.ErrMaxPayload) {
		return fmt.Errorf("the NATS server's max_payload has fallen from %d to %d (%w); "+
			"give all servers of a cluster the same, and resume the job", l.maxPacket, l.conn.MaxPayload(), err)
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

// MaxPacket returns the limit on a message: the least of the server's, the account's and the user's.
func (l *Link) MaxPacket() int { return l.maxPacket }

// Close ends the connection, once the server has what was sent.
func (l *Link) Close() {
	_ = l.conn.FlushTimeout(time.Second) // what it cannot flush is lost, like any packet
	l.conn.Close()
	l.end(net.ErrClosed)
}
