package recheck

import (
	"math"
	"slices"

	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
	"github.com/pincer/pincer/kernels/internal/bvp/vcycle"
	"github.com/pincer/pincer/partition"
)

// linear solves systems with the Jacobian, in doubles, around the fast cycle.
// Like all that only finds the witness, it may be wrong without harm.
type linear struct {
	*checker
	weights [3][]float64 // to the next point
	slopes  []float64    // of the source
	unit    float64      // the largest weight
	cycle   *vcycle.Solver
	size    [3]int // of the cycle's grid, which has a ring around ours
	rowSize int
}

func (c *checker) newLinear() (*linear, error) {
	l := &linear{checker: c, slopes: make([]float64, c.size()), size: [3]int{1, 1, 3}}
	g := vcycle.Grid{Row: l.row}
	for axis, a := range c.Axes {
		l.weights[axis] = make([]float64, c.size())
		c.each(func(s *system, at int) *Failure {
			if index := c.index(at); index[axis] <= a.Points && (c.unknown[at] || c.unknown[at+c.stride(axis)]) {
				l.weights[axis][at] = approximate(s.weight(index, axis, 1), 0)
			}
			return nil
		})
		l.unit, l.size[l.theirs(axis)] = max(l.unit, slices.Max(l.weights[axis])), a.Points+4
		g.Strength[l.theirs(axis)] = math.Pow(approximate(c.systems[0].steps[axis], 0), -2)
	}
	g.Size, g.Own = l.size, []partition.Range{{Lo: 1, Hi: l.size[2] - 1}}
	var err error
	l.cycle, err = vcycle.New(locallink.Alone(), g)
	return l, err
}

// theirs returns the cycle's axis for one of ours.
func (l *linear) theirs(axis int) int {
	if len(l.Axes) == 2 {
		return 2 * axis
	}
	return axis
}

// points visits ours in a row of the cycle's, with their places in that.
func (l *linear) points(j, k int, visit func(at, place int)) {
	first := 0
	for axis := 1; axis < len(l.Axes); axis++ {
		i := [3]int{0, j, k}[l.theirs(axis)] - 1
		if i < 0 || i > l.Axes[axis].Points+1 {
			return
		}
		first += i * l.stride(axis)
	}
	for i := 1; i < l.size[0]-1 && (len(l.Axes) > 1 || k == 1); i++ {
		visit(first+i-1, layout.EvenOdd(i, l.rowSize/2))
	}
}

func (l *linear) row(row []float32, what, j, k int) (same bool) {
	l.rowSize = len(row)
	clear(row)
	l.points(j, k, func(at, place int) {
		for axis := range l.Axes {
			if l.theirs(axis) == what {
				row[place] = float32(l.weights[axis][at] / l.unit)
			}
		}
		if what == vcycle.Unknown && l.unknown[at] {
			row[place] = 1
		}
	})
	return false
}

// pairs visits each unknown with its place in the cycle's arrays.
func (l *linear) pairs(visit func(at, place int)) {
	for k := range l.size[2] {
		for j := range l.size[1] {
			l.points(j, k, func(at, place int) {
				if l.unknown[at] {
					visit(at, (k*l.size[1]+j)*l.rowSize+place)
				}
			})
		}
	}
}

func (l *linear) linearise() error {
	c := l.cycle.Reaction()
	l.pairs(func(at, place int) { c[place] = float32(l.slopes[at] / l.unit) })
	_, err := l.cycle.SetReaction(math.Inf(1))
	return err
}

func (l *linear) times(x []float64) []float64 {
	y := make([]float64, len(x))
	for at := range x {
		y[at] += l.slopes[at] * x[at]
		for axis := range l.Axes {
			w, next := l.weights[axis][at], at+l.stride(axis)
			if w != 0 {
				y[at], y[next] = y[at]+w*(x[at]-x[next]), y[next]+w*(x[next]-x[at])
			}
		}
	}
	return y
}

// solve returns about J⁻¹·b, with 0 at the given points.
func (l *linear) solve(b []float64) ([]float64, error) {
	const rounds, mostCycles = 3, 60
	x := make([]float64, len(b))
	for range rounds {
		image, largest, r := l.times(x), 0.0, l.cycle.RightSide()
		l.pairs(func(at, _ int) { largest = max(largest, math.Abs(b[at]-image[at])) })
		if !(largest > 0) {
			break
		}
		l.pairs(func(at, place int) { r[place] = float32((b[at] - image[at]) / largest) })
		_, _, err := l.cycle.Solve(1e-4, mostCycles, func(alpha float64, p []float32) {
			l.pairs(func(at, place int) { x[at] += alpha * largest / l.unit * float64(p[place]) })
		})
		if err != nil {
			return nil, err
		}
	}
	return x, nil
}
