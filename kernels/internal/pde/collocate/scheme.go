package collocate

import (
	"slices"

	"github.com/pincer/pincer/kernels/internal/pde/patch"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
)

// A Scheme is the equations on one mesh. Its vectors have a number for each Greville point, or each coefficient.
type Scheme struct {
	*Equations
	Mesh  spline.Mesh
	Shape Shape

	lines  [][]*line // by axis and segment
	blocks []*block
	pieces []*piece
	volume []float64 // of each point's finite volume; 0 outside the domain
	given  []int     // how many Dirichlet faces a point is on
}

// A block is the points of one patch, with those on its sides.
type block struct {
	lines []*line
	shape Shape
	rows  []int // where its points are in the scheme's vectors
	// uses says which derivatives the formulas take, by axis and order.
	uses [3][spline.MaxOrder + 1]bool
}

// A piece is the points of a patch or a face.
type piece struct {
	*formula
	face          *patch.Face // nil for a patch
	block, beyond int         // indices of blocks
	shape, cells  Shape
	// within has the offsets of a face's points in its block, and in the one beyond an interface.
	within [2][]int
	rows   []int
	places [][]float64
	// weight is the volume or the area of each point. On a patch that touches the axis it is divided by x.
	weight []float64
}

// On returns the scheme for a mesh.
func (e *Equations) On(m spline.Mesh) *Scheme {
	l := e.Layout
	s := &Scheme{Equations: e, Mesh: m, Shape: m.Shape(), lines: make([][]*line, l.Dim)}
	s.volume, s.given = make([]float64, m.Len()), make([]int, m.Len())
	for axis, segments := range m {
		for i, knots := range segments {
			from, length := l.Breaks[axis][i].Value.Mid(), l.Length(axis, i).Value.Mid()
			s.lines[axis] = append(s.lines[axis], newLine(knots, from, length, m.First(axis, i)))
		}
	}
	for i, p := range l.Patches {
		b := &block{shape: m.Block(p.Segment)}
		for axis := range m {
			b.lines = append(b.lines, s.lines[axis][p.Segment[axis]])
		}
		m.Coefficients(p.Segment, func(row int) { b.rows = append(b.rows, row) })
		s.blocks = append(s.blocks, b)
		s.addPiece(&piece{block: i})
	}
	for _, f := range l.Faces {
		s.addPiece(&piece{face: f, block: slices.Index(l.Patches, f.Patch), beyond: slices.Index(l.Patches, f.Beyond)})
	}
	return s
}

func (p *piece) isDirichlet() bool { return p.face != nil && p.face.Value != nil }

func (p *piece) isNormalTo(axis int) bool { return p.face != nil && p.face.Axis == axis }

func (s *Scheme) addPiece(p *piece) {
	b := s.blocks[p.block]
	p.formula, p.shape, p.cells = s.formulas[len(s.pieces)], b.shape, Shape{1, 1, 1}
	for axis, l := range b.lines {
		p.cells[axis] = l.cells()
	}
	if p.face != nil {
		p.shape[p.face.Axis], p.cells[p.face.Axis] = 1, 1
	}
	for _, v := range p.sources {
		from, axis, order := p.meaning(v)
		s.blocks[from].uses[axis][order] = true
	}
	s.pieces = append(s.pieces, p)

	n := p.shape.Len()
	p.rows, p.weight, p.places = make([]int, n), make([]float64, n), make([][]float64, len(b.lines))
	for axis := range p.places {
		p.places[axis] = make([]float64, n)
	}
	p.shape.Each(func(i int, index [3]int) { s.addPoint(p, i, index) })
}

func (s *Scheme) addPoint(p *piece, i int, index [3]int) {
	b := s.blocks[p.block]
	if f := p.face; f != nil {
		if f.Beyond != nil {
			p.within[1] = append(p.within[1], s.blocks[p.beyond].shape.Offset(index))
		}
		index[f.Axis] = f.End * (b.shape[f.Axis] - 1)
		p.within[0] = append(p.within[0], b.shape.Offset(index))
	}
	row, weight := b.rows[b.shape.Offset(index)], 1.0
	for axis, l := range b.lines {
		p.places[axis][i] = l.greville.x[index[axis]]
		if !p.isNormalTo(axis) {
			weight *= l.dual[index[axis]]
		}
	}
	switch {
	case p.isDirichlet():
		s.given[row]++
	case p.face == nil:
		s.volume[row] += weight
		if s.Layout.TouchesAxis(s.Layout.Patches[p.block]) {
			weight /= max(p.places[0][i], b.lines[0].dual[0]/2)
		}
	}
	p.rows[i], p.weight[i] = row, weight
}

// gather returns some entries of a vector.
func gather(all []float64, rows []int) []float64 {
	part := make([]float64, len(rows))
	for i, row := range rows {
		part[i] = all[row]
	}
	return part
}

// Interpolate returns the coefficients of the spline with some values at the points.
func (s *Scheme) Interpolate(values []float64) []float64 {
	coefficients := make([]float64, len(values))
	for _, b := range s.blocks {
		c := gather(values, b.rows)
		for axis, l := range b.lines {
			l.interpolation.solve(c, b.shape, axis)
		}
		for i, row := range b.rows {
			coefficients[row] = c[i]
		}
	}
	return coefficients
}

// Values returns those of a spline of another scheme, or of this one, at the points.
func (s *Scheme) Values(from *Scheme, u spline.Spline) []float64 {
	values := make([]float64, s.Mesh.Len())
	for i, b := range s.blocks {
		var tables []*table
		for axis, l := range from.blocks[i].lines {
			tables = append(tables, l.tabulate(b.lines[axis].greville.t))
		}
		for j, value := range from.blocks[i].derivative(u, tables, 0, 0) {
			values[b.rows[j]] = value
		}
	}
	return values
}
