package projection

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pincer/pincer/kernels/internal/linsys/tiled"
	"github.com/pincer/pincer/partition"
)

// keepRetired writes out in full the vectors that a block of rows has retired. The squares
// hold them as they were before the block, so they take its steps among themselves here.
func (p *projector) keepRetired(rows partition.Range, squares [][]float64) {
	columns, winners := p.result.Columns, p.tournament.entrants.names()
	products := make([][]float64, rows.Len()) // of each vector, with the block's rows
	for k, column := range columns[rows.Lo:] {
		v := make([]float64, p.n)
		p.result.Vectors = append(p.result.Vectors, v)
		products[k] = make([]float64, rows.Len())
		if column == tiled.None {
			continue
		}
		v[column] = 1
		for i, earlier := range columns[:rows.Lo] {
			if earlier != tiled.None {
				v[earlier] = squares[i/tiled.Depth][i%tiled.Depth*tiled.Depth+k]
			}
		}
		slot := slices.Index(winners, p.vectorName(column))
		for row := range products[k] {
			products[k][row] = *p.tournament.winners.At(row, slot)
		}

		// v_k ← v_k − v_i·(a_i·v_k)/c_i, for the block's earlier rows i.
		for i := range k {
			if pivot := products[i][i]; pivot != 0 {
				multiple := -products[k][i] / pivot
				floats.AddScaled(v, multiple, p.result.Vectors[rows.Lo+i])
				floats.AddScaled(products[k], multiple, products[i])
			}
		}
	}
}
