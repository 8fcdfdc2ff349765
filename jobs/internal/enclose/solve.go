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

// A task is a problem on a grid, and how to solve it.
type task struct {
	job      *spec.Job
	system   *grid.System
	method   kernel.Method
	settings kernel.Settings
	fields   map[string]*field.Field
	output   output
	ranged   bool // some formula has a ranged parameter
	kept     kernel.Kept
}

func (t *task) Memory(int) (float64, string) {
	return kernel.Memory(t.system, &t.settings), "grid.points"
}

func (t *task) Listens() bool { return t.job.Mode == spec.BarrierFree }

func (t *task) Check() error { return kernel.Check(t.system, t.settings.Start, t.loadFields) }

func (t *task) Load(rank, size int) error { return t.loadFields(kernel.Layers(t.system, rank, size)) }

func (t *task) loadFields(layers partition.Range) error {
	for name, f := range t.fields {
		if err := f.Load(layers); err != nil {
			return &grid.Fault{Key: "fields." + name, Message: err.Error()}
		}
	}
	return nil
}

// An ending is what one rank has of the bounds.
type ending struct {
	task    *task
	session *session.Session
	outcome grid.Outcome
}

func (t *task) Solve(s *session.Session) (_ session.Ending, err error) {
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
	return &ending{t, s, outcome}, err
}

func (e *ending) Conclude(r *result.Result, own *result.Rank) (err error) {
	c, system := e.session.Comm(), e.task.system
	own.Share = e.task.settings.Share(system, c.Rank(), c.Size()).Len()
	own.Iterations = e.outcome.Iterations
	r.Ranged = e.task.ranged
	r.ProvedFor = provedForGrid
	r.Probes = []result.Probe{}
	for _, a := range system.Problem.Axes {
		r.Points = append(r.Points, a.Points)
		r.Domain = append(r.Domain, [2]float64{nearest(a.From), nearest(a.To)})
	}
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
