package pincer

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/pincer/pincer/jobs"
	"github.com/pincer/pincer/kernels/interval"
)

// An Enclosure bounds the solution of the finite system that docs/jobs.md defines.
// It says nothing of the distance from the differential equation's solution.
type Enclosure struct {
	// Exists says that the bounds are proved to hold a solution, and Unique that they
	// hold no second one. Without Exists, they hold any that the start box has.
	Exists, Unique bool
	// Lower and Upper include the boundary points. Point [i, j, k] is in column i of
	// row j + k·(Ny + 2).
	Lower, Upper           *mat.Dense
	MaxWidth               float64
	Minimum, Maximum, Mean interval.Interval
	Iterations             int

	points []int
}

// At returns the bounds at a point, which has an index from 0 to N + 1 for each axis.
// Like a matrix, it panics at any other, and on a rank without Lower and Upper.
func (e *Enclosure) At(index ...int) interval.Interval {
	if len(index) != len(e.points) {
		panic(mat.ErrShape)
	}
	row := 0
	for axis := len(index) - 1; axis > 0; axis-- {
		if index[axis] < 0 || index[axis] > e.points[axis]+1 {
			panic(mat.ErrIndexOutOfRange)
		}
		row = row*(e.points[axis]+2) + index[axis]
	}
	return interval.Interval{Lo: e.Lower.At(row, index[0]), Hi: e.Upper.At(row, index[0])}
}

// Enclose bounds the solution of ∇·(k∇u) = f, on a grid with so many interior
// points along each axis. f is a formula in u, x, y and z, and boundary one for
// the values on all sides. The box is the unit one and k is 1, unless [Set] says otherwise.
func Enclose(ctx context.Context, points []int, f, boundary string, options ...Option) (*Enclosure, error) {
	r, arrays, err := settingsOf(options).run(ctx, jobs.Source{
		Path: "Enclose", Text: `kind = "enclose"`,
		Overrides: []string{"grid.points=" + list(points), "equation.f=" + f, "boundary.all=" + boundary},
	})
	if r == nil || r.Mean == nil {
		return nil, err
	}
	lower, upper := arrays.Bounds()
	return &Enclosure{
		Exists: r.Exists, Unique: r.Unique,
		Lower: dense(lower, r.Points[0]+2), Upper: dense(upper, r.Points[0]+2), MaxWidth: float64(r.MaxWidth),
		Minimum: r.Minimum.Interval(), Maximum: r.Maximum.Interval(), Mean: r.Mean.Interval(),
		Iterations: r.Iterations, points: r.Points,
	}, err
}
