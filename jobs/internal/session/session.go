package session

import (
	"context"
	"time"

	"go.uber.org/zap"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/jobs/internal/checkpoint"
	"github.com/pincer/pincer/jobs/internal/result"
	"github.com/pincer/pincer/jobs/internal/store"
	"github.com/pincer/pincer/kernels/until"
)

// A Session is one rank's run of a job. Its exported methods are all that a task may use.
type Session struct {
	ctx     context.Context
	job     Job
	world   *timeline
	options Options

	// What rank 0 has told all when they last joined.
	saving          bool // it has a store
	checkpointEvery time.Duration
	resumed         *checkpoint.State

	history *History     // nil until all ranks have been ready once
	before  comm.Traffic // at that moment
}

// Comm returns the rank's world.
func (s *Session) Comm() comm.Comm { return s.world }

// Context returns that of the run.
func (s *Session) Context() context.Context { return s.ctx }

// History returns the record of the run's progress.
func (s *Session) History() *History { return s.history }

// RanksOnHost counts this rank and those that share its memory.
func (s *Session) RanksOnHost() int { return s.options.Neighbours + 1 }

// Interrupted reports whether this rank has been told to stop.
func (s *Session) Interrupted() bool { return s.options.Interrupted != nil && s.options.Interrupted() }

// Goal returns the job's goal for this attempt, with the time that is left.
func (s *Session) Goal() until.Goal {
	goal := s.job.Spec.Goal
	goal.Interrupted = s.options.Interrupted
	goal.Progress = s.history.Add
	if goal.MaxTime > 0 {
		goal.MaxTime = max(goal.MaxTime-s.history.elapsed(), 1)
	}
	return goal
}

// InsteadOfWaiting gives the rank work to do whenever it would wait, until that reports false. It may be nil.
func (s *Session) InsteadOfWaiting(work func() bool) { s.world.idle = work }

// BeforeWaiting makes each wait fail once check does.
func (s *Session) BeforeWaiting(check func() error) { s.world.check = check }

// Saving reports, on all ranks, whether rank 0 has a store.
func (s *Session) Saving() bool { return s.saving }

// Output returns a fresh one on rank 0, and nil on the others.
func (s *Session) Output() *store.Output {
	if s.world.Rank() > 0 {
		return nil
	}
	return store.NewOutput(s.options.Store)
}

var limitKeys = map[until.Stop]string{
	until.IterationLimit:  "solver.max_iterations",
	until.TimeLimit:       "solver.max_seconds",
	until.EvaluationLimit: "solver.max_evaluations",
}

// StoppedShort sets the status for a signal or a limit, and returns the message.
// reached goes on from it, as in " with the best point so far".
func (s *Session) StoppedShort(r *result.Result, stop until.Stop, reached string) string {
	cause, cure := SetStopped(r, stop), "raise that"
	switch {
	case s.saving:
		cure = "`launch resume` goes on from here"
	case stop == until.Interrupted:
		cure = "run it again, with --out to be able to resume it"
	}
	return cause + reached + "; " + cure
}

// SetStopped sets the status for a signal or a limit, and returns the words that say which it was.
func SetStopped(r *result.Result, stop until.Stop) string {
	if stop == until.Interrupted {
		r.Status = result.Interrupted
		return "stopped by a signal"
	}
	r.Status, r.Limit = result.Limit, limitKeys[stop]
	return "reached " + r.Limit
}

func (s *Session) log(message string, fields ...zap.Field) { s.options.Log.Info(message, fields...) }
