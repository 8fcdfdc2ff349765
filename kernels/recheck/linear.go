package recheck

import (
	"math"
	"math/big"
	"slices"

	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
	"github.com/pincer/pincer/kernels/internal/bvp/vcycle"
	"github.com/pincer/pincer/partition"
)

// linear solves systems with the Jacobian, in doubles, around the fast cycle:
//
//	(J·x)_p = c_p·x_p + Σ w_pq·(x_p − x_q).
//
// Each row is divided by its diagonal and u by the largest saved bound, so that all fits the doubles.
// Like all that only finds the witness, it may be wrong without harm.
type linear struct {
	*checker
	scale     *big.Float // of u
	fence     fence
	couplings [3][2][]float64 // w, to the lower and the upper neighbour
	reactions []float64       // c
	cycle     *vcycle.Solver
	size      [3]int // of the cycle's grid, which has a ring around ours
	rowSize   int
}

func (c *checker) newLinear() *linear {
	l := &linear{checker: c, reactions: make([]float64, c.size()), size: [3]int{1, 1, 3}}
	l.scale = big.NewFloat(max(-slices.Min(c.claims.Lower), slices.Max(c.claims.Upper), math.SmallestNonzeroFloat64))
	l.fence = c.newFence(l.scale)
	for axis, a := range c.Axes {
		l.couplings[axis] = [2][]float64{make([]float64, c.size()), make([]float64, c.size())}
		l.size[l.theirs(axis)] = a.Points + 4
	}
	return l
}

// load hands the rows to the cycle.
func (l *linear) load() (err error) {
	g := vcycle.Grid{Size: l.size, Own: []partition.Range{{Lo: 1, Hi: l.size[2] - 1}}, General: l.row}
	for axis := range l.Axes {
		step, _ := l.systems[0].steps[axis].Lo().Float64()
		g.Strength[l.theirs(axis)] = 1 / (step * step)
	}
	if l.cycle, err = vcycle.New(locallink.Alone(), g); err != nil {
		return err
	}
	c := l.cycle.Reaction()
	l.pairs(func(at, place int) { c[place] = float32(l.reactions[at]) })
	_, err = l.cycle.SetReaction(math.Inf(1))
	return err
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

func (l *linear) row(row *vcycle.GeneralRow, j, k int) {
	l.rowSize = len(row.Unknown)
	clear(row.Unknown)
	for axis := range row.Next {
		clear(row.Previous[axis])
		clear(row.Next[axis])
	}
	l.points(j, k, func(at, place int) {
		if !l.unknown[at] {
			return
		}
		row.Unknown[place] = 1
		for axis := range l.Axes {
			row.Previous[l.theirs(axis)][place] = float32(l.couplings[axis][0][at])
			row.Next[l.theirs(axis)][place] = float32(l.couplings[axis][1][at])
		}
	})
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

func (l *linear) times(x []float64) []float64 {
	y := make([]float64, len(x))
	for at := range x {
		y[at] = l.reactions[at] * x[at]
	}
	for axis := range l.Axes {
		for end, couplings := range l.couplings[axis] {
			by := (2*end - 1) * l.stride(axis)
			for at, w := range couplings {
				if w != 0 {
					y[at] += w * (x[at] - x[at+by])
				}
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
			l.pairs(func(at, place int) { x[at] += alpha * largest * float64(p[place]) })
		})
		if err != nil {
			return nil, err
		}
	}
	return x, nil
}
