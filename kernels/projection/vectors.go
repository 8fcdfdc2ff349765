package projection

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pincer/pincer/kernels/internal/linsys/tiled"
	"github.com/pincer/pincer/partition"
)

// keep writes out the vectors that a block of rows has retired. They come as they
// were before the block, and take its steps among themselves here, one by one.
func (p *projector) keep(rows partition.Range, retired [][]float64) {
	names, products := p.match.own.names(), make([][]float64, rows.Len())
	for k, column := range p.Columns[rows.Lo:] {
		v := make([]float64, p.n)
		if p.Solution.Vectors, products[k] = append(p.Solution.Vectors, v), make([]float64, rows.Len()); column == tiled.None {
			continue
		}
		v[column] = 1
		for i, earlier := range p.Columns[:rows.Lo] {
			if earlier != tiled.None {
				v[earlier] = retired[i/tiled.Depth][i%tiled.Depth*tiled.Depth+k]
			}
		}
		place := slices.Index(names, p.n+column)
		for row := range products[k] {
			products[k][row] = *p.match.winners.At(row, place)
		}
		for i := range k {
			if pivot := products[i][i]; pivot != 0 {
				multiple := -products[k][i] / pivot
				floats.AddScaled(v, multiple, p.Solution.Vectors[rows.Lo+i])
				floats.AddScaled(products[k], multiple, products[i])
			}
		}
	}
}
