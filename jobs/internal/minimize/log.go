package minimize

import (
	"io"
	"math"
	"time"

	"github.com/pincer/pincer/jobs/internal/minimize/ledger"
	"github.com/pincer/pincer/jobs/internal/minimize/program"
	"github.com/pincer/pincer/jobs/internal/session"
	"github.com/pincer/pincer/jobs/internal/spec"
	"github.com/pincer/pincer/jobs/internal/store"
	"github.com/pincer/pincer/kernels/deal"
)

// cheapFlush is how often the values of a formula are written. That of a program is written at once.
const cheapFlush = 200 * time.Millisecond

// A valueLog is rank 0's end of the log of a minimiser's values.
//
// A program that a scheduler's signal reaches may fail in any way, and before the run
// hears of the signal. So its failures are held back for that long, and a signal drops them.
type valueLog struct {
	session  *session.Session
	task     *task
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
func openLog(s *session.Session, t *task) (*valueLog, error) {
	l := &valueLog{
		session: s, task: t, recorded: map[deal.Key]bool{}, start: deal.KeyOf(t.start),
		pending: []byte(ledger.Opening), flushed: s.Comm().Now(),
	}
	file := io.NewSectionReader(s.Output().File(store.LogFile), 0, math.MaxInt64)
	err := ledger.Read(file, func(key deal.Key, v deal.Value) {
		if !program.CutShort(v.Failure) {
			t.worker.Learn(key, v)
			l.recorded[key] = true
		}
	})
	if err != nil {
		return nil, &spec.Fault{Place: store.LogFile, Message: err.Error()}
	}
	return l, nil
}

func (l *valueLog) record(key deal.Key, x []float64, v deal.Value) error {
	now := l.session.Comm().Now()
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
	if l.task.worker.Dear || now-l.flushed > cheapFlush || len(l.pending) > store.Chunk {
		return l.flush()
	}
	return nil
}

// release writes the failures that no signal has followed.
func (l *valueLog) release() error {
	if len(l.held) == 0 || l.held[0].due > l.session.Comm().Now() || l.session.Interrupted() {
		return nil
	}
	for len(l.held) > 0 && l.held[0].due <= l.session.Comm().Now() {
		l.pending = append(l.pending, l.held[0].line...)
		l.held = l.held[1:]
	}
	return l.flush()
}

// close waits until each failure is either written or dropped, and reports whether any was dropped.
func (l *valueLog) close() (dropped bool, err error) {
	const poll = 10 * time.Millisecond
	for len(l.held) > 0 && !l.session.Interrupted() {
		if err := l.session.Comm().Wait(poll); err != nil {
			return false, err
		}
		if err := l.release(); err != nil {
			return false, err
		}
	}
	return len(l.held) > 0, l.flush()
}

func (l *valueLog) flush() error {
	err := l.session.Output().Append(l.pending)
	l.pending, l.flushed = l.pending[:0], l.session.Comm().Now()
	return err
}
