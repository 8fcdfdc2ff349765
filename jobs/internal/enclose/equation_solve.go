package enclose

import (
	"errors"
	"fmt"

	"github.com/pincer/pincer/jobs/internal/result"
	"github.com/pincer/pincer/jobs/internal/session"
	kernel "github.com/pincer/pincer/kernels/enclose"
	"github.com/pincer/pincer/kernels/equation"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/partition"
)

// An equationTask bounds the solution of a problem's differential equation. The points of its system only
// say where bounds are saved. It keeps nothing on its way, so it starts again after any rank has.
type equationTask struct {
	*problem
	start     [2]*expr.Node
	hasPoints bool // the job has grid.points
}

// The values of a result's MaxWidthCovers.
const (
	coversPoints = "points"
	coversAt     = "at"
	coversCentre = "centre"
)

// covers says at which points the tolerance is to be met.
func (t *equationTask) covers() string {
	switch {
	case t.hasPoints:
		return coversPoints
	case len(t.output.At) > 0:
		return coversAt
	}
	return coversCentre
}

func (t *equationTask) request() *equation.Request {
	return &equation.Request{
		System: t.system, Goal: t.job.Goal, CoversGrid: t.hasPoints, Start: t.start,
		Probes: t.output.Probes, At: t.output.At, Integrands: t.output.Integrands,
	}
}

func (t *equationTask) Memory(ranks int) (float64, string) {
	key := "solver.prove"
	if t.hasPoints {
		key = pointsKey
	}
	return equation.Memory(t.request(), ranks), key
}

func (t *equationTask) Listens() bool { return false }

func (t *equationTask) Check() error {
	err := equation.Check(t.request())
	fault, isFault := errors.AsType[*grid.Fault](err)
	noFields := func(partition.Range) error { return nil }
	if !isFault || kernel.Check(t.system, t.start, noFields) != nil { // then the grid is no way out either
		return err
	}
	return &grid.Fault{Key: fault.Key, Message: fault.Message + "; change that, or " + gridAdvice(t.hasPoints)}
}

// Load has no data to read. It repeats Check, which a caller in Go need not have made.
func (t *equationTask) Load(int, int) error { return t.Check() }

// An equationEnding is what is proved, with one rank's part of the bounds at the saved points.
type equationEnding struct {
	task    *equationTask
	session *session.Session
	outcome equation.Outcome
}

func (t *equationTask) Solve(s *session.Session) (session.Ending, error) {
	s.History().CountMeshes()
	s.History().Restart()
	request := t.request()
	request.Goal = s.Goal()
	outcome, err := equation.Solve(s.Comm(), request)
	return &equationEnding{t, s, outcome}, err
}

func (e *equationEnding) Conclude(r *result.Result, own *result.Rank) error {
	o := &e.outcome
	own.Iterations = o.Iterations
	e.task.label(r)
	r.UniqueEverywhere = new(o.Exists && o.UniqueEverywhere)
	if o.Exists {
		own.Share = o.Bounds.Own.Len()
		r.Exists, r.Unique = true, o.Unique
		e.summarise(r)
		if err := e.moveProbeInside(r); err != nil {
			return err
		}
	}
	e.setStatus(r)
	return nil
}

// summarise puts the bounds that people report in a result.
func (e *equationEnding) summarise(r *result.Result) {
	t, s := e.task, &e.outcome.Summary
	r.Mesh = sizeOf(e.outcome.Certificate.Mesh)
	r.MaxWidth, r.MaxWidthCovers = result.Number(s.Width), t.covers()
	r.Minimum, r.Maximum, r.Mean = result.BoundsOf(s.Minimum), result.BoundsOf(s.Maximum), result.BoundsOf(s.Mean)
	r.Probes = t.probesOf(t.output.Probes, s.Probes)
	r.At = t.valuesOf(s.At)
	t.warnOfPointsOutside(r)
	r.Fluxes = fluxesOf(s.Fluxes[:])
	r.Integrals = map[string]result.Bounds{}
	for i, name := range t.output.integralNames {
		if s.Integrals[i].IsBounded() {
			r.Integrals[name] = *result.BoundsOf(s.Integrals[i])
			continue
		}
		r.Warnings = append(r.Warnings, fmt.Sprintf("output.integrals.%s is left out: the formula is not proved defined "+
			"and finite everywhere between the bounds; limit it with if(…), min(…) or max(…)", name))
	}
}

func sizeOf(mesh equation.Mesh) *result.Mesh {
	size := &result.Mesh{Degree: equation.Degree, Coefficients: mesh.Len()}
	for axis := range mesh {
		size.Cells = append(size.Cells, mesh.Cells(axis))
	}
	return size
}

// moveProbeInside puts the default probe on the unknown nearest to the centre, if a shape leaves the centre out.
func (e *equationEnding) moveProbeInside(r *result.Result) error {
	c, t, bounds := e.session.Comm(), e.task, e.outcome.Bounds
	if !t.output.defaultProbe || t.system.Inside == nil {
		return nil
	}
	centre := t.output.Probes[0]
	probe, err := kernel.NearestUnknown(c, t.system, bounds, centre)
	if err != nil || probe == centre {
		return err
	}
	picked, err := kernel.Summarise(c, t.system, bounds, []grid.Point{probe})
	if err != nil {
		return err
	}
	r.Probes = t.probesOf([]grid.Point{probe}, picked.Probes)
	if t.covers() == coversCentre {
		r.Warnings = append(r.Warnings, "max_width and the tolerance cover only the centre, which is not inside the shape; "+
			"name the points that matter in output.at, or give grid.points")
	}
	return nil
}
