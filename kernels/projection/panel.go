package projection

import (
	"math"

	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/linsys/tiled"
)

// A panel applies the method to the products of a block of rows with some vectors.
// It works as the whole does, a group of rows at a time, so that this too is mostly
// matrix products.
type panel struct {
	tiles     tiled.Panel
	positions []int // of the columns picked so far
	factors   [groupRows * tiled.Depth]float64
}

const (
	groupRows = vector.BlockRows // that are eliminated one by one
	width     = tiled.Width
)

// eliminate picks a column for each row: the forced one, or that of the greatest
// weighted product. It returns their positions and the pivots. Then each other
// column holds the multiples of the picked vectors that make its own orthogonal
// to the rows.
func (p *panel) eliminate(tiles tiled.Panel, rows int, weights []float64, forced []int) ([]int, []float64) {
	var pivots []float64
	p.tiles, p.positions = tiles, nil
	for top := 0; top < rows; top += groupRows {
		p.apply(top, top+groupRows, 0, top) // the earlier groups, to this one
		for row := top; row < min(top+groupRows, rows); row++ {
			position, value := tiled.None, 0.0
			if forced == nil {
				position = p.findPivot(row, weights)
			} else if forced[row] != tiled.None && *tiles.At(row, forced[row]) != 0 {
				position = forced[row]
			}
			if position != tiled.None {
				value = *tiles.At(row, position)
			}
			p.pivot(top, row, position)
			p.positions = append(p.positions, position)
			pivots = append(pivots, value)
		}
		p.apply(0, top, top, len(p.positions)) // and this one, to them
	}
	return p.positions, pivots
}

// apply adds to some rows the finished rows from first up to end, each times the
// entry in its picked column. It leaves zeros in those columns.
func (p *panel) apply(top, bottom, first, end int) {
	depth := end - first
	for k, position := range p.positions[first:end] {
		for row := top; row < bottom; row++ {
			factor := &p.factors[(row-top)*depth+k]
			*factor = 0
			if position != tiled.None {
				entry := p.tiles.At(row, position)
				*factor, *entry = *entry, 0
			}
		}
	}
	for strip, tile := range p.tiles {
		next := p.tiles[min(strip+1, len(p.tiles)-1)] // to prefetch
		vector.Product(tile[top*width:bottom*width], p.factors[:], depth, tile[first*width:end*width], next)
	}
}

// findPivot returns the position of a row's greatest weighted entry, or None if all are 0.
func (p *panel) findPivot(row int, weights []float64) int {
	position, greatest := tiled.None, 0.0
	for first := 0; first < len(weights); first += width {
		entries := p.tiles[first/width][row*width:][:width]
		for i, weight := range weights[first:min(first+width, len(weights))] {
			if size := math.Abs(entries[i]) * weight; size > greatest {
				position, greatest = first+i, size
			}
		}
	}
	return position
}

// pivot divides a row by minus its pivot, and applies it to the rest of its group, which starts at top.
// A row without a pivot becomes zero.
func (p *panel) pivot(top, row, position int) {
	if position == tiled.None {
		for _, tile := range p.tiles {
			clear(tile[row*width:][:width])
		}
		return
	}
	var factors [groupRows]float64
	for i := range factors {
		entry := p.tiles.At(top+i, position)
		factors[i], *entry = *entry, 0
	}
	divisor := -factors[row-top]
	factors[row-top] = 0
	for _, tile := range p.tiles {
		entries := tile[row*width:][:width]
		vector.DivideBy(entries, divisor)
		vector.Product(tile[top*width:][:groupRows*width], factors[:], 1, entries, tile)
	}
}
