package linear

import (
	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/jobs/internal/machine"
	"github.com/pincer/pincer/jobs/internal/result"
	"github.com/pincer/pincer/jobs/internal/session"
	kernel "github.com/pincer/pincer/kernels/linear"
	"github.com/pincer/pincer/kernels/recheck/matrices"
)

// An ending is a solved system. Only rank 0 has the whole outcome.
type ending struct {
	task                    *task
	session                 *session.Session
	outcome                 *kernel.Outcome
	ownUnknowns, iterations int
}

func (t *task) Solve(s *session.Session) (session.Ending, error) {
	if t.job.Method == fixedPoint {
		return t.iterate(s)
	}
	return t.project(s)
}

func (t *task) project(s *session.Session) (*ending, error) {
	c := s.Comm()
	n, sides := t.size()
	settings := t.settings
	settings.Goal = s.Goal()
	settings.Band = t.sparse
	if t.sparse != nil && n <= matrices.MostFilled {
		// A band's proof may fall back on the full inverse, if all hosts have room for it.
		need := kernel.Memory(n, sides, c.Size(), true, nil) * float64(s.RanksOnHost()) / float64(c.Size())
		tooLarge, err := comm.Any(c, need > machine.Memory())
		if err != nil {
			return nil, err
		}
		settings.MayFill = !tooLarge
	}
	outcome, err := kernel.Solve(c, &t.system, settings)
	if err != nil {
		return nil, blameMatrix(err)
	}
	e := &ending{task: t, session: s, outcome: outcome, iterations: outcome.Refinements}
	switch {
	case !outcome.Banded:
		e.ownUnknowns = kernel.Share(n, c.Rank(), c.Size())
	case c.Rank() == 0:
		e.ownUnknowns = n
	}
	return e, nil
}

func (e *ending) Conclude(r *result.Result, own *result.Rank) error {
	own.Share = e.ownUnknowns
	own.Iterations = e.iterations
	if e.session.Comm().Rank() == 0 {
		e.summarise(r)
		e.setStatus(r)
	}
	return session.Broadcast(e.session.Comm(), r)
}

func (e *ending) summarise(r *result.Result) {
	t, o := e.task, e.outcome
	n, sides := t.size()
	r.Linear = &result.Linear{
		Order: n, RightHandSides: sides, Banded: o.Banded,
		BackwardError: result.Number(o.BackwardError), Values: []result.Value{},
	}
	r.Exists = o.Bounds != nil
	r.Unique = r.Exists
	r.Ranged = t.system.Uncertainty > 0
	r.Probes = []result.Probe{}
	if o.Values != nil && (!t.settings.Published || o.Missing() < 0) {
		sign, log10 := o.Determinant()
		r.Determinant = &result.Determinant{Sign: sign, Log10: result.Number(log10)}
	}
	for _, index := range t.shownProbes() {
		side, i := locate(index)
		if o.X != nil {
			r.Values = append(r.Values, result.Value{Index: index, X: result.Number(o.X[side][i])})
		}
		if r.Exists {
			r.Probes = append(r.Probes, result.Probe{Index: index, Bounds: *result.BoundsOf(o.Bounds[side][i])})
		}
	}
	if r.Exists {
		r.MaxWidth = 0
	}
	for _, bounds := range o.Bounds {
		for _, x := range bounds {
			r.MaxWidth = max(r.MaxWidth, result.Number(x.Width()))
		}
	}
}
