package projection

import (
	"math"
	"slices"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/internal/linsys/tiled"
	"github.com/pincer/pincer/kernels/matrix"
	"github.com/pincer/pincer/kernels/until"
	"github.com/pincer/pincer/partition"
)

// Options say how to project. All ranks must have the same.
type Options struct {
	Published bool      // row i retires v_i, whatever its pivot
	Weights   []float64 // if set, pivots are compared as if the columns were scaled by these
	Inverse   bool      // solve for the unit vectors too
	Vectors   bool      // keep the retired vectors
	// Halt, if set, is told the rows done, and says why this rank would stop.
	Halt func(rows int) until.Stop
}

// Pivots say which vector each row has retired, and by what it divided. A row to
// which all live vectors were orthogonal has none, and was passed over.
type Pivots struct {
	Columns []int // or tiled.None
	Values  []float64
}

// A Solution is what all ranks get from a projection.
type Solution struct {
	Pivots
	Stop until.Stop // Met, unless it was halted; then there is nothing else
	X    [][]float64
	// Inverse has this rank's columns of the inverse, under their numbers. Its row i
	// is the inverse's row Columns[i].
	Inverse *tiled.Sheet
	Vectors [][]float64 // by the row that retired them
}

// A projector is one rank's state. Its sheet has a column for each live vector,
// and a row for each retired one. The names from 0 are the inverse's columns,
// those from n the v_k, and those from 2n the solutions.
type projector struct {
	Options
	Solution
	c       comm.Comm
	a       matrix.Matrix
	b       [][]float64
	n       int
	vectors tiled.Sheet
	line    []float64 // by name: a row's product with the part of a vector that is not in the sheet
	squares tiled.Squares
	panel   panel
	match   *tournament
}

// Dense solves A·x = b for each b. It reads each row once.
func Dense(c comm.Comm, a matrix.Matrix, b [][]float64, options Options) (*Solution, error) {
	n := a.Order()
	p := &projector{Options: options, c: c, a: a, b: b, n: n, line: make([]float64, 2*n+len(b))}
	p.add(partition.Range{Lo: n, Hi: len(p.line)})
	for first := 0; first < n; first += tiled.Depth {
		if err := p.step(partition.Range{Lo: first, Hi: min(first+tiled.Depth, n)}); err != nil || p.Stop != until.Running {
			return &Solution{Stop: p.Stop}, err
		}
	}
	return p.finish()
}

func (p *projector) add(names partition.Range) {
	for name := names.Lo; name < names.Hi; name++ {
		if tiled.Owner(name, p.c.Size()) == p.c.Rank() {
			p.vectors.Add(name)
		}
	}
}

// step takes a block of rows.
func (p *projector) step(rows partition.Range) error {
	if p.Options.Inverse {
		p.add(rows)
	}
	old := len(p.vectors.Chunks)
	products := p.vectors.Grow()
	if err := p.read(rows, products, p.squares.First(old)); err != nil {
		return err
	}
	p.vectors.Multiply(products, p.squares.First(old))
	// The products become the multiples of the picked vectors that the others take.
	picked, err := p.pick(rows, products)
	if err != nil || p.Stop != until.Running {
		return err
	}
	retired, err := p.vectors.Collect(p.c, picked, old, &p.squares)
	if err != nil {
		return err
	}
	if p.Options.Vectors {
		p.keep(rows, retired)
	}
	p.vectors.Remove(picked)
	p.vectors.Update(retired, products)
	return nil
}

// read splits rows into their entries for the live vectors and for the sheet's rows.
func (p *projector) read(rows partition.Range, live tiled.Panel, squares [][]float64) error {
	return p.a.Rows(rows, func(i int, row matrix.Row) {
		entries := p.line[p.n : 2*p.n]
		row.Spread(entries)
		for j, b := range p.b {
			p.line[2*p.n+j] = -b[i]
		}
		p.line[i] = -1
		live.SetRow(i-rows.Lo, p.vectors.Names, p.line)
		p.line[i] = 0
		tiled.SetSquares(squares, i-rows.Lo, p.Columns, entries)
		for chunk := 0; chunk < len(squares) && i == p.n-1; chunk++ { // the last block may be short
			clear(squares[chunk][(i+1-rows.Lo)*tiled.Depth:])
		}
	})
}

// weights returns those of some vectors in the search for a pivot.
func (p *projector) weights(names []int) []float64 {
	weights := p.panel.weights[:0]
	for _, name := range names {
		switch {
		case name < p.n || name >= 2*p.n:
			weights = append(weights, 0)
		case p.Weights != nil:
			weights = append(weights, p.Weights[name-p.n])
		default:
			weights = append(weights, 1)
		}
	}
	p.panel.weights = weights
	return weights
}

// pick retires a vector for each row, and returns their names.
func (p *projector) pick(rows partition.Range, products tiled.Panel) (picked []int, err error) {
	if p.Halt != nil {
		p.Stop = p.Halt(rows.Lo)
	}
	names := p.vectors.Names
	if p.c.Size() > 1 || p.Options.Vectors {
		var winners tiled.Panel
		if winners, names, err = p.playOff(rows, products); err != nil {
			return nil, err
		}
		products = slices.Concat(winners, products)
	}
	positions, values := p.panel.eliminate(products, rows.Len(), p.weights(names), p.forced(rows, names))
	for _, position := range positions {
		if position == tiled.None {
			picked, p.Columns = append(picked, tiled.None), append(p.Columns, tiled.None)
		} else {
			picked, p.Columns = append(picked, names[position]), append(p.Columns, names[position]-p.n)
		}
	}
	p.Values = append(p.Values, values...)
	return picked, nil
}

// forced returns the positions of the vectors that the published form picks, or nil.
func (p *projector) forced(rows partition.Range, names []int) (positions []int) {
	for i := rows.Lo; i < rows.Hi && p.Published; i++ {
		positions = append(positions, slices.Index(names, p.n+i))
	}
	return positions
}

// finish gives all ranks the solutions.
func (p *projector) finish() (*Solution, error) {
	all, rest := make([]float64, len(p.b)*p.n), []int(nil)
	for position, name := range p.vectors.Names {
		if name >= p.n {
			rest = append(rest, name)
		}
		for i := 0; i < p.n && name >= 2*p.n; i++ {
			if column := p.Columns[i]; column != tiled.None {
				all[(name-2*p.n)*p.n+column] = *p.vectors.Chunks[i/tiled.Depth].At(i%tiled.Depth, position)
			}
		}
	}
	solution := p.Solution
	if p.Options.Inverse {
		p.vectors.Remove(rest)
		solution.Inverse = new(p.vectors)
	}
	solution.Stop, solution.X = until.Met, slices.Collect(slices.Chunk(all, p.n))
	return &solution, comm.AllReduce(p.c, all, comm.Sum)
}

// Missing returns the first row without a pivot, or -1.
func (p Pivots) Missing() int { return slices.Index(p.Columns, tiled.None) }

// Determinant returns the product of the pivots, with the sign of their order,
// as a sign and the decimal logarithm of its size.
func (p Pivots) Determinant() (sign int, log10 float64) {
	if p.Missing() >= 0 {
		return 0, math.Inf(-1)
	}
	product, exponent, seen := 1.0, 0, make([]bool, len(p.Columns))
	for i, value := range p.Values {
		fraction, power := math.Frexp(value)
		rest, carry := math.Frexp(product * fraction)
		product, exponent = rest, exponent+power+carry
		for at := i; !seen[at]; at = p.Columns[at] { // a cycle of k columns is k − 1 swaps
			if seen[at] = true; at != i {
				product = -product
			}
		}
	}
	return int(math.Copysign(1, product)), math.Log10(math.Abs(product)) + float64(exponent)*math.Log10(2)
}
