package witness

import (
	"github.com/pincer/pincer/kernels/internal/linsys/proof"
	"github.com/pincer/pincer/kernels/projection"
)

// ForComparison projects the comparison matrix M, and returns a guess that solves M·v = r
// twice: the second time with r raised by the rounding errors that the first v suggests.
func ForComparison(p *proof.Comparison) proof.Guess {
	const (
		errorPerEntry = 0x1p-50   // of a row, relative to |M|·v
		aboveZero     = 0x1p-1000 // so that M·v > 0 where r is 0
	)
	m := p.Matrix()
	// Where there is a v, M needs no pivoting, and without it nothing cancels in solving.
	projected, _ := projection.NewBand(m, projection.Options{Published: true})
	var dots proof.Dots
	return func(r []float64) []float64 {
		v, raised := projected.Solve(r), make([]float64, len(r))
		for i := range raised {
			row := m.Row(i)
			// The conversion keeps the compiler from fusing the product with the sum.
			raised[i] = r[i] + float64(errorPerEntry*float64(len(row.Values))*dots.AbsDot(row, v)) + aboveZero
		}
		return projected.Solve(raised)
	}
}
