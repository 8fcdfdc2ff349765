package enclose

import (
	"github.com/pincer/pincer/jobs/internal/result"
	"github.com/pincer/pincer/jobs/internal/spec"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/interval"
)

// A problem is what a job asks, whichever solution is to be bounded. Its methods put bounds
// into a result, and into the files and the page.
type problem struct {
	job    *spec.Job
	system *grid.System
	output output
	ranged bool // some formula has a ranged parameter
}

// label fills in what a result has even without bounds.
func (t *problem) label(r *result.Result) {
	r.Ranged = t.ranged
	r.Probes = []result.Probe{}
	for _, a := range t.system.Problem.Axes {
		r.Points = append(r.Points, a.Points)
		r.Domain = append(r.Domain, [2]float64{nearest(a.From), nearest(a.To)})
	}
}

// probesOf gives the bounds at some grid points their indices and coordinates.
func (t *problem) probesOf(points []grid.Point, bounds []interval.Interval) []result.Probe {
	probes, axes := []result.Probe{}, t.system.Problem.Axes
	for i, p := range points {
		probe := result.Probe{Index: p[:len(axes)], Point: coordinatesOf(axes, p), Bounds: *result.BoundsOf(bounds[i])}
		probes = append(probes, probe)
	}
	return probes
}

// valuesOf gives the bounds at the points of output.at their coordinates.
func (t *problem) valuesOf(bounds []interval.Interval) (values []result.PointValue) {
	for i, coordinates := range t.output.At {
		values = append(values, result.PointValue{Point: nearestPoint(coordinates), Bounds: *result.BoundsOf(bounds[i])})
	}
	return values
}

// fluxesOf names the fluxes of a summary, and leaves out those that are not bounded.
func fluxesOf(fluxes []interval.Interval) map[string]result.Bounds {
	named := map[string]result.Bounds{}
	for side, flux := range fluxes {
		if flux.IsBounded() {
			named[fluxNames[side]] = *result.BoundsOf(flux)
		}
	}
	return named
}

func nearestPoint(coordinates []*expr.Node) (point []float64) {
	for _, x := range coordinates {
		point = append(point, nearest(x))
	}
	return point
}

// coordinatesOf returns those of a grid point, to the nearest double.
func coordinatesOf(axes []grid.Axis, p grid.Point) (point []float64) {
	for axis, a := range axes {
		point = append(point, a.Coordinates()(p[axis]))
	}
	return point
}

// nearest returns the double nearest to a constant, or one in its enclosure if it is not rational.
func nearest(constant *expr.Node) float64 {
	if constant.Exact == nil {
		return constant.Value.Mid()
	}
	x, _ := constant.Exact.Float64()
	return x
}
