package collocate

import (
	"slices"

	"github.com/pincer/pincer/kernels/internal/pde/spline"
)

// A line is one segment of an axis, with its B-splines.
type line struct {
	knots        []float64
	from, length float64
	first        int // coefficient along the axis

	greville      *table
	interpolation factors
	dual          []float64 // the length of each point's finite volume
	// slopes turn the differences of a spline's coefficients into those of its derivative, and then of the second.
	slopes [spline.MaxOrder][]float64
	// nearest is, for each cell, the Greville point nearest to its middle.
	nearest []int
}

// A table has some points of a line, and the B-splines there that each derivative is a sum of.
type table struct {
	t, x  []float64
	bands [spline.MaxOrder + 1]band
}

func newLine(knots []float64, from, length float64, first int) *line {
	l := &line{knots: knots, from: from, length: length, first: first}
	n := l.cells() + spline.Degree
	points := make([]float64, n)
	for i := range points {
		for j := range spline.Degree {
			points[i] += l.knot(i - j)
		}
		points[i] /= spline.Degree
	}
	l.greville = l.tabulate(points)
	l.interpolation = factorise(l.greville.bands[0])
	for i := range points {
		l.dual = append(l.dual, length*(points[min(i+1, n-1)]-points[max(i-1, 0)])/2)
	}
	for order := range l.slopes {
		degree := spline.Degree - order
		l.slopes[order] = make([]float64, n)
		for i := range n - 1 - order {
			l.slopes[order][i] = float64(degree) / (length * (l.knot(i+1) - l.knot(i+1-degree)))
		}
	}
	for cell := range l.cells() {
		l.nearest = append(l.nearest, max(1, min(nearestIn(points, (knots[cell]+knots[cell+1])/2), n-2)))
	}
	return l
}

// nearestIn returns the index of the nearest of some ascending numbers.
func nearestIn(points []float64, t float64) int {
	i, _ := slices.BinarySearch(points, t)
	if i == len(points) || i > 0 && t-points[i-1] < points[i]-t {
		return i - 1
	}
	return i
}

func (l *line) cells() int { return len(l.knots) - 1 }

func (l *line) points() int { return len(l.dual) }

func (l *line) knot(i int) float64 { return l.knots[max(0, min(i, l.cells()))] }

func (l *line) cellLength(cell int) float64 { return l.length * (l.knots[cell+1] - l.knots[cell]) }

// gap returns the distance from Greville point i to the next.
func (l *line) gap(i int) float64 { return l.length * (l.greville.t[i+1] - l.greville.t[i]) }

func (l *line) cellOf(t float64) int {
	after, _ := slices.BinarySearch(l.knots, t)
	return max(0, min(after-1, l.cells()-1))
}

// tabulate is the recurrence of Cox and de Boor, as in package spline.
func (l *line) tabulate(points []float64) *table {
	tab := &table{t: points}
	for _, t := range points {
		tab.x = append(tab.x, l.from+l.length*t)
		cell := l.cellOf(t)
		values := [spline.Degree + 1]float64{1}
		for degree := 1; degree <= spline.Degree; degree++ {
			carried := 0.0
			for j := range degree {
				right, left := l.knot(cell+j+1), l.knot(cell+j+1-degree)
				value := values[j]
				values[j] = carried + (right-t)/(right-left)*value
				carried = (t - left) / (right - left) * value
			}
			values[degree] = carried
			if order := spline.Degree - degree; order <= spline.MaxOrder {
				tab.bands[order] = append(tab.bands[order], bandRow{cell, values})
			}
		}
	}
	return tab
}

// samples returns two points for each cell: its nearest Greville point, where the residual vanishes, and one half-way
// to the next, where the error along this axis is greatest.
func (l *line) samples() (on, between *table) {
	var here, halfway []float64
	t := l.greville.t
	for cell, i := range l.nearest {
		next := i + 1
		if t[i] > (l.knots[cell]+l.knots[cell+1])/2 {
			next = i - 1
		}
		here = append(here, t[i])
		halfway = append(halfway, (t[i]+t[next])/2)
	}
	return l.tabulate(here), l.tabulate(halfway)
}
