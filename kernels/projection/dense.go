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

// A projector is one rank's state.
type projector struct {
	c       comm.Comm
	a       matrix.Matrix
	b       [][]float64
	n       int
	options Options
	result  Solution // so far

	// vectors has a column for each live vector, and a row for each retired one: the
	// component in which that had its 1. The columns' names are
	//
	//	0 … n−1    the inverse's columns, which are the solutions for b = e_i
	//	n … 2n−1   the v_k
	//	2n …       the solutions
	vectors tiled.Sheet

	// Workspace.
	byName     []float64 // a row's product with the part of each vector that is not in the sheet
	weights    []float64
	squares    tiled.Squares
	panel      panel
	tournament *tournament
}

func (p *projector) vectorName(k int) int      { return p.n + k }
func (p *projector) solutionName(side int) int { return 2*p.n + side }

// Dense solves A·x = b for each b. It reads each row once.
func Dense(c comm.Comm, a matrix.Matrix, b [][]float64, options Options) (*Solution, error) {
	n := a.Order()
	p := &projector{c: c, a: a, b: b, n: n, options: options, byName: make([]float64, 2*n+len(b))}
	p.addOwned(partition.Range{Lo: p.vectorName(0), Hi: p.solutionName(len(b))}) // v_k = e_k, and x = 0
	for first := 0; first < n; first += tiled.Depth {
		rows := partition.Range{Lo: first, Hi: min(first+tiled.Depth, n)}
		if err := p.step(rows); err != nil || p.result.Stop != until.Running {
			return &Solution{Stop: p.result.Stop}, err
		}
	}
	return p.finish()
}

// addOwned adds this rank's vectors among some names.
func (p *projector) addOwned(names partition.Range) {
	for name := names.Lo; name < names.Hi; name++ {
		if tiled.Owner(name, p.c.Size()) == p.c.Rank() {
			p.vectors.Add(name)
		}
	}
}

// step is the method's step for a block of rows B, with the live vectors as the columns of V:
//
//	P = B·V;   pick a column for each row, which makes V₁ and P₁;   V ← V − V₁·P₁⁻¹·P.
func (p *projector) step(rows partition.Range) error {
	if p.options.Inverse {
		p.addOwned(rows)
	}

	// P = B·V, in a new chunk of the sheet.
	oldChunks := len(p.vectors.Chunks)
	products, squares := p.vectors.Grow(), p.squares.First(oldChunks)
	if err := p.read(rows, products, squares); err != nil {
		return err
	}
	p.vectors.Multiply(products, squares)

	// P ← −P₁⁻¹·P: the multiples of the picked vectors that the others take. Those are also
	// their new components, so the chunk is finished.
	picked, err := p.pick(rows, products)
	if err != nil || p.result.Stop != until.Running {
		return err
	}

	// V ← V + V₁·P in the old chunks, without the picked vectors.
	retired, err := p.vectors.Collect(p.c, picked, oldChunks, &p.squares)
	if err != nil {
		return err
	}
	if p.options.Vectors {
		p.keepRetired(rows, retired)
	}
	p.vectors.Remove(picked)
	p.vectors.Update(retired, products)
	return nil
}

// read splits some rows. Their products with what the sheet leaves out of each vector (the
// 1 of a v_k, or the 1 that multiplies −b) go into products, and their entries for the
// sheet's rows into squares.
func (p *projector) read(rows partition.Range, products tiled.Panel, squares [][]float64) error {
	return p.a.Rows(rows, func(i int, row matrix.Row) {
		entries := p.byName[p.vectorName(0):p.vectorName(p.n)]
		row.Spread(entries)
		for side, b := range p.b {
			p.byName[p.solutionName(side)] = -b[i]
		}
		p.byName[i] = -1 // −e_i, for the inverse
		products.SetRow(i-rows.Lo, p.vectors.Names, p.byName)
		p.byName[i] = 0
		tiled.SetSquares(squares, i-rows.Lo, p.result.Columns, entries)
		if i == p.n-1 { // the last block may be short
			for _, square := range squares {
				clear(square[(i+1-rows.Lo)*tiled.Depth:])
			}
		}
	})
}

// pick retires a vector for each row, and returns their names.
func (p *projector) pick(rows partition.Range, products tiled.Panel) (picked []int, err error) {
	if p.options.Halt != nil {
		p.result.Stop = p.options.Halt(rows.Lo)
	}
	candidates := p.vectors.Names
	if p.c.Size() > 1 || p.options.Vectors {
		// All ranks pick from the tournament's winners, which they put before their own columns.
		winners, err := p.runTournament(rows, products)
		if err != nil {
			return nil, err
		}
		candidates, products = winners.names(), slices.Concat(winners.products(), products)
	}
	positions, values := p.panel.eliminate(products, rows.Len(), p.pivotWeights(candidates), p.forced(rows, candidates))
	for _, position := range positions {
		name, column := tiled.None, tiled.None
		if position != tiled.None {
			name = candidates[position]
			column = name - p.vectorName(0)
		}
		picked = append(picked, name)
		p.result.Columns = append(p.result.Columns, column)
	}
	p.result.Values = append(p.result.Values, values...)
	return picked, nil
}

// pivotWeights returns those of some vectors in the search for a pivot. Only a v_k may be picked.
func (p *projector) pivotWeights(names []int) []float64 {
	p.weights = p.weights[:0]
	for _, name := range names {
		switch k := name - p.vectorName(0); {
		case k < 0 || k >= p.n:
			p.weights = append(p.weights, 0)
		case p.options.Weights != nil:
			p.weights = append(p.weights, p.options.Weights[k])
		default:
			p.weights = append(p.weights, 1)
		}
	}
	return p.weights
}

// forced returns the positions among some names of the vectors that the published form picks, or nil.
func (p *projector) forced(rows partition.Range, names []int) (positions []int) {
	if !p.options.Published {
		return nil
	}
	for i := rows.Lo; i < rows.Hi; i++ {
		positions = append(positions, slices.Index(names, p.vectorName(i)))
	}
	return positions
}

// finish gives all ranks the solutions.
func (p *projector) finish() (*Solution, error) {
	solution := p.result
	all := make([]float64, len(p.b)*p.n)
	solution.Stop, solution.X = until.Met, slices.Collect(slices.Chunk(all, p.n))
	for side, x := range solution.X {
		position := p.vectors.Position(p.solutionName(side))
		if position < 0 { // another rank has it
			continue
		}
		for i, column := range solution.Columns {
			if column != tiled.None {
				x[column] = *p.vectors.Chunks[i/tiled.Depth].At(i%tiled.Depth, position)
			}
		}
	}
	if p.options.Inverse {
		isOfInverse := func(name int) bool { return name < p.vectorName(0) }
		p.vectors.Remove(slices.DeleteFunc(slices.Clone(p.vectors.Names), isOfInverse))
		solution.Inverse = new(p.vectors)
	}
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
			seen[at] = true
			if at != i {
				product = -product
			}
		}
	}
	return int(math.Copysign(1, product)), math.Log10(math.Abs(product)) + float64(exponent)*math.Log10(2)
}
