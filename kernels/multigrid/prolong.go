package multigrid

import (
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/approx"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/certify"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
)

// A prolongation carries a function from a coarser grid over to a slab, by multilinear
// interpolation. That keeps it within its range, and so within the domain of f.
type prolongation struct {
	fine   *certify.Prover
	coarse *slab.Slab // the whole coarse grid
	values []float64  // on that
	line   []float64  // one row of them, in order

	alongX []bracket // for each fine point of a row
	// cache has the coarse rows of two layers at a time, at the fine points along x.
	cache []cachedRow
}

// A bracket places a fine point at that fraction of the way from a coarse index to the next.
type bracket struct {
	before   int
	fraction float64
}

type cachedRow struct {
	layer  int
	values []float64
}

func prolong(fine *certify.Prover, coarse *slab.Slab, values []float64) []float64 {
	p := &prolongation{fine: fine, coarse: coarse, values: values, line: make([]float64, coarse.Points[0].Hi)}
	box, result := fine.Grid(), vector.Make[float64](fine.Len())
	row := func(first grid.Point) []float64 {
		return result[fine.Position(grid.Point{fine.Window[0].Lo, first[1], first[2]}):][:2*fine.Rows.Half]
	}
	if fine.Dim == 1 { // tables for its one row would take more memory than the result
		slab.Gather(coarse, values, grid.Point{}, p.line)
		for first := range box.Rows {
			dst := row(first)
			for i := box[0].Lo; i < box[0].Hi; i++ {
				p.setPoint(dst, i, p.bracket(0, i))
			}
		}
		return result
	}
	for i := box[0].Lo; i < box[0].Hi; i++ {
		p.alongX = append(p.alongX, p.bracket(0, i))
	}
	p.cache = make([]cachedRow, 2*coarse.Points[1].Hi)
	above := make([]float64, 2*fine.Rows.Half)
	for first := range box.Rows {
		dst, y := row(first), p.bracket(1, first[1])
		if fine.Dim == 2 {
			approx.Blend(dst, p.row(y.before, 0), p.row(y.before+1, 0), y.fraction)
			continue
		}
		z := p.bracket(2, first[2])
		approx.Blend(dst, p.row(y.before, z.before), p.row(y.before+1, z.before), y.fraction)
		approx.Blend(above, p.row(y.before, z.before+1), p.row(y.before+1, z.before+1), y.fraction)
		approx.Blend(dst, dst, above, z.fraction)
	}
	return result
}

func (p *prolongation) bracket(axis, index int) bracket {
	fineSteps, coarseSteps := p.fine.Points[axis].Hi-1, p.coarse.Points[axis].Hi-1
	before := min(index*coarseSteps/fineSteps, coarseSteps-1)
	return bracket{before, float64(index*coarseSteps-before*fineSteps) / float64(fineSteps)}
}

// setPoint interpolates p.line at the point i of a fine row.
func (p *prolongation) setPoint(row []float64, i int, at bracket) {
	left, right := p.line[at.before], p.line[at.before+1]
	row[layout.EvenOdd(i-p.fine.Window[0].Lo, p.fine.Rows.Half)] = left + float64(at.fraction*(right-left))
}

// row returns the coarse row j of layer k, at the fine points along x.
func (p *prolongation) row(j, k int) []float64 {
	slot, layer := &p.cache[2*j+k&1], k
	if p.fine.Dim == 2 { // there each row is a layer
		slot, layer = &p.cache[j&1], j
	}
	if slot.values == nil {
		*slot = cachedRow{-1, vector.Make[float64](2 * p.fine.Rows.Half)}
	}
	if slot.layer != layer {
		slot.layer = layer
		slab.Gather(p.coarse, p.values, grid.Point{0, j, k}, p.line)
		first := p.fine.Grid()[0].Lo
		for i, at := range p.alongX {
			p.setPoint(slot.values, first+i, at)
		}
	}
	return slot.values
}
