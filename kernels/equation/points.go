package equation

import (
	"math"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/pde/quantity"
	"github.com/pincer/pincer/kernels/internal/pde/signs"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/partition"
)

// points returns those that the tolerance covers, besides the grid's.
func (r *Request) points() [][]*expr.Node {
	if len(r.At) > 0 || r.CoversGrid {
		return r.At
	}
	var centre []*expr.Node
	for _, a := range r.System.Problem.Axes {
		centre = append(centre, expr.Div(expr.Add(a.From, a.To), expr.Int(2)))
	}
	return [][]*expr.Node{centre}
}

func valueAt(p *signs.Proof, point []*expr.Node) interval.Interval {
	var coordinates [][]quantity.Coordinate
	for _, x := range point {
		coordinates = append(coordinates, []quantity.Coordinate{quantity.Constant(x)})
	}
	return quantity.At(p, coordinates).Bounds[0]
}

// along returns the coordinates From + (To − From)·i/(Points + 1) of some indices.
func along(a grid.Axis, indices partition.Range) []quantity.Coordinate {
	length, steps := expr.Sub(a.To, a.From), a.Points+1
	coordinates := make([]quantity.Coordinate, 0, indices.Len())
	for i := indices.Lo; i < indices.Hi; i++ {
		part := interval.Point(float64(i)).Div(interval.Point(float64(steps)))
		x := quantity.Coordinate{Value: a.From.Value.Add(length.Value.Mul(part)), Exact: func() *expr.Node {
			return expr.Add(a.From, expr.Div(expr.Mul(length, expr.Int(i)), expr.Int(steps)))
		}}
		switch i {
		case 0:
			x = quantity.Constant(a.From)
		case steps:
			x = quantity.Constant(a.To)
		}
		coordinates = append(coordinates, x)
	}
	return coordinates
}

// A slab has the bounds at the grid points of a rank's layers, and of those next to them.
type slab struct {
	system *grid.System
	own    partition.Range
	box    grid.Box
	values quantity.Values
}

func newSlab(c comm.Comm, s *grid.System, p *signs.Proof) *slab {
	own := s.Layers().Share(c.Rank(), c.Size())
	b := &slab{system: s, own: own, box: s.Cut(s.Points, partition.Range{Lo: own.Lo - 1, Hi: own.Hi + 1})}
	var coordinates [][]quantity.Coordinate
	for axis, a := range s.Problem.Axes {
		coordinates = append(coordinates, along(a, b.box[axis]))
	}
	b.values = quantity.At(p, coordinates)
	return b
}

func (b *slab) read(first grid.Point, lo, hi []float64) {
	for i, value := range b.values.Bounds[b.box.Offset(first):][:len(lo)] {
		lo[i], hi[i] = value.Lo, value.Hi
	}
}

func (b *slab) unknown(first grid.Point, unknown []bool) {
	own := b.system.Cut(b.system.Unknowns, b.own)
	for i, given := range b.values.Given[b.box.Offset(first):][:len(unknown)] {
		unknown[i] = !given && own.Has(grid.Point{first[0] + i, first[1], first[2]})
	}
}

// width returns the greatest among the points that have no given value.
func (b *slab) width() (widest float64) {
	for i, value := range b.values.Bounds {
		if !b.values.Given[i] {
			widest = max(widest, value.Width())
		}
	}
	return widest
}

// probes gives all ranks the bounds at some grid points.
func (b *slab) probes(c comm.Comm, points []grid.Point) ([]interval.Interval, error) {
	ends, own := make([]float64, 2*len(points)), b.system.Cut(b.system.Points, b.system.WithSides(b.own))
	for i, p := range points {
		ends[2*i], ends[2*i+1] = math.Inf(-1), math.Inf(-1)
		if own.Has(p) {
			value := b.values.Bounds[b.box.Offset(p)]
			ends[2*i], ends[2*i+1] = -value.Lo, value.Hi
		}
	}
	err := comm.AllReduce(c, ends, comm.Max)
	values := make([]interval.Interval, len(points))
	for i := range values {
		values[i] = interval.Interval{Lo: -ends[2*i], Hi: ends[2*i+1]}
	}
	return values, err
}
