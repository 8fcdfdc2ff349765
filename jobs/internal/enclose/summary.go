package enclose

import (
	"fmt"

	"github.com/pincer/pincer/jobs/internal/result"
	kernel "github.com/pincer/pincer/kernels/enclose"
	"github.com/pincer/pincer/kernels/grid"
)

// summarise puts what follows from the bounds in a result.
func (e *gridEnding) summarise(r *result.Result) (s kernel.Summary, err error) {
	c, system, asked := e.session.Comm(), e.task.system, e.task.output.Outputs
	if e.task.output.defaultProbe && system.Inside != nil {
		probe, err := kernel.NearestUnknown(c, system, e.outcome.Bounds, asked.Probes[0])
		if err != nil {
			return s, err
		}
		asked.Probes = []grid.Point{probe}
	}
	s, err = kernel.Evaluate(c, system, e.outcome.Bounds, asked)
	if err != nil {
		return s, err
	}

	axes := system.Problem.Axes
	place := func(p grid.Point, proved bool) *result.Place {
		return &result.Place{Index: p[:len(axes)], Point: coordinatesOf(axes, p), Proved: proved}
	}
	r.MaxWidth = result.Number(s.Width)
	r.Minimum, r.MinimumAt = result.BoundsOf(s.Minimum), place(s.MinimumAt.Point, s.MinimumAt.Proved)
	r.Maximum, r.MaximumAt = result.BoundsOf(s.Maximum), place(s.MaximumAt.Point, s.MaximumAt.Proved)
	r.Mean = result.BoundsOf(s.Mean)
	r.Probes = e.task.probesOf(asked.Probes, s.Probes)
	r.At = e.task.valuesOf(s.At)
	e.task.reportIntegrals(r, s)
	r.Fluxes = fluxesOf(s.Fluxes[:])
	return s, nil
}

// reportIntegrals leaves out, with a warning, those that are not bounded.
func (t *gridTask) reportIntegrals(r *result.Result, s kernel.Summary) {
	r.Integrals = map[string]result.Bounds{}
	for i, name := range t.output.integralNames {
		integral := s.Integrals[i]
		if integral.Value.IsBounded() {
			r.Integrals[name] = *result.BoundsOf(integral.Value)
			continue
		}
		why := "it is too large for a double; scale the formula down"
		if integral.UnboundedAt != "" {
			why = fmt.Sprintf("the formula is not proved defined and finite on the bounds at %s; "+
				"give it a value there with if(…) or max(…)", integral.UnboundedAt)
		}
		r.Warnings = append(r.Warnings, fmt.Sprintf("output.integrals.%s is left out: %s", name, why))
	}
}

func (e *gridEnding) warnOfNegativeK(r *result.Result) error {
	place, err := kernel.NegativeK(e.session.Comm(), e.task.system, e.outcome.Bounds)
	if place != "" {
		r.Warnings = append(r.Warnings, "equation.k is negative at the boundary value of "+place+
			", so the grid's solution may be nothing like the differential equation's; use a k that is positive for all those u")
	}
	return err
}
