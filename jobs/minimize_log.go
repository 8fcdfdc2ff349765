package jobs

import (
	"io"
	"math"
	"time"

	"github.com/pincer/pincer/jobs/internal/ledger"
	"github.com/pincer/pincer/jobs/internal/program"
	"github.com/pincer/pincer/kernels/deal"
)

// cheapFlush is how often the values of a formula are written. A dear value is written at once.
const cheapFlush = 200 * time.Millisecond

// A valueLog is rank 0's end of the log of a minimiser's values.
//
// A program that a scheduler's signal reaches may fail in any way, and before the run
// hears of the signal. So its failures are held back for that long, and a signal drops them.
type valueLog struct {
	session  *session
	task     *minimisation
	recorded map[deal.Key]bool
	start    deal.Key

	pending []byte
	flushed time.Duration
	held    []heldFailure // oldest first
}

type heldFailure struct {
	line []byte
	due  time.Duration
}

// openLog gives the task's worker the values of earlier runs.
func openLog(s *session, m *minimisation) (*valueLog, error) {
	l := &valueLog{
		session: s, task: m, recorded: map[deal.Key]bool{}, start: deal.KeyOf(m.start),
		pending: []byte(ledger.Opening), flushed: s.Now(),
	}
	err := ledger.Read(io.NewSectionReader(storedFile{s.output(), logFile}, 0, math.MaxInt64), func(key deal.Key, v deal.Value) {
		if !program.CutShort(v.Failure) {
			m.worker.Learn(key, v)
			l.recorded[key] = true
		}
	})
	if err != nil {
		return nil, &Fault{Place: logFile, Message: err.Error()}
	}
	return l, nil
}

func (l *valueLog) record(key deal.Key, x []float64, v deal.Value) error {
	now := l.session.Now()
	if v.Failure != "" && l.task.program != nil {
		held := heldFailure{due: now + program.SignalLag}
		if key != l.start { // there the user will mend the program, and try again
			held.line = ledger.Append(nil, key, x, v)
		}
		l.held = append(l.held, held)
		return nil
	}
	if v.Failure != "" && key == l.start {
		return nil
	}
	l.pending = ledger.Append(l.pending, key, x, v)
	if l.task.worker.Dear || now-l.flushed > cheapFlush || len(l.pending) > storeChunk {
		return l.flush()
	}
	return nil
}

// release writes the failures that no signal has followed.
func (l *valueLog) release() error {
	if len(l.held) == 0 || l.held[0].due > l.session.Now() || l.session.interrupted() {
		return nil
	}
	for len(l.held) > 0 && l.held[0].due <= l.session.Now() {
		l.pending = append(l.pending, l.held[0].line...)
		l.held = l.held[1:]
	}
	return l.flush()
}

// close waits until each failure is either written or dropped, and reports whether any was dropped.
func (l *valueLog) close() (dropped bool, err error) {
	const poll = 10 * time.Millisecond
	for len(l.held) > 0 && !l.session.interrupted() {
		if err := l.session.Wait(poll); err != nil {
			return false, err
		}
		if err := l.release(); err != nil {
			return false, err
		}
	}
	return len(l.held) > 0, l.flush()
}

func (l *valueLog) flush() error {
	_, err := l.session.Store(Request{Op: opAppend, Data: l.pending})
	l.pending, l.flushed = l.pending[:0], l.session.Now()
	return err
}
