package reprove

import "github.com/pincer/pincer/kernels/expr"

// Together is the index in Claims.Fluxes of the total over all Dirichlet faces.
const Together = 7

// Claims are what a saved result says of the solution. Each pair is a lower and an upper bound.
// An infinite end claims nothing.
type Claims struct {
	Lower, Upper []float64          // C arrays of the whole grid, sides included
	Probes       map[int][2]float64 // by offset in those
	At           []ValueAt

	// Minimum, Maximum and Mean are over the whole domain.
	Minimum, Maximum, Mean [2]float64
	// Integrals are all of the job's, in the order in which the solver had them, since their breaks shape the mesh.
	Integrals []Integral
	// Fluxes are those through xmin to zmax, through the faces of the shape, and Together. Nil claims nothing.
	Fluxes [Together + 1]*[2]float64

	// MaxWidth is nil if there is no such claim, and NaN for one beyond the doubles. It covers the points of At
	// and, if CoversGrid is set, the saved points without a given value. With neither it covers the centre.
	MaxWidth   *float64
	CoversGrid bool
}

// A ValueAt is bounds on the solution at a point.
type ValueAt struct {
	Point  []*expr.Node // constants
	Bounds [2]float64
}

// An Integral is bounds on that of a formula in the coordinates and u.
type Integral struct {
	Name      string
	Integrand *expr.Node
	Bounds    [2]float64
}

// A Failure says what was not proved, and where.
type Failure struct {
	Index   []int // of a saved point, if the claim is on one
	Message string
}
