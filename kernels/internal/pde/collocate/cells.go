package collocate

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// PerCell has a number for each cell of each piece, as a signs.Shortfall does.
type PerCell [][]float64

// Cells returns the shape of a piece's.
func (s *Scheme) Cells(piece int) Shape { return s.pieces[piece].cells }

// eachCell visits those of a piece with the nearest point, and the cell's volume or area over that point's.
func (s *Scheme) eachCell(p *piece, visit func(cell, point int, index [3]int, ratio float64)) {
	p.cells.Each(func(cell int, index [3]int) {
		ratio := 1.0
		for axis, l := range s.blocks[p.block].lines {
			if !p.isNormalTo(axis) {
				ratio *= l.cellLength(index[axis]) / l.dual[l.nearest[index[axis]]]
			}
		}
		index = s.nearestTo(p, index)
		visit(cell, p.shape.Offset(index), index, ratio)
	})
}

// nearestTo returns the indices of the point that is nearest to a cell of a piece.
func (s *Scheme) nearestTo(p *piece, cell [3]int) [3]int {
	for axis, l := range s.blocks[p.block].lines {
		if !p.isNormalTo(axis) {
			cell[axis] = l.nearest[cell[axis]]
		}
	}
	return cell
}

// Influence returns by how much a unit source in each cell raises Σ target·w. It solves the adjoint problem.
func (b *Barrier) Influence(target []float64) Sources {
	s, z := b.scheme, solveRoughly(b.solver.Transposed(), target)
	influence := make(PerCell, len(s.pieces))
	for index, p := range s.pieces {
		influence[index] = make([]float64, p.cells.Len())
		s.eachCell(p, func(cell, point int, _ [3]int, ratio float64) {
			influence[index][cell] = math.Abs(z[p.rows[point]]) * b.weights[index][point] * ratio
		})
	}
	all := Sources{Cells: influence}
	for _, load := range b.cornerLoads {
		all.Corners = append(all.Corners, math.Abs(floats.Dot(z, load)))
	}
	return all
}

// Terms returns the size of those that cancel in the equation for w, in each cell of each piece: the sum over the
// axes of |second differences|, and the sum of the |entries| times |w|. On a face, the first is |flux|.
func (b *Barrier) Terms(w []float64) (differences, entries PerCell) {
	s, m := b.scheme, b.lowOrder
	differences, entries = make(PerCell, len(s.pieces)), make(PerCell, len(s.pieces))
	for index, p := range s.pieces {
		differences[index], entries[index] = make([]float64, p.cells.Len()), make([]float64, p.cells.Len())
		s.eachCell(p, func(cell, point int, _ [3]int, _ float64) {
			row, weight := p.rows[point], b.weights[index][point]
			flows, diagonal := math.Abs(m.Sink[row]*w[row]), math.Abs(m.Sink[row])
			for axis, links := range m.Links {
				along := 0.0
				for end, other := range [2]int{row - m.Stride(axis), row + m.Stride(axis)} {
					if link := links[end][row]; link > 0 {
						along += link * (w[row] - w[other])
						diagonal += link
					}
				}
				flows += math.Abs(along)
			}
			differences[index][cell], entries[index][cell] = flows/weight, diagonal*math.Abs(w[row])/weight
		})
	}
	return differences, entries
}

// OfConstant returns the sources that keep w at 1, in the cells where they are positive.
func (b *Barrier) OfConstant() PerCell {
	s := b.scheme
	sources := make(PerCell, len(s.pieces))
	for index, p := range s.pieces {
		sources[index] = make([]float64, p.cells.Len())
		s.eachCell(p, func(cell, point int, _ [3]int, _ float64) {
			if sink := b.terms[index][0].coefficient[point]; sink > 0 {
				sources[index][cell] = sink / b.weights[index][point]
			}
		})
	}
	return sources
}

// EachAlong visits the cells of a face, with the cells of the patches on its sides. A source of 1 in such a cell
// amounts to one of mass on the face.
func (b *Barrier) EachAlong(piece int, visit func(cell, patch, inside int, mass float64)) {
	s := b.scheme
	p := s.pieces[piece]
	side := func(block, end int) {
		inner, axis := s.pieces[block], p.face.Axis
		l := s.blocks[block].lines[axis]
		layer, last := end*(l.cells()-1), end*(l.points()-1)
		s.eachCell(p, func(cell, point int, index [3]int, _ float64) {
			index[axis] = last
			mass := inner.weight[inner.shape.Offset(index)] / l.dual[last] * l.cellLength(layer) / b.weights[piece][point]
			stride := inner.cells.Stride(axis)
			visit(cell, block, cell%stride+(cell/stride*l.cells()+layer)*stride, mass)
		})
	}
	side(p.block, p.face.End)
	if p.face.Beyond != nil {
		side(p.beyond, 0)
	}
}
