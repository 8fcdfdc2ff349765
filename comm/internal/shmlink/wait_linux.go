package shmlink

import (
	"time"

	"golang.org/x/sys/unix"

	"github.com/pincer/pincer/comm/internal/frame"
)

// A wait goes through these stages, each slower to end than the one before:
//
//	spin    read the rings in a loop            only with a core to itself
//	yield   offer the core to other threads     with a core for a while, and without one a few times
//	nap     sleep in epoll until a bell rings   only without a core
//	sleep   in Go's poller, until a bell rings or the outer link has a packet
//
// Only the last sees the outer link at once, since Go reads that on the same thread.
// So a rank that gets data from there leaves out yielding and napping.
//
// The times were set with `make bench BENCH=transport`. To wake a sleeping core of a
// virtual machine takes some 20 µs, and a switch between two threads 2 µs.
const (
	longestSpin       = 10 * time.Microsecond
	longestYielding   = 2 * time.Millisecond
	mostCrowdedYields = 16
	napMilliseconds   = 1
	// outerLull is how many waits after the last data on the outer link count as waits for more.
	outerLull = 64
)

type waiter struct {
	ownCore    bool
	outerWaits int // how many are left of outerLull
	contention contention
}

// SetSpinning says whether the rank has a core to itself. At first it has not.
func (w *waiter) SetSpinning(ownCore bool) { w.ownCore = ownCore }

func (w *waiter) noteOuterTraffic(packet []byte) {
	if frame.IsData(packet) {
		w.outerWaits = outerLull
	}
}

// wait returns when a ring may be ready, or with a packet of the outer link, or at the limit.
func (l *Link) wait(limit time.Duration) ([]byte, error) {
	local := l.outerWaits == 0
	l.outerWaits = max(l.outerWaits-1, 0)
	if l.ownCore && l.spinOnce() {
		return nil, nil
	}
	began := l.Now()
	if !l.contention.holds(began) {
		if l.ownCore && l.spin(began+min(limit, longestSpin)) || local && l.yield(began, limit) {
			return nil, nil
		}
	}
	limit -= l.Now() - began
	if limit <= 0 {
		return nil, nil
	}
	return l.sleep(limit, local && !l.ownCore)
}

// spinOnce looks at the rings for about as long as a packet takes between two cores.
func (l *Link) spinOnce() (ready bool) {
	const looks = 128
	for range looks {
		if l.ready() {
			return true
		}
	}
	return false
}

func (l *Link) spin(until time.Duration) (ready bool) {
	for l.Now() < until {
		if l.spinOnce() {
			return true
		}
	}
	return false
}

// yield reports whether the wait is over.
func (l *Link) yield(began, limit time.Duration) bool {
	if l.ownCore {
		l.claimCore()
	}
	for yields, now := 0, began; now-began < min(limit, longestYielding); yields++ {
		if !l.ownCore && yields == mostCrowdedYields {
			break
		}
		_, _, _ = unix.RawSyscall(unix.SYS_SCHED_YIELD, 0, 0, 0)
		before := now
		now = l.Now()
		l.contention.note(before, now)
		if l.ready() || l.ownCore && l.serve(0) {
			return true
		}
		if l.contention.holds(now) {
			break
		}
	}
	return false
}

func (l *Link) sleep(limit time.Duration, nap bool) ([]byte, error) {
	l.setAsleep(true)
	defer l.setAsleep(false)
	if l.ownCore {
		defer l.claimCore()
	}
	milliseconds := 0
	if nap {
		milliseconds = napMilliseconds
	}
	if l.ready() || l.serve(milliseconds) {
		return nil, nil
	}
	return l.ReceiveUnless(limit-time.Duration(milliseconds)*time.Millisecond, l.port.stirred)
}

func (l *Link) setAsleep(asleep bool) {
	for _, c := range l.incoming {
		c.asleep.Store(asleep)
	}
}

// A contention notices that the core has long work to do besides, such as another job's. A
// thread that yields to that loses a whole time slice, while one that sleeps is woken at once.
// So the rank then neither spins nor yields, for a pause that grows while this goes on.
type contention struct {
	until, pause time.Duration
}

const (
	longYield    = time.Millisecond // a time slice is longer
	pauseGrowth  = 4
	longestPause = 256 * time.Millisecond
)

func (c *contention) holds(now time.Duration) bool { return now < c.until }

// note takes the times before and after a yield.
func (c *contention) note(before, after time.Duration) {
	if after-before < longYield {
		return
	}
	if before-c.until > c.pause+longYield { // the core was free for longer than the last pause
		c.pause = 0
	}
	c.pause = min(max(pauseGrowth*c.pause, after-before), longestPause)
	c.until = after + c.pause
}
