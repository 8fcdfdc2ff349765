package handmade

import (
	"math"
	"slices"

	"github.com/pincer/pincer/kernels/internal/pde/patch"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
	"github.com/pincer/pincer/kernels/interval"
)

// The knots of each segment, by the dimension. They are uneven, and a line has more cells than a batch has lanes.
var knots = [...][]float64{
	1: {0, 0.02, 0.0625, 0.1, 0.17, 0.2, 0.25, 0.3, 0.37, 0.4, 0.45, 0.5, 0.56, 0.6, 0.67, 0.7, 0.75, 0.8, 0.87, 0.93, 1},
	2: {0, 0.125, 0.3, 0.7, 1},
	3: {0, 0.3, 1},
}

// A Space has the splines on a fixed mesh of a layout.
type Space struct {
	Layout *patch.Layout
	Mesh   spline.Mesh
	// The B-splines along each axis, where a break is a knot as many times as their degree.
	knots [][]float64
}

// NewSpace returns that of a sketch.
func NewSpace(sketch Sketch) *Space {
	l := sketch.Layout()
	s := &Space{Layout: l, Mesh: make(spline.Mesh, l.Dim)}
	for axis, breaks := range l.Breaks {
		all := slices.Repeat([]float64{breaks[0].Value.Mid()}, spline.Degree+1)
		for segment := range l.Segments(axis) {
			s.Mesh[axis] = append(s.Mesh[axis], knots[l.Dim])
			from, to := breaks[segment].Value.Mid(), breaks[segment+1].Value.Mid()
			for _, t := range knots[l.Dim][1 : len(knots[l.Dim])-1] {
				all = append(all, from+(to-from)*t)
			}
			all = append(all, slices.Repeat([]float64{to}, spline.Degree)...)
		}
		s.knots = append(s.knots, append(all, all[len(all)-1]))
	}
	return s
}

// basis returns all B-splines of an axis at a place, by the recurrence of Cox and de Boor.
func (s *Space) basis(axis int, x float64) []float64 {
	t := s.knots[axis]
	count := len(t) - spline.Degree - 1
	cell := spline.Degree
	for cell < count-1 && t[cell+1] <= x {
		cell++
	}
	b := make([]float64, len(t))
	b[cell] = 1
	for d := 1; d <= spline.Degree; d++ {
		for i := cell - d; i <= cell; i++ {
			if b[i] != 0 {
				b[i] *= (x - t[i]) / (t[i+d] - t[i])
			}
			if b[i+1] != 0 {
				b[i] += b[i+1] * (t[i+d+1] - x) / (t[i+d+1] - t[i+1])
			}
		}
	}
	return b[:count]
}

// greville returns the mean of the inner knots of a B-spline.
func (s *Space) greville(axis, i int) float64 {
	inner, sum := s.knots[axis][i+1:][:spline.Degree], 0.0
	for _, t := range inner {
		sum += t - inner[0]
	}
	return inner[0] + sum/spline.Degree
}

// Fit returns the coefficients of the spline that equals a formula at the Greville points.
func (s *Space) Fit(formula string) []float64 {
	n, shape := Formula(formula), s.Mesh.Shape()
	strides := [3]int{1, shape[0], shape[0] * shape[1]}
	c, point := make([]float64, s.Mesh.Len()), make([]float64, s.Layout.Dim)
	for i := range c {
		for axis := range point {
			point[axis] = s.greville(axis, i/strides[axis]%shape[axis])
		}
		c[i] = Value(n, point)
	}
	for axis := range point {
		s.solve(axis, strides[axis], c)
	}
	return c
}

// solve turns values into coefficients along an axis. The matrix is totally positive, so Gauss and Jordan need no pivots.
func (s *Space) solve(axis, stride int, c []float64) {
	count := s.Mesh.Shape()[axis]
	rows := make([][]float64, count)
	for i := range rows {
		rows[i] = s.basis(axis, s.greville(axis, i))
	}
	for pivot := range rows {
		for i, row := range rows {
			factor := row[pivot] / rows[pivot][pivot]
			if i == pivot || factor == 0 {
				continue
			}
			for j := range row {
				row[j] -= factor * rows[pivot][j]
			}
			for first := 0; first < len(c); first += count * stride {
				for k := first; k < first+stride; k++ {
					c[k+i*stride] -= factor * c[k+pivot*stride]
				}
			}
		}
	}
	for k := range c {
		i := k / stride % count
		c[k] /= rows[i][i]
	}
}

// Around returns the certificate from s − below·w to s + above·w, without a Clamp or a Range.
func (s *Space) Around(guess, barrier string, below, above float64) *spline.Certificate {
	head, w := s.Fit(guess), s.Fit(barrier)
	c := &spline.Certificate{Mesh: s.Mesh, Clamp: interval.Entire(), Range: interval.Entire()}
	c.Lower.Head, c.Upper.Head = head, slices.Clone(head)
	for _, x := range w {
		c.Lower.Tail, c.Upper.Tail = append(c.Lower.Tail, -below*x), append(c.Upper.Tail, above*x)
	}
	return c
}

// Between returns the certificate from one formula to another.
func (s *Space) Between(lower, upper string) *spline.Certificate {
	c := s.Around(lower, "0", 0, 0)
	c.Upper.Head = s.Fit(upper)
	return c
}

// At returns a spline's value at a point.
func (s *Space) At(f spline.Spline, point []float64) (value float64) {
	bases := [3][]float64{{1}, {1}, {1}}
	for axis, x := range point {
		bases[axis] = s.basis(axis, x)
	}
	i := 0
	for _, z := range bases[2] {
		for _, y := range bases[1] {
			for _, x := range bases[0] {
				value += x * y * z * (f.Head[i] + f.Tail[i])
				i++
			}
		}
	}
	return value
}

// Samples returns so many points along each axis of each patch, from one side to the other.
func (s *Space) Samples(count int) (points [][]float64) {
	for _, p := range s.Layout.Patches {
		for i := range int(math.Pow(float64(count), float64(s.Layout.Dim))) {
			var point []float64
			for axis, breaks := range s.Layout.Breaks {
				from, to := breaks[p.Segment[axis]].Value.Mid(), breaks[p.Segment[axis]+1].Value.Mid()
				point = append(point, from+(to-from)*float64(i%count)/float64(count-1))
				i /= count
			}
			points = append(points, point)
		}
	}
	return points
}
