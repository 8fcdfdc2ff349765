package enclose

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"reflect"
	"slices"

	"github.com/pincer/pincer/jobs/internal/enclose/splinefile"
	"github.com/pincer/pincer/jobs/internal/result"
	"github.com/pincer/pincer/jobs/internal/session"
	"github.com/pincer/pincer/jobs/internal/spec"
	"github.com/pincer/pincer/jobs/internal/store"
	"github.com/pincer/pincer/kernels/equation"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/recheck"
)

// Recheck proves the splines of a saved result again, and that its bounds follow from them.
func (t *equationTask) Recheck(dir string, r *result.Result) (*recheck.Failure, error) {
	const bytesPerPoint = 100
	if err := session.RoomToCheck(dir, bytesPerPoint*float64(t.system.Points.Len())); err != nil {
		return nil, err
	}
	if r.Minimum == nil || r.Maximum == nil || r.Mean == nil {
		return nil, store.NoBounds(dir)
	}
	claims := &recheck.EquationClaims{
		Probes: map[int][2]float64{}, MaxWidth: (*float64)(&r.MaxWidth), CoversGrid: t.hasPoints,
		Minimum: openEnds(*r.Minimum), Maximum: openEnds(*r.Maximum), Mean: openEnds(*r.Mean),
	}
	var lowerErr, upperErr error
	claims.Lower, lowerErr = store.ReadArray(filepath.Join(dir, store.LowerFile), t.shape())
	claims.Upper, upperErr = store.ReadArray(filepath.Join(dir, store.UpperFile), t.shape())
	certificate, splinesErr := splinefile.Read(dir)
	if err := spec.Join(lowerErr, upperErr, splinesErr); err != nil {
		return nil, err
	}
	for _, probe := range r.Probes {
		at, err := t.offsetOf(dir, "the probe", probe.Index)
		if err != nil {
			return nil, err
		}
		claimAt(claims.Probes, at, openEnds(probe.Bounds))
	}
	if mismatch := cmp.Or(t.wrongLabel(r, certificate.Mesh), t.unaskedOutput(r)); mismatch != "" {
		return &recheck.Failure{Message: mismatch}, nil
	}
	t.claimOutputs(r, claims)
	return recheck.Equation(t.system, certificate, claims), nil
}

// wrongLabel names a size or a coordinate of a result that is not the job's or the mesh's, or returns "".
func (t *equationTask) wrongLabel(r *result.Result, mesh equation.Mesh) string {
	var want result.Result
	t.label(&want)
	switch {
	case !slices.Equal(r.Points, want.Points):
		return fmt.Sprintf("the result is for %v points, and the job is not", r.Points)
	case !slices.Equal(r.Domain, want.Domain):
		return fmt.Sprintf("the domain, %v, is not that of the job", r.Domain)
	case r.MaxWidthCovers != t.covers():
		return fmt.Sprintf("max_width_covers is %q, and for the job it is %q", r.MaxWidthCovers, t.covers())
	case !reflect.DeepEqual(r.Mesh, sizeOf(mesh)):
		return "the size of the mesh is not that of the saved splines"
	case len(r.At) != len(t.output.At):
		return fmt.Sprintf("the result has %d values in at, and output.at has %d points", len(r.At), len(t.output.At))
	}
	for _, probe := range r.Probes {
		var p grid.Point
		copy(p[:], probe.Index)
		if !slices.Equal(probe.Point, coordinatesOf(t.system.Problem.Axes, p)) {
			return fmt.Sprintf("the coordinates %v of the probe %v are not those of the job", probe.Point, probe.Index)
		}
	}
	for i, value := range r.At {
		if !slices.Equal(value.Point, nearestPoint(t.output.At[i])) {
			return fmt.Sprintf("the coordinates %v in at are not those of the job", value.Point)
		}
	}
	return ""
}

// unaskedOutput names an entry of a result that a run of the job cannot have given, or returns "".
func (t *equationTask) unaskedOutput(r *result.Result) string {
	if r.MinimumAt != nil || r.MaximumAt != nil {
		return "the result has the place of an extreme, which these bounds do not give"
	}
	for name := range r.Integrals {
		if !slices.Contains(t.output.integralNames, name) {
			return fmt.Sprintf("the job has no integral %.60q", name)
		}
	}
	for name := range r.Fluxes {
		if !slices.Contains(fluxNames, name) {
			return fmt.Sprintf("there is no side %.60q to have a flux", name)
		}
	}
	return ""
}

// claimOutputs adds the values, integrals and fluxes of a result whose labels are right.
func (t *equationTask) claimOutputs(r *result.Result, claims *recheck.EquationClaims) {
	for i, value := range r.At {
		claims.At = append(claims.At, recheck.ValueAt{Point: t.output.At[i], Bounds: openEnds(value.Bounds)})
	}
	for i, name := range t.output.integralNames {
		integral := recheck.Integral{Name: name, Integrand: t.output.Integrands[i], Bounds: noClaim}
		if bounds, present := r.Integrals[name]; present {
			integral.Bounds = openEnds(bounds)
		}
		claims.Integrals = append(claims.Integrals, integral)
	}
	for side, name := range fluxNames {
		if bounds, present := r.Fluxes[name]; present {
			claims.Fluxes[side] = new(openEnds(bounds))
		}
	}
}

var noClaim = [2]float64{math.Inf(-1), math.Inf(1)}

// openEnds returns those of saved bounds, in which null stands for an infinite one.
func openEnds(b result.Bounds) [2]float64 {
	claimed := ends(b)
	for end, bound := range claimed {
		if math.IsNaN(bound) {
			claimed[end] = noClaim[end]
		}
	}
	return claimed
}
