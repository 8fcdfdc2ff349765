package collocate

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/pde/model"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
	"github.com/pincer/pincer/kernels/interval"
)

// meaning returns the block, the axis and the order of the derivative that a source of the piece's formula is.
func (p *piece) meaning(v expr.Var) (block, axis, order int) {
	field, axis, order := model.Meaning(v)
	if field == model.Beyond {
		return p.beyond, axis, order
	}
	return p.block, axis, order
}

// derivative evaluates one of a spline at the points of a table for each axis. It differences the coefficients
// first, head and tail apart, or rounding would grow as 1/h² in thin cells.
func (b *block) derivative(u spline.Spline, tables []*table, axis, order int) []float64 {
	c, tail, slopes := gather(u.Head, b.rows), gather(u.Tail, b.rows), &b.lines[axis].slopes
	if order > 0 {
		difference(c, c, b.shape, axis, slopes[0])
		difference(tail, tail, b.shape, axis, slopes[0])
	}
	floats.Add(c, tail)
	if order > 1 {
		difference(c, c, b.shape, axis, slopes[1])
	}
	shape := b.shape
	for along, t := range tables {
		basis := t.bands[0]
		if along == axis {
			basis = t.bands[order]
		}
		values := make([]float64, shape.With(along, len(basis)).Len())
		basis.multiply(values, c, shape, along)
		c, shape = values, shape.With(along, len(basis))
	}
	return c
}

// derivatives holds those of a block, by axis and order. The value counts as of order 0 along axis 0.
type derivatives [3][spline.MaxOrder + 1][]float64

// source returns one of the piece's formula, at its points.
func (p *piece) source(v expr.Var, of []derivatives) []float64 {
	block, axis, order := p.meaning(v)
	values := of[block][axis][order]
	switch {
	case p.face == nil:
		return values
	case block == p.block:
		return gather(values, p.within[0])
	default:
		return gather(values, p.within[1])
	}
}

// A State is the equations' terms at one spline.
type State struct {
	scheme   *Scheme
	terms    []terms // by piece
	residual []float64
}

// At evaluates the equations. At a Dirichlet point, the residual is u less the mean of the values that meet there.
func (s *Scheme) At(u spline.Spline, reading Reading) *State {
	state := &State{scheme: s, residual: make([]float64, s.Mesh.Len())}
	all := make([]derivatives, len(s.blocks))
	for i, b := range s.blocks {
		var tables []*table
		for _, l := range b.lines {
			tables = append(tables, l.greville)
		}
		for axis := range tables {
			for order, used := range b.uses[axis] {
				if used {
					all[i][axis][order] = b.derivative(u, tables, axis, order)
				}
			}
		}
	}
	for _, p := range s.pieces {
		var sources [][]float64
		for _, v := range p.sources {
			sources = append(sources, p.source(v, all))
		}
		t := p.evaluate(p.places, sources, reading)
		state.terms = append(state.terms, t)
		for i, row := range p.rows {
			if weight := s.strongWeight(p, i); weight != 0 {
				state.residual[row] += weight * t.value[i]
			}
		}
	}
	return state
}

// strongWeight returns that of a piece's point, where Dirichlet values take the place of all else.
func (s *Scheme) strongWeight(p *piece, i int) float64 {
	switch faces := s.given[p.rows[i]]; {
	case faces == 0:
		return p.weight[i]
	case p.isDirichlet():
		return 1 / float64(faces)
	}
	return 0
}

// Sample returns a formula in the coordinates at the points, and 0 where it is undefined.
func (s *Scheme) Sample(n *expr.Node) []float64 {
	values := make([]float64, s.Mesh.Len())
	for _, p := range s.pieces[:len(s.blocks)] {
		boxes := make([]model.Box, len(p.rows))
		for axis, along := range p.places {
			for i, x := range along {
				boxes[i][grid.X+expr.Var(axis)] = interval.Point(x)
			}
		}
		for i, value := range model.Plainly(n, boxes) {
			if value.IsBounded() {
				values[p.rows[i]] = value.Mid()
			}
		}
	}
	return values
}

// Errors returns, for each patch, axis and cell, the size of the residual that comes from the mesh along that axis.
func (s *Scheme) Errors(u spline.Spline, reading Reading) [][][]float64 {
	errors := make([][][]float64, len(s.blocks))
	for i, b := range s.blocks {
		p := s.pieces[i]
		for axis := range b.lines {
			tables, places := make([]*table, len(b.lines)), make([][]float64, len(b.lines))
			for along, l := range b.lines {
				on, between := l.samples()
				tables[along] = on
				if along == axis {
					tables[along] = between
				}
				places[along] = make([]float64, p.cells.Len())
				p.cells.Each(func(cell int, index [3]int) { places[along][cell] = tables[along].x[index[along]] })
			}
			var sources [][]float64
			for _, v := range p.sources {
				_, along, order := p.meaning(v)
				sources = append(sources, b.derivative(u, tables, along, order))
			}
			residual := p.evaluate(places, sources, reading).value
			for cell, r := range residual {
				residual[cell] = math.Abs(r)
			}
			errors[i] = append(errors[i], residual)
		}
	}
	return errors
}
