package projection

import (
	"math"

	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/linsys/tiled"
)

// A panel applies the method to the products of a block of rows with some vectors.
// It works as the whole does, a few rows at a time, so that this too is mostly
// matrix products.
type panel struct {
	tiles     tiled.Panel
	weights   []float64
	positions []int
	factors   [few * tiled.Depth]float64
}

const (
	few   = vector.BlockRows
	width = tiled.Width
)

// eliminate picks a column for each row: the forced one, or that of the greatest
// weighted product. It returns their positions and the pivots. Then each other
// column holds the multiples of the picked vectors that make its own orthogonal
// to the rows.
func (p *panel) eliminate(tiles tiled.Panel, rows int, weights []float64, forced []int) (positions []int, values []float64) {
	p.tiles, p.positions = tiles, nil
	for top := 0; top < rows; top += few {
		p.apply(top, top+few, 0, top)
		for row := top; row < min(top+few, rows); row++ {
			position, value := tiled.None, 0.0
			if forced == nil {
				position = p.search(row, weights)
			} else if forced[row] != tiled.None && *tiles.At(row, forced[row]) != 0 {
				position = forced[row]
			}
			if position != tiled.None {
				value = *tiles.At(row, position)
			}
			p.pivot(top, row, position)
			p.positions, values = append(p.positions, position), append(values, value)
		}
		p.apply(0, top, top, len(p.positions))
	}
	return p.positions, values
}

// apply adds to some rows the finished rows from first up to end, each times the
// entry in its picked column. It leaves zeros in those columns.
func (p *panel) apply(top, bottom, first, end int) {
	depth := end - first
	for k, position := range p.positions[first:end] {
		for row := top; row < bottom; row++ {
			factor := &p.factors[(row-top)*depth+k]
			if *factor = 0; position != tiled.None {
				entry := p.tiles.At(row, position)
				*factor, *entry = *entry, 0
			}
		}
	}
	for strip, tile := range p.tiles {
		vector.Product(tile[top*width:bottom*width], p.factors[:], depth, tile[first*width:end*width], p.tiles[min(strip+1, len(p.tiles)-1)])
	}
}

func (p *panel) search(row int, weights []float64) int {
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

// pivot divides a row by minus its pivot, and applies it to the few around it.
// A row without a pivot becomes zero.
func (p *panel) pivot(top, row, position int) {
	if position == tiled.None {
		for _, tile := range p.tiles {
			clear(tile[row*width:][:width])
		}
		return
	}
	var factors [few]float64
	for i := range factors {
		entry := p.tiles.At(top+i, position)
		factors[i], *entry = *entry, 0
	}
	divisor := -factors[row-top]
	factors[row-top] = 0
	for _, tile := range p.tiles {
		entries := tile[row*width:][:width]
		vector.DivideBy(entries, divisor)
		vector.Product(tile[top*width:][:few*width], factors[:], 1, entries, tile)
	}
}
