package reprove

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/pde/patch"
	"github.com/pincer/pincer/kernels/internal/pde/reprove/chebyshev"
)

// A piece is a patch, or one of its faces.
type piece struct {
	*block
	face   *patch.Face // or nil
	beyond *block      // on an interface
}

// shape returns the number of its cells along each axis.
func (p *piece) shape() [3]int {
	shape := [3]int{1, 1, 1}
	for axis, s := range p.segments {
		if p.face == nil || p.face.Axis != axis {
			shape[axis] = s.cells()
		}
	}
	return shape
}

// A box is a part of a piece's cell, and of the ranges of a formula's parameters.
type box struct {
	*piece
	formula *formula
	windows [3]window
	ranges  []span
	cutoff  float64 // of the arithmetic
	// The least of the formula over the parameters has its values and its mean in these. They are NaN where the
	// formula is not proved defined and bounded.
	values, mean span
}

// cell returns the box of cell n, which is yet to be enclosed.
func (p *piece) cell(n int, f *formula, cutoff float64) box {
	b := box{piece: p, formula: f, ranges: f.ranges, cutoff: cutoff}
	i := indices(n, p.shape())
	for axis := range p.segments {
		b.windows[axis] = window{cell: i[axis], hi: 1}
	}
	if p.face != nil {
		b.windows[p.face.Axis] = p.segments[p.face.Axis].end(p.face.End)
	}
	return b
}

func (b *box) view(axis int) *view { return b.segments[axis].view(b.windows[axis]) }

// volume returns the box's length, area or volume in its coordinates.
func (b *box) volume() span {
	volume := chebyshev.Point(1)
	for axis := range b.segments {
		volume = volume.Mul(b.view(axis).length)
	}
	return volume
}

// place names the middle of the box.
func (b *box) place() string {
	var parts []string
	for axis := range b.segments {
		x, _ := b.view(axis).x.Values().Ball()
		parts = append(parts, fmt.Sprintf("%c = %.6g", 'x'+axis, x))
	}
	return strings.Join(parts, ", ")
}

// bases returns the B-splines of a source on the box, or on the other side of its interface.
func (b *box) bases(s source, beyond bool) (bases [3]basis) {
	for axis := range b.segments {
		v := b.view(axis)
		if beyond && axis == b.face.Axis {
			next := b.beyond.segments[axis]
			v = next.view(next.end(0))
		}
		bases[axis] = v.bases[0]
		if axis == s.axis {
			bases[axis] = v.bases[s.order]
		}
	}
	return bases
}

// valuesOf encloses those of a field. At the least effort, it takes the hull of the coefficients.
func (b *box) valuesOf(f field) span {
	s := source{field: f}
	if b.cutoff == coarsestCutoff {
		return chebyshev.HullOf(b.local(s, b.bases(s, false)))
	}
	return b.model(s, b.bases(s, false)).Sharpened().Values()
}

// variable returns the model of a coordinate, of u or of a source.
func (b *box) variable(v expr.Var) *chebyshev.Model {
	switch {
	case v < grid.U:
		return b.view(int(v - grid.X)).x
	case v == grid.U:
		return chebyshev.Constant(b.valuesOf(lower).Hull(b.valuesOf(upper)))
	}
	s, beyond := sourceOf(v)
	if beyond {
		return b.beyond.model(s, b.bases(s, beyond))
	}
	return b.model(s, b.bases(s, beyond))
}

// enclosed returns the box with its values and mean, and with the parameters pinned where that can be done.
func (b box) enclosed(ar *chebyshev.Arithmetic) box {
	known := map[expr.Var]*chebyshev.Model{}
	variable := func(v expr.Var) *chebyshev.Model {
		if firstParameter <= v && v < firstSource {
			return chebyshev.Constant(b.ranges[v-firstParameter])
		}
		if known[v] == nil {
			known[v] = b.variable(v)
		}
		return known[v]
	}
	ar.Cutoff = math.Sqrt(b.cutoff) // of a slope, only the sign counts

	// One that is pinned may give another's slope a sign.
	for last := []span(nil); !slices.Equal(last, b.ranges); {
		last = b.ranges
		b.ranges = b.formula.pinned(last, func(n *expr.Node) *chebyshev.Model { return ar.Evaluate(n, variable) })
	}
	ar.Cutoff = b.cutoff
	m := ar.Evaluate(b.formula.node, variable)
	if m.Values().Lo < b.formula.floor {
		m = m.Sharpened()
	}
	b.values, b.mean = m.Values(), m.Mean()
	// The end of a line is a point. There the first proof may be right to the last bit, so this one must be too.
	if b.face != nil && len(b.segments) == 1 {
		b.values = b.values.Meet(chebyshev.Plainly(b.formula.node, variable))
		b.mean = b.values
	}
	return b
}
