package functional

import (
	"math"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/partition"
)

// An Interpolant is the multilinear one at some coordinates.
type Interpolant struct {
	// Nodes are the points that it needs: two along an axis, one if the coordinate is that
	// of a point, and three if it cannot be told on which side of a point it lies.
	Nodes   grid.Box
	indices []*expr.Node // at which the coordinates lie
}

// NewInterpolant takes a constant for each axis. One that is beyond an end of its axis counts as that end.
func NewInterpolant(s *grid.System, coordinates []*expr.Node) Interpolant {
	t := Interpolant{Nodes: s.Points}
	for axis, a := range s.Problem.Axes {
		index := a.Index(coordinates[axis])
		within := clamp(index.Value, float64(a.Points+1))
		t.Nodes[axis] = partition.Range{Lo: int(math.Floor(within.Lo)), Hi: int(math.Ceil(within.Hi)) + 1}
		t.indices = append(t.indices, index)
	}
	return t
}

func clamp(x interval.Interval, most float64) interval.Interval {
	return x.Max(interval.Point(0)).Min(interval.Point(most))
}

// Value encloses the interpolant, given the bounds at its Nodes in the order of C arrays.
func (t Interpolant) Value(bounds []interval.Interval) interval.Interval {
	for axis, index := range t.indices {
		nodes := t.Nodes[axis]
		var reduced []interval.Interval
		for ; len(bounds) > 0; bounds = bounds[nodes.Len():] {
			reduced = append(reduced, alongLine(bounds[:nodes.Len()], nodes.Lo, index))
		}
		bounds = reduced
	}
	return bounds[0]
}

// alongLine interpolates between consecutive points, in each cell that the index may lie in.
//
// a + w·(b − a) rises with a and b for w in [0, 1], so its ends come from theirs. And it lies between a and b.
func alongLine(bounds []interval.Interval, first int, index *expr.Node) interval.Interval {
	if len(bounds) == 1 {
		return bounds[0]
	}
	value := interval.Empty()
	for cell := range len(bounds) - 1 {
		w := clamp(expr.Sub(index, expr.Int(first+cell)).Value, 1)
		between := func(a, b float64) interval.Interval {
			return interval.Point(a).Add(w.Mul(interval.Point(b).Sub(interval.Point(a))))
		}
		a, b := bounds[cell], bounds[cell+1]
		inCell := a.Hull(b)
		if inCell.IsBounded() {
			inCell = inCell.Intersect(interval.Interval{Lo: between(a.Lo, b.Lo).Lo, Hi: between(a.Hi, b.Hi).Hi})
		}
		value = value.Hull(inCell)
	}
	return value
}
