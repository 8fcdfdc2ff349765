package pincer

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/pincer/pincer/jobs"
	"github.com/pincer/pincer/kernels/interval"
)

// An Enclosure bounds the solution of the finite system that docs/jobs.md defines, and says nothing of its
// distance from the differential equation's. With [ProveEquation], it bounds the differential equation's instead.
type Enclosure struct {
	// ProvedFor is "grid" for the finite system, and "equation" for the differential equation.
	ProvedFor string
	// Exists says that the bounds are proved to hold a solution, and Unique that they
	// hold no second one. Without Exists, they hold any that the start box has.
	Exists, Unique bool
	// UniqueEverywhere says that there is no other solution at all, where f is defined.
	UniqueEverywhere bool
	// Lower and Upper include the boundary points. Point [i, j, k] is in column i of
	// row j + k·(Ny + 2).
	Lower, Upper           *mat.Dense
	MaxWidth               float64
	Minimum, Maximum, Mean interval.Interval
	Iterations             int
	// MinimumAt and MaximumAt are the indices of a point at which u is within the bounds on that extreme.
	// The extreme itself is there, or at a point whose bounds overlap those there. For the equation they are nil.
	MinimumAt, MaximumAt []int
	// Values are those at the points of [ValueAt], in their order. For the grid, they are the multilinear interpolant's.
	Values []interval.Interval
	// Integrals are those of [Integral] by name, and Fluxes those of k·∂u/∂n by side, such as "xmin",
	// with n pointing outward. One that is not proved finite is absent. docs/results.md defines them.
	Integrals, Fluxes map[string]interval.Interval
	// Warnings are sentences on what was left out, or may have been meant otherwise.
	Warnings []string
	// Points are the interior points of Lower and Upper along each axis.
	Points []int
	// Cells are those of the splines' mesh along each axis. For the grid they are nil.
	Cells []int
}

// At returns the bounds at a point, which has an index from 0 to N + 1 for each axis.
// Like a matrix, it panics at any other, and on a rank without Lower and Upper.
func (e *Enclosure) At(index ...int) interval.Interval {
	if len(index) != len(e.Points) {
		panic(mat.ErrShape)
	}
	row := 0
	for axis := len(index) - 1; axis > 0; axis-- {
		if index[axis] < 0 || index[axis] > e.Points[axis]+1 {
			panic(mat.ErrIndexOutOfRange)
		}
		row = row*(e.Points[axis]+2) + index[axis]
	}
	return interval.Interval{Lo: e.Lower.At(row, index[0]), Hi: e.Upper.At(row, index[0])}
}

// Enclose bounds the solution of ∇·(k∇u) − b·∇u = f, on a grid with so many interior
// points along each axis. f is a formula in u, x, y and z, and boundary one for
// the values on all sides. The box is the unit one and k is 1, unless [Set] says otherwise,
// and b is 0 without [Velocity]. With [ProveEquation] and a grid.domain, points may be nil.
func Enclose(ctx context.Context, points []int, f, boundary string, options ...Option) (*Enclosure, error) {
	keys := []string{"equation.f=" + f, "boundary.all=" + boundary}
	if len(points) > 0 {
		keys = slices.Insert(keys, 0, "grid.points="+list(points))
	}
	r, arrays, err := settingsOf(options).run(ctx, jobs.Source{Path: "Enclose", Text: `kind = "enclose"`, Overrides: keys})
	if r == nil || r.Mean == nil {
		return nil, err
	}
	lower, upper := arrays.Bounds()
	var values []interval.Interval
	for _, v := range r.At {
		values = append(values, v.Interval())
	}
	e := &Enclosure{
		ProvedFor: r.ProvedFor, Exists: r.Exists, Unique: r.Unique, UniqueEverywhere: *r.UniqueEverywhere,
		Lower: dense(lower, r.Points[0]+2), Upper: dense(upper, r.Points[0]+2), MaxWidth: float64(r.MaxWidth),
		Minimum: r.Minimum.Interval(), Maximum: r.Maximum.Interval(), Mean: r.Mean.Interval(),
		Values: values, Integrals: intervals(r.Integrals), Fluxes: intervals(r.Fluxes), Warnings: r.Warnings,
		Iterations: r.Iterations, Points: r.Points,
	}
	if r.ProvedFor == jobs.ForEquation {
		e.Cells = r.Mesh.Cells
	} else {
		e.MinimumAt, e.MaximumAt = r.MinimumAt.Index, r.MaximumAt.Index
	}
	return e, err
}

func intervals(named map[string]jobs.Bounds) map[string]interval.Interval {
	all := map[string]interval.Interval{}
	for name, bounds := range named {
		all[name] = bounds.Interval()
	}
	return all
}

// ProveEquation makes [Enclose] bound the solution of the differential equation itself, on a mesh of its own
// choice. The grid's points then only say where Lower and Upper are taken.
func ProveEquation() Option { return Set("solver.prove=" + jobs.ForEquation) }

// Velocity gives [Enclose] the b of its equation: a formula in x, y and z for each axis.
func Velocity(components ...string) Option {
	var quoted []string
	for _, formula := range components {
		quoted = append(quoted, strconv.Quote(formula))
	}
	return Set("equation.velocity=[" + strings.Join(quoted, ", ") + "]")
}

// Geometry makes x a radius for [Enclose], if it is "cylindrical" or "spherical". The default is "cartesian".
func Geometry(name string) Option { return Set("grid.geometry=" + strconv.Quote(name)) }

// ValueAt adds a point to the Values of an [Enclosure]. A coordinate stands for the
// shortest decimal that reads back as it, so that 0.1 is exactly a tenth.
func ValueAt(coordinates ...float64) Option {
	point := list(coordinates)
	return func(s *settings) {
		s.at = append(s.at, point)
		s.overrides = append(s.overrides, "output.at=["+strings.Join(s.at, ", ")+"]")
	}
}

// Integral adds one to the Integrals of an [Enclosure]. The integrand is a formula
// in u, x, y, z and the parameters, and the name has no "." or "=".
func Integral(name, integrand string) Option {
	return Set("output.integrals." + name + "=" + strconv.Quote(integrand))
}
