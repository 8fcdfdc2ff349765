package equation

import (
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/kernels/until"
)

// Degree is that of the splines.
const Degree = spline.Degree

type (
	// A Certificate is two splines between which a solution lies.
	Certificate = spline.Certificate
	// A Spline is one of them.
	Spline = spline.Spline
	// A Mesh has the knots of each segment of each axis.
	Mesh = spline.Mesh
)

// A Request says what to bound, and how closely.
type Request struct {
	// System has the problem. Its points are those at which bounds are saved.
	System *grid.System
	// Goal counts meshes as iterations. Its tolerance covers the points of At and, if CoversGrid is set, the
	// system's unknowns. With neither it covers the centre.
	Goal       until.Goal
	CoversGrid bool
	// Start, if set, has two formulas of the place. Newton's method starts half-way between them.
	Start [2]*expr.Node

	Probes     []grid.Point
	At         [][]*expr.Node // the coordinates of points in the box, as constants
	Integrands []*expr.Node
}

// An Outcome is what is proved. All ranks get the same, except for their own Bounds.
type Outcome struct {
	// Outcome has the bounds at the system's points. They are nil, and the fields below are not set, unless
	// Exists is. Stop is Met if the tolerance is, or without one the default aim. Reason explains a Stop other
	// than that, with the place that the width comes from, and whatever else was not proved.
	grid.Outcome
	UniqueEverywhere bool
	Certificate      *Certificate
	// Lines are the coordinates of the mesh's lines along each axis, for pictures.
	Lines   [][]float64
	Summary Summary
}

// Together is the index in Summary.Fluxes of the total over all sides that have a value.
const Together = 7

// A Summary holds bounds on what people report of the true solution.
type Summary struct {
	Width float64 // the greatest at the points that the tolerance covers
	// Minimum, Maximum and Mean are over the whole domain.
	Minimum, Maximum, Mean interval.Interval
	// These follow the Request. An integral that is not proved finite is the whole line.
	Probes, At, Integrals []interval.Interval
	// Fluxes are those through xmin to zmax, through the faces of the shape, and Together. One that is not
	// bounded, or has no side, is the whole line; so is Together for one Dirichlet side or two opposite ones.
	Fluxes [Together + 1]interval.Interval
}
