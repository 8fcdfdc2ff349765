package reprove

import (
	"slices"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/internal/pde/patch"
)

// A weight is φ and ∇φ on one patch.
type weight struct {
	phi      *expr.Node
	gradient [3]*expr.Node
}

func uniform(value int) weight {
	return weight{expr.Int(value), [3]*expr.Node{expr.Int(0), expr.Int(0), expr.Int(0)}}
}

// An extent is a closed box, by its first and last break along each axis.
type extent struct{ first, last [3]int }

func (c *checker) extentOf(f *patch.Face) extent {
	e := extent{f.Patch.Segment, f.Patch.Segment}
	for axis := range c.layout.Dim {
		e.last[axis]++
	}
	e.first[f.Axis] += f.End
	e.last[f.Axis] = e.first[f.Axis]
	return e
}

func (e extent) meets(other extent) bool {
	for axis := range e.first {
		if e.last[axis] < other.first[axis] || other.last[axis] < e.first[axis] {
			return false
		}
	}
	return true
}

// sideMeets reports whether a closed Dirichlet face of a side has a point in an extent.
func (c *checker) sideMeets(side int, e extent) bool {
	return slices.ContainsFunc(c.layout.Faces, func(f *patch.Face) bool {
		return f.Value != nil && f.Side == side && e.meets(c.extentOf(f))
	})
}

// meetsAnother reports whether a side has a point in common with a Dirichlet face of another.
func (c *checker) meetsAnother(side int) bool {
	return slices.ContainsFunc(c.layout.Faces, func(f *patch.Face) bool {
		return f.Value != nil && f.Side != side && c.sideMeets(side, c.extentOf(f))
	})
}

// nodalWeight returns the multilinear φ that is 1 at the corners of a patch that lie on a side, and 0 at the others.
// Two patches have the same corners on their common face, and so the same φ there. On a face of the side φ is 1, and on
// one that the side does not meet it is 0. With t from 0 to 1 along each axis of the patch,
//
//	φ = Σ c_A·Π_{a ∈ A} t_a   over the sets A of axes,
//
// where c_A is the difference of the corners' values along all axes in A. A set has a bit for each axis.
func (c *checker) nodalWeight(b *block, side int) weight {
	w := uniform(0)
	for set, difference := range c.cornerDifferences(b, side) {
		term := uniform(difference)
		for axis := range c.layout.Dim {
			if set>>axis&1 == 1 {
				ends := c.layout.Breaks[axis][b.Segment[axis]:]
				term = term.timesRamp(axis, ends[0], ends[1])
			}
		}
		w.phi = expr.Add(w.phi, term.phi)
		for axis, slope := range term.gradient {
			w.gradient[axis] = expr.Add(w.gradient[axis], slope)
		}
	}
	return w
}

// cornerDifferences returns c_A for each set A.
func (c *checker) cornerDifferences(b *block, side int) []int {
	values := make([]int, 1<<c.layout.Dim)
	for set := range values {
		corner := b.Segment
		for axis := range corner {
			corner[axis] += set >> axis & 1
		}
		if c.sideMeets(side, extent{corner, corner}) {
			values[set] = 1
		}
	}
	for axis := range c.layout.Dim {
		for set := range values {
			if set>>axis&1 == 1 {
				values[set] -= values[set^(1<<axis)]
			}
		}
	}
	return values
}

// timesRamp returns w·(x − from)/(to − from), for a weight that is constant along the axis of x.
func (w weight) timesRamp(axis int, from, to *expr.Node) weight {
	length := expr.Sub(to, from)
	ramp := expr.Div(expr.Sub(coordinate(axis), from), length)
	product := weight{phi: times(w.phi, ramp)}
	for along, slope := range w.gradient {
		product.gradient[along] = times(slope, ramp)
	}
	product.gradient[axis] = times(w.phi, expr.Div(expr.Int(1), length))
	return product
}
