package enclose

import (
	"github.com/pincer/pincer/jobs/internal/enclose/field"
	"github.com/pincer/pincer/jobs/internal/result"
	"github.com/pincer/pincer/jobs/internal/session"
	"github.com/pincer/pincer/jobs/internal/spec"
	kernel "github.com/pincer/pincer/kernels/enclose"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/partition"
)

// A gridTask bounds the solution of a problem's finite system.
type gridTask struct {
	*problem
	method   kernel.Method
	settings kernel.Settings
	fields   map[string]*field.Field
	kept     kernel.Kept
}

func (t *gridTask) Memory(int) (float64, string) {
	return kernel.Memory(t.system, &t.settings), "grid.points"
}

func (t *gridTask) Listens() bool { return t.job.Mode == spec.BarrierFree }

func (t *gridTask) Check() error { return kernel.Check(t.system, t.settings.Start, t.loadFields) }

func (t *gridTask) Load(rank, size int) error {
	return t.loadFields(kernel.Layers(t.system, rank, size))
}

func (t *gridTask) loadFields(layers partition.Range) error {
	for name, f := range t.fields {
		if err := f.Load(layers); err != nil {
			return &grid.Fault{Key: "fields." + name, Message: err.Error()}
		}
	}
	return nil
}

// A gridEnding is what one rank has of the bounds.
type gridEnding struct {
	task    *gridTask
	session *session.Session
	outcome grid.Outcome
}

func (t *gridTask) Solve(s *session.Session) (_ session.Ending, err error) {
	settings := t.settings
	settings.Goal.Goal = s.Goal()
	settings.Kept = &t.kept
	settings.Ready = func() { s.InsteadOfWaiting(nil) }
	if every := s.CheckpointEvery(); every > 0 {
		settings.SaveEvery = every
		settings.Save = func(box kernel.Checkpoint) error { return t.saveCheckpoint(s, box) }
	}
	if s.Resumed() != nil {
		settings.From, err = t.restoreCheckpoint(s)
		if err != nil {
			return nil, err
		}
	}
	outcome, err := kernel.Solve(s.Comm(), t.system, &settings)
	s.InsteadOfWaiting(nil)
	if err != nil && t.job.Mode == spec.BarrierFree {
		s.InsteadOfWaiting(t.kept.Sweep) // until the ranks have met again
	}
	return &gridEnding{t, s, outcome}, err
}

func (e *gridEnding) Conclude(r *result.Result, own *result.Rank) (err error) {
	c, system := e.session.Comm(), e.task.system
	own.Share = e.task.settings.Share(system, c.Rank(), c.Size()).Len()
	own.Iterations = e.outcome.Iterations
	e.task.label(r)
	everywhere, err := kernel.IsUniqueEverywhere(c, system, e.outcome)
	if err != nil {
		return err
	}
	r.UniqueEverywhere = &everywhere
	var summary kernel.Summary
	if e.outcome.Bounds != nil {
		r.Exists, r.Unique = e.outcome.Exists, e.outcome.Unique
		summary, err = e.summarise(r)
		if err != nil {
			return err
		}
		e.warnOfNoDigit(r, summary)
		if err := e.warnOfNegativeK(r); err != nil {
			return err
		}
	}
	e.setStatus(r, summary)
	return nil
}
