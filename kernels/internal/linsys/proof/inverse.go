package proof

import (
	"errors"
	"slices"

	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/linsys/tiled"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/kernels/matrix"
	"github.com/pincer/pincer/partition"
)

// An Inverse is any matrix R near A⁻¹, with a bound C ≥ |I − R·A| for every A within the
// uncertainty ε. All ranks call its methods together.
//
// G = R·A − I is formed to nearest. An entry of its column j takes k_j fused
// multiply-adds that do anything, one for each nonzero of that column of A. So with
// γ_j = k_j·Roundoff, and n underflows in each entry,
//
//	C·v = |G|·v + |R|·|A|·((γ + ε)·v) + γ·v + underflows·Σv.
type Inverse struct {
	system System
	n      int
	r, g   rowBlock
	gamma  []float64

	dots Dots
	// The partial sums of a product: for each of the rank's rows, a lane for each row of a chunk.
	lower, upper tiled.Panel
	broadcast    []float64 // a tile whose every row repeats one component of a vector
}

// A rowBlock is a rank's rows of a matrix, as the columns of a sheet.
type rowBlock struct {
	sheet   *tiled.Sheet
	columns []int // the matrix's column in each row of the sheet; nil if they are in order
}

// NewInverse forms G and γ. The sheet r has the rows of R that the rank owns, as its
// columns, and its row i has their entries in the column columns[i]. Neither may be
// changed afterwards.
func NewInverse(system System, r *tiled.Sheet, columns []int, poll Poll) (*Inverse, error) {
	n := system.A.Order()
	// A missing row would pass for a row of C that is zero, and a repeated column would spoil γ.
	if !system.ownsJust(r.Names) || columns != nil && !isPermutation(columns, n) {
		return nil, errors.New("a row or a column of the inverse is missing")
	}
	p := &Inverse{
		system: system, n: n, r: rowBlock{r, columns}, g: rowBlock{sheet: new(tiled.Sheet)}, gamma: make([]float64, n),
		lower: tiled.NewPanel(len(r.Names)), upper: tiled.NewPanel(len(r.Names)),
		broadcast: vector.Make[float64](tiled.Size),
	}
	if err := p.formG(system.A.Transposed(), poll); err != nil {
		return nil, err
	}
	return p, nil
}

func isPermutation(numbers []int, n int) bool {
	for i, number := range slices.Sorted(slices.Values(numbers)) {
		if number != i {
			return false
		}
	}
	return len(numbers) == n
}

// Order returns the number of unknowns.
func (p *Inverse) Order() int { return p.n }

// formG sets G = R·A − I and γ, a chunk of A's columns at a time.
func (p *Inverse) formG(transposed matrix.Matrix, poll Poll) error {
	r, g := p.r.sheet, p.g.sheet
	for _, name := range r.Names {
		g.Add(name)
	}
	squares, entries := new(tiled.Squares).First(len(r.Chunks)), make([]float64, p.n)
	for first := 0; first < p.n; first += tiled.Depth {
		panel := g.Grow()
		chunk := partition.Range{Lo: first, Hi: min(first+tiled.Depth, p.n)}
		err := transposed.Rows(chunk, func(j int, column matrix.Row) {
			column.Spread(entries)
			tiled.SetSquares(squares, j-first, p.r.columns, entries)
			p.gamma[j] = float64(countNonzeros(column.Values)) * Roundoff // exactly
			if position := g.Position(j); position >= 0 {
				*panel.At(j-first, position) = -1
			}
		})
		if err != nil {
			return err
		}
		if err := poll(first); err != nil {
			return err
		}
		r.Multiply(panel, squares)
	}
	return nil
}

func countNonzeros(values []float64) (count int) {
	for _, value := range values {
		if value != 0 {
			count++
		}
	}
	return count
}

// Apply encloses R·y.
func (p *Inverse) Apply(y []float64) ([]interval.Interval, error) {
	p.eachTile(p.r, y, func(strip int, tile []float64) {
		vector.AddProducts(vector.Ends(p.lower[strip], p.upper[strip]), tile, p.broadcast)
	})
	below, err := p.takeSums(p.lower, interval.AddDown)
	if err != nil {
		return nil, err
	}
	above, err := p.takeSums(p.upper, interval.AddUp)
	product := make([]interval.Interval, p.n)
	for i := range product {
		product[i] = interval.Interval{Lo: below[i], Hi: above[i]}
	}
	return product, err
}

// applyC bounds C·v from above, for v ≥ 0.
func (p *Inverse) applyC(v []float64) ([]float64, error) {
	// throughA = |A|·((γ + ε)·v)
	scaled, throughA := make([]float64, p.n), make([]float64, p.n)
	for j := range v {
		scaled[j] = interval.MulUp(interval.AddUp(p.gamma[j], p.system.Uncertainty), v[j])
	}
	err := p.system.ByRows(throughA, func(i int, row matrix.Row) { throughA[i] = p.dots.AbsDot(row, scaled) })
	if err != nil {
		return nil, err
	}

	// w = |R|·throughA + |G|·v + γ·v + underflows·Σv
	p.addAbsProduct(p.r, throughA)
	p.addAbsProduct(p.g, v)
	w, err := p.takeSums(p.upper, interval.AddUp)
	underflow := interval.MulUp(underflows(p.n), sumUp(v))
	for i := range w {
		w[i] = interval.AddUp(w[i], interval.FMAUp(p.gamma[i], v[i], underflow))
	}
	return w, err
}

// addAbsProduct adds |m|·|x| to the upper sums.
func (p *Inverse) addAbsProduct(m rowBlock, x []float64) {
	p.eachTile(m, x, func(strip int, tile []float64) { vector.AddSizes(p.upper[strip], tile, p.broadcast) })
}

// eachTile visits the tiles of R or G, with p.broadcast holding the components of x that they multiply.
func (p *Inverse) eachTile(m rowBlock, x []float64, visit func(strip int, tile []float64)) {
	for chunk, panel := range m.sheet.Chunks {
		clear(p.broadcast)
		for i := chunk * tiled.Depth; i < min((chunk+1)*tiled.Depth, p.n); i++ {
			column := i
			if m.columns != nil {
				column = m.columns[i]
			}
			vector.Fill(p.broadcast[i%tiled.Depth*tiled.Width:][:tiled.Width], x[column])
		}
		for strip, tile := range panel {
			visit(strip, tile)
		}
	}
}

// takeSums adds up the lanes of some partial sums, clears them, and gives all ranks all rows.
func (p *Inverse) takeSums(sums tiled.Panel, add func(a, b float64) float64) ([]float64, error) {
	totals := make([]float64, p.n)
	for position, row := range p.r.sheet.Names {
		for lane := range tiled.Depth {
			totals[row] = add(totals[row], *sums.At(lane, position))
		}
	}
	for _, tile := range sums {
		clear(tile)
	}
	return totals, p.system.allGather(totals)
}
