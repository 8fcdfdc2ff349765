package quantity

import (
	"slices"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/internal/pde/model"
	"github.com/pincer/pincer/kernels/internal/pde/patch"
	"github.com/pincer/pincer/kernels/internal/pde/signs"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
	"github.com/pincer/pincer/kernels/interval"
)

// mostInStrip limits the memory that a long row of points takes for its B-splines.
const mostInStrip = 4096

// Values has the solution at all points that take one coordinate from each axis, with x varying fastest.
type Values struct {
	Bounds []interval.Interval
	// Given marks the points on a Dirichlet face, and those outside the shape. Where the value jumps on a break, their
	// bounds hold all that meet there.
	Given []bool
}

// A lattice is such a set of points.
type lattice struct {
	Values
	proof       *signs.Proof
	coordinates [][]Coordinate
	spots       [][][]spot // by axis and segment
}

// At returns the values at some coordinates along each axis.
func At(p *signs.Proof, coordinates [][]Coordinate) Values {
	l := p.Cover().Layout
	g := lattice{proof: p, coordinates: coordinates}
	n := 1
	for axis := range coordinates {
		g.spots = append(g.spots, locate(p.Cover(), axis, coordinates[axis]))
		n *= len(coordinates[axis])
	}
	g.Bounds, g.Given = slices.Repeat([]interval.Interval{interval.Empty()}, n), slices.Repeat([]bool{true}, n)
	inside := map[[3]int]bool{}
	for _, part := range l.Patches {
		inside[part.Segment] = true
		g.between(part.Segment)
	}
	for i := range l.Segments(0) * l.Segments(1) * l.Segments(2) {
		segment := [3]int{i % l.Segments(0), i / l.Segments(0) % l.Segments(1), i / l.Segments(0) / l.Segments(1)}
		if !inside[segment] {
			g.given(l.Problem.Outside.Value, g.spotsIn(segment), g.widen)
		}
	}
	g.putDirichletValues()
	for i, b := range g.Bounds {
		if b.IsEmpty() {
			g.Bounds[i] = interval.Entire()
		}
	}
	return g.Values
}

func (g *lattice) widen(point int, value interval.Interval) {
	g.Bounds[point] = g.Bounds[point].Hull(value)
}

func (g *lattice) spotsIn(segment [3]int) (spots [][]spot) {
	for axis := range g.spots {
		spots = append(spots, g.spots[axis][segment[axis]])
	}
	return spots
}

// point returns the one that takes a spot from each axis. Those are numbered with x varying fastest.
func (g *lattice) point(spots [][]spot, number int) (point int, place model.Box) {
	stride := 1
	for axis, along := range spots {
		coordinate := along[number%len(along)].coordinate
		place[axis] = g.coordinates[axis][coordinate].Value
		point += stride * coordinate
		stride *= len(g.coordinates[axis])
		number /= len(along)
	}
	return point, place
}

// between adds the bounds of one patch.
func (g *lattice) between(segment [3]int) {
	spots, c := g.spotsIn(segment), g.proof.Certificate()
	if count(spots) == 0 {
		return
	}
	sources := []spline.Source{{Field: c.Lower.Times(1)}, {Field: c.Upper.Times(1)}}
	for row := range slices.Chunk(spots[0], mostInStrip) {
		spots[0] = row
		r := spline.Region{Mesh: c.Mesh}
		for axis, along := range spots {
			var windows []spline.Window
			for _, s := range along {
				windows = append(windows, s.window)
			}
			r.Strips = append(r.Strips, spline.Points(g.proof.Cover().Layout, c.Mesh, axis, segment[axis], windows))
		}
		r.Walk(sources, func(b *spline.Batch) {
			for lane, box := range b.Boxes {
				point, _ := g.point(spots, box)
				value := c.Range
				if b.Values[0].Defined(lane) && b.Values[1].Defined(lane) {
					value = value.Intersect(interval.Interval{Lo: b.Values[0].At(lane).Lo, Hi: b.Values[1].At(lane).Hi})
				}
				g.widen(point, value)
				g.Given[point] = false
			}
		})
	}
}

func count(spots [][]spot) int {
	n := 1
	for _, along := range spots {
		n *= len(along)
	}
	return n
}

// given visits a formula's value at some points.
func (g *lattice) given(n *expr.Node, spots [][]spot, visit func(point int, value interval.Interval)) {
	for number := range count(spots) {
		point, place := g.point(spots, number)
		value, defined := expr.Enclose(n, place)
		if !defined {
			value = interval.Entire()
		}
		visit(point, value)
	}
}

// putDirichletValues replaces the bounds at the points that are proved to lie on Dirichlet faces.
func (g *lattice) putDirichletValues() {
	values := map[int]interval.Interval{}
	add := func(point int, value interval.Interval) {
		if old, seen := values[point]; seen {
			value = value.Hull(old)
		}
		values[point] = value
	}
	for _, f := range g.proof.Cover().Layout.Faces {
		if f.Value != nil {
			g.given(f.Value, g.spotsOn(f), add)
		}
	}
	for point, value := range values {
		if value.IsBounded() {
			g.Bounds[point] = value
		}
		g.Given[point] = true
	}
}

func (g *lattice) spotsOn(f *patch.Face) [][]spot {
	spots := g.spotsIn(f.Patch.Segment)
	for axis := range spots {
		isOff := func(s spot) bool { return !s.certain || axis == f.Axis && !s.onEnd[f.End] }
		spots[axis] = slices.DeleteFunc(slices.Clone(spots[axis]), isOff)
	}
	return spots
}
