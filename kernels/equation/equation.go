package equation

import (
	"slices"
	"time"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/bvp/reason"
	"github.com/pincer/pincer/kernels/internal/pde/adapt"
	"github.com/pincer/pincer/kernels/internal/pde/patch"
	"github.com/pincer/pincer/kernels/until"
)

// Solve runs on every rank. Rank 0 guesses, and all ranks test the signs, each in its slab of the cells.
func Solve(c comm.Comm, r *Request) (Outcome, error) {
	layout, err := cut(r)
	if err != nil {
		return Outcome{}, err
	}
	if isPureNeumann(layout) {
		return Outcome{Outcome: grid.Outcome{Stop: until.Stalled, Reason: reason.PureNeumann}}, nil
	}
	t := newTeam(c, r, layout)
	var ending adapt.Ending
	if c.Rank() == 0 {
		ending, err = t.lead(task(c, r, layout))
	} else {
		ending, err = t.follow()
	}
	if err != nil {
		return Outcome{}, err
	}
	outcome := Outcome{Outcome: grid.Outcome{Stop: ending.Stop, Iterations: ending.Meshes, Reason: ending.Reason}}
	if t.best != nil {
		err = t.conclude(&outcome)
	}
	return outcome, err
}

func task(c comm.Comm, r *Request, l *patch.Layout) adapt.Task {
	began := c.Now()
	t := adapt.Task{Layout: l, Goal: r.Goal, Clock: func() time.Duration { return c.Now() - began }}
	if r.Start[0] != nil && r.Start[1] != nil {
		t.Start = expr.Div(expr.Add(r.Start[0], r.Start[1]), expr.Int(2))
	}
	for _, point := range r.points() {
		var coordinates [][]float64
		for _, x := range point {
			coordinates = append(coordinates, []float64{x.Value.Mid()})
		}
		t.Targets = append(t.Targets, coordinates)
	}
	if r.CoversGrid {
		coordinates := make([][]float64, l.Dim)
		for axis, a := range l.Problem.Axes {
			for _, x := range along(a, r.System.Unknowns[axis]) {
				coordinates[axis] = append(coordinates[axis], x.Value.Mid())
			}
		}
		t.Targets = append(t.Targets, coordinates)
	}
	return t
}

// isPureNeumann reports whether nothing in the problem depends on the level of u.
func isPureNeumann(l *patch.Layout) bool {
	fixesInside := func(p *patch.Patch) bool { return p.F.Has(grid.U) || p.K.Has(grid.U) }
	fixesOn := func(f *patch.Face) bool { return f.Value != nil || f.Inflow != nil && f.Inflow.Has(grid.U) }
	return !slices.ContainsFunc(l.Patches, fixesInside) && !slices.ContainsFunc(l.Faces, fixesOn)
}
