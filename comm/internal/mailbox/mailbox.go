package mailbox

import (
	"context"
	"time"
)

// A Mailbox is the receiving half of a Link in real time: it waits on a channel.
type Mailbox[T any] struct {
	ctx   context.Context
	items <-chan T
	timer *time.Timer
	born  time.Time
}

// New returns a mailbox that fails once the context ends.
func New[T any](ctx context.Context, items <-chan T) *Mailbox[T] {
	return &Mailbox[T]{ctx: ctx, items: items, timer: time.NewTimer(time.Hour), born: time.Now()}
}

// Next returns the next item, or the zero value if none comes within the limit.
func (m *Mailbox[T]) Next(limit time.Duration) (item T, err error) { return m.NextUnless(limit, nil) }

// Pending reports whether an item waits.
func (m *Mailbox[T]) Pending() bool { return len(m.items) > 0 }

// NextUnless is like Next, but also returns once it has taken a value from the channel.
func (m *Mailbox[T]) NextUnless(limit time.Duration, woken <-chan struct{}) (item T, err error) {
	if len(m.items) > 0 {
		return <-m.items, nil
	}
	if limit > 0 {
		m.timer.Reset(limit)
		select {
		case item = <-m.items:
		case <-m.timer.C:
		case <-woken:
		case <-m.ctx.Done():
		}
	}
	if m.ctx.Err() != nil {
		return item, context.Cause(m.ctx)
	}
	return item, nil
}

// Now returns the age of the mailbox.
func (m *Mailbox[T]) Now() time.Duration { return time.Since(m.born) }
