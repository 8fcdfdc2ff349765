package jobs

import (
	"github.com/pincer/pincer/jobs/internal/field"
	"github.com/pincer/pincer/kernels/enclose"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/partition"
)

// An enclosure is a task of the kind "enclose".
type enclosure struct {
	system   *grid.System
	settings enclose.Settings
	fields   map[string]*field.Field
	probes   []grid.Point
	kept     enclose.Kept
}

func (e *enclosure) memory(int) (float64, string) {
	return enclose.Memory(e.system, &e.settings), "grid.points"
}

func (e *enclosure) check() error { return enclose.Check(e.system, e.settings.Start, e.loadFields) }

func (e *enclosure) load(rank, size int) error {
	return e.loadFields(enclose.Layers(e.system, rank, size))
}

func (e *enclosure) loadFields(layers partition.Range) error {
	for name, f := range e.fields {
		if err := f.Load(layers); err != nil {
			return &grid.Fault{Key: "fields." + name, Message: err.Error()}
		}
	}
	return nil
}

// enclosed is the ending of an enclosure.
type enclosed struct {
	*enclosure
	*session
	outcome grid.Outcome
	result  *Result
}

func (e *enclosure) solve(s *session) (_ ending, err error) {
	end, settings := &enclosed{enclosure: e, session: s}, e.settings
	settings.Goal.Goal, settings.Kept = s.plan(), &e.kept
	if s.saving && s.CheckpointEvery > 0 {
		settings.Save, settings.SaveEvery = end.keep, s.CheckpointEvery
	}
	if s.state != nil {
		if settings.From, err = end.restore(); err != nil {
			return nil, err
		}
	}
	settings.Ready = func() { s.idle = nil }
	end.outcome, err = enclose.Solve(s, e.system, &settings)
	if s.idle = nil; err != nil && s.barrierFree() {
		s.idle = e.kept.Sweep // until the ranks have met again
	}
	return end, err
}

func (e *enclosed) conclude(r *Result, own *Rank) (err error) {
	own.Share, own.Iterations = e.settings.Share(e.system, e.Rank(), e.Size()).Len(), e.outcome.Iterations
	e.result, r.Ranged, r.Probes = r, e.system.Problem.Ranged, []Probe{}
	for _, a := range e.system.Problem.Axes {
		r.Points = append(r.Points, a.Points)
	}
	var summary enclose.Summary
	if e.outcome.Bounds != nil {
		if summary, err = enclose.Summarise(e.session, e.system, e.outcome.Bounds, e.probes); err != nil {
			return err
		}
		r.Exists, r.Unique, r.MaxWidth = e.outcome.Exists, e.outcome.Unique, Number(summary.Width)
		r.Minimum, r.Maximum, r.Mean = boundsOf(summary.Minimum), boundsOf(summary.Maximum), boundsOf(summary.Mean)
		for i, p := range e.probes {
			r.Probes = append(r.Probes, Probe{p[:e.system.Dim], *boundsOf(summary.Probes[i])})
		}
	}
	e.judge(r, summary)
	return nil
}
