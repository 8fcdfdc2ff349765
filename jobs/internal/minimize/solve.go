package minimize

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/jobs/internal/checkpoint"
	"github.com/pincer/pincer/jobs/internal/result"
	"github.com/pincer/pincer/jobs/internal/session"
	"github.com/pincer/pincer/jobs/internal/store"
	"github.com/pincer/pincer/jobs/report"
	"github.com/pincer/pincer/kernels/deal"
	"github.com/pincer/pincer/kernels/until"
)

// A finding is what a search has come to. Rank 0 broadcasts it.
type finding struct {
	Search     result.Search
	Stop       until.Stop
	Trouble    string // why a run that ended by itself has found no minimum
	BadStart   bool
	Iterations int
}

// An ending is a finished search.
type ending struct {
	task    *task
	session *session.Session
	found   finding
	warning string // about the user's program
}

func (t *task) Solve(s *session.Session) (_ session.Ending, err error) {
	c := s.Comm()
	var log *valueLog
	if s.Saving() {
		if c.Rank() == 0 {
			log, err = openLog(s, t)
		}
		if err := session.Agree(c, err); err != nil {
			return nil, err
		}
	}
	if t.program != nil {
		s.BeforeWaiting(t.program.Err)
	}
	e := &ending{task: t, session: s}
	if c.Rank() == 0 {
		e.found, err = t.lead(s, log)
	} else {
		err = t.worker.Serve(s.Context(), c)
	}
	if t.program != nil && !errors.Is(err, comm.ErrRejoined) {
		e.warning, err = t.closeProgram(c, err)
	}
	if err == nil {
		err = session.Broadcast(c, &e.found)
	}
	return e, err
}

// closeProgram ends the user's program. Unless the search has failed, it gives all ranks any warning.
func (t *task) closeProgram(c comm.Comm, searchErr error) (string, error) {
	t.worker.Abandon()
	_ = t.program.Close() // its last answer has been taken
	if err := cmp.Or(searchErr, t.program.Err()); err != nil {
		return "", err
	}
	warning, err := comm.First(c, []byte(t.program.Warning()))
	return string(warning), err
}

// lead runs the method from its start. What is known already costs nothing. The log may be nil.
func (t *task) lead(s *session.Session, log *valueLog) (found finding, err error) {
	goal := s.Goal()
	s.History().Restart()
	s.History().CountEvaluations()
	dealer := &deal.Dealer{Goal: &goal, MaxEvaluations: t.maxEvaluations}
	if log != nil {
		dealer.Record, dealer.Recorded, dealer.Poll = log.record, log.recorded, log.release
	}
	if err := dealer.Open(s.Context(), s.Comm(), &t.worker); err != nil {
		return found, err
	}
	if t.job.Method == byHybrid {
		found = t.runHybrid(dealer)
	} else {
		found = t.runDirections(dealer)
	}
	search := &found.Search
	search.Names = t.labels
	search.Evaluations, search.Rounds = dealer.Evaluations, dealer.Rounds
	search.BadEvaluations, search.BadExample = dealer.Bad, dealer.Failure
	s.History().Add(search.Evaluations, float64(search.Value))
	err = dealer.Close()
	if log == nil {
		return found, err
	}
	if err != nil {
		_ = log.flush() // the first error says more
		return found, err
	}
	dropped, err := log.close()
	if dropped { // the search may have ended on a failure that the signal caused
		found.BadStart = false
		found.Stop = until.Interrupted
	}
	return found, err
}

func (e *ending) Conclude(r *result.Result, own *result.Rank) error {
	found := &e.found
	r.Search = &found.Search
	own.Share = e.task.worker.Count
	own.Iterations = found.Iterations
	if e.warning != "" {
		r.Warnings = append(r.Warnings, e.warning)
	}
	switch {
	case found.BadStart:
		r.Status = result.Failed
		r.Message = fmt.Sprintf("%s fails at the start point, so correct it or choose another: it %s",
			e.task.objectiveKey, found.Search.BadExample)
	case found.Stop != until.Met:
		r.Message = e.session.StoppedShort(r, found.Stop, " with the best point so far")
	case found.Trouble != "":
		r.Status, r.Message = result.Stalled, found.Trouble
	default:
		r.Status = result.Converged
	}
	return nil
}

func (e *ending) Save(r *result.Result, out *store.Output, page *report.Page) error {
	if out != nil {
		out.Seal(checkpoint.State{}) // it has no payload, but ties the log to this problem
	}
	if page != nil {
		e.task.describe(page, r)
	}
	return nil
}
