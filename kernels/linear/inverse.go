package linear

import (
	"errors"
	"math"
	"slices"

	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/linsys/tiled"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/kernels/matrix"
	"github.com/pincer/pincer/partition"
)

// An inverse proves bounds by Krawczyk's operator, with any matrix R near A⁻¹.
//
// The error d of x satisfies d = R·(b − A·x) + (I − R·A)·d. Let C ≥ |I − R·A| for
// every A within the uncertainty ε. If some v > 0 has C·v < v, then no such A is
// singular, and |d| ≤ v·max z/(v − C·v) for any z ≥ |R·(b − A·x)|.
//
// G = R·A − I is formed to nearest. An entry of its column j takes k_j fused
// multiply-adds that do anything, one for each nonzero of that column of A. So with
// γ_j = k_j·roundoff, and n underflows in each entry,
//
//	C·v = |G|·v + |R|·|A|·((γ + ε)·v) + γ·v + underflows·Σv.
//
// R comes from projecting the transpose of A, for that makes R·A − I small and not
// just A·R − I. A rank has some rows of R and forms those of G, as columns of sheets.
type inverse struct {
	*solver
	r, g  *tiled.Sheet
	order []int // the column of R in each row of its sheet
	gamma []float64
	sums  [2]tiled.Panel // lower and upper: for each of the rank's rows, a lane for each row of a chunk
	wide  []float64      // a tile with a number of a vector in each row
}

func (s *solver) newInverse(r *tiled.Sheet, order []int) *inverse {
	return &inverse{
		solver: s, r: r, order: order, wide: vector.Make[float64](tiled.Size),
		sums: [2]tiled.Panel{tiled.NewPanel(len(r.Names)), tiled.NewPanel(len(r.Names))},
	}
}

// multiply forms G and γ, unless it is halted.
func (p *inverse) multiply(transposed matrix.Matrix) error {
	p.g, p.gamma = new(tiled.Sheet), make([]float64, p.n)
	if len(p.r.Names) != owned(partition.Range{Hi: p.n}, p.c.Rank(), p.c.Size()) {
		return errors.New("a row of the inverse is missing") // which would pass for a row of C that is zero
	}
	for _, name := range p.r.Names {
		p.g.Add(name)
	}
	var room tiled.Squares
	squares, line := room.First(len(p.r.Chunks)), make([]float64, p.n)
	for first := 0; first < p.n; first += tiled.Depth {
		panel := p.g.Grow()
		err := transposed.Rows(partition.Range{Lo: first, Hi: min(first+tiled.Depth, p.n)}, func(j int, column matrix.Row) {
			column.Spread(line)
			tiled.SetSquares(squares, j-first, p.order, line)
			count := 0
			for _, value := range column.Values {
				if value != 0 {
					count++
				}
			}
			p.gamma[j] = float64(count) * roundoff // exactly
			if position := p.g.Position(j); position >= 0 {
				*panel.At(j-first, position) = -1
			}
		})
		if err == nil {
			err = p.poll(first)
		}
		if err != nil {
			return err
		}
		p.r.Multiply(panel, squares)
	}
	return nil
}

// tiles visits those of R or G, with p.wide holding the numbers of x that meet them.
func (p *inverse) tiles(s *tiled.Sheet, x []float64, visit func(strip int, tile []float64)) {
	for chunk, panel := range s.Chunks {
		clear(p.wide)
		for i := chunk * tiled.Depth; i < min((chunk+1)*tiled.Depth, p.n); i++ {
			column := i
			if s == p.r {
				column = p.order[i]
			}
			vector.Fill(p.wide[i%tiled.Depth*tiled.Width:][:tiled.Width], x[column])
		}
		for strip, tile := range panel {
			visit(strip, tile)
		}
	}
}

// addSizes adds |s|·x to the upper sums.
func (p *inverse) addSizes(s *tiled.Sheet, x []float64) {
	p.tiles(s, x, func(strip int, tile []float64) { vector.AddSizes(p.sums[1][strip], tile, p.wide) })
}

// collect adds up the lanes of the sums, clears them, and gives all ranks all rows.
func (p *inverse) collect(sums tiled.Panel, add func(a, b float64) float64) ([]float64, error) {
	totals := make([]float64, p.n)
	for position, row := range p.r.Names {
		for lane := range tiled.Depth {
			totals[row] = add(totals[row], *sums.At(lane, position))
		}
	}
	for _, tile := range sums {
		clear(tile)
	}
	return totals, p.share(totals)
}

// apply encloses R·y.
func (p *inverse) apply(y []float64) ([]interval.Interval, error) {
	p.tiles(p.r, y, func(strip int, tile []float64) {
		vector.AddProducts(vector.Ends(p.sums[0][strip], p.sums[1][strip]), tile, p.wide)
	})
	below, err := p.collect(p.sums[0], interval.AddDown)
	if err != nil {
		return nil, err
	}
	above, err := p.collect(p.sums[1], interval.AddUp)
	product := make([]interval.Interval, p.n)
	for i := range product {
		product[i] = interval.Interval{Lo: below[i], Hi: above[i]}
	}
	return product, err
}

// contract bounds C·v from above.
func (p *inverse) contract(v []float64) ([]float64, error) {
	scaled, through := make([]float64, p.n), make([]float64, p.n)
	for j := range v {
		scaled[j] = interval.MulUp(interval.AddUp(p.gamma[j], p.Uncertainty), v[j])
	}
	if err := p.byRows(through, func(i int, row matrix.Row) { through[i] = p.sizes(row, scaled) }); err != nil {
		return nil, err
	}
	p.addSizes(p.r, through)
	p.addSizes(p.g, v)
	w, err := p.collect(p.sums[1], interval.AddUp)
	lost := interval.MulUp(underflows(p.n), sumUp(v))
	for i := range w {
		w[i] = interval.AddUp(w[i], interval.FMAUp(p.gamma[i], v[i], lost))
	}
	return w, err
}

// A witness is a vector v with its image w ≥ C·v, and gap ≤ v − w.
type witness struct {
	of        *inverse // whose C that is
	v, w, gap []float64
}

// witnessFor returns the witness of a vector, which it keeps.
func (p *inverse) witnessFor(v []float64) (witness, error) {
	w, err := p.contract(v)
	if err != nil {
		return witness{}, err
	}
	gap := make([]float64, p.n)
	for i := range gap {
		gap[i] = interval.AddDown(v[i], -w[i])
	}
	return witness{p, v, w, gap}, nil
}

// holds reports whether v > 0 and C·v < v are proved.
func (t witness) holds() bool {
	fails := func(x float64) bool { return !(x > 0 && x <= math.MaxFloat64) }
	return t.of != nil && !slices.ContainsFunc(t.v, fails) && !slices.ContainsFunc(t.gap, fails)
}

// search takes power steps until it has a witness, or sees that there is none.
func (p *inverse) search() (t witness, err error) {
	const plainSteps, mostSteps = 3, 30
	v := slices.Repeat([]float64{1}, p.n)
	for step := 1; ; step++ {
		if t, err = p.witnessFor(v); err != nil {
			return t, err
		}
		if t.holds() || step == mostSteps || !(slices.Max(t.gap) > 0) {
			return t, nil
		}
		for i, greatest := 0, slices.Max(t.w); i < p.n; i++ {
			if next := t.w[i] / greatest; step <= plainSteps {
				v[i] = max(next, 0x1p-900)
			} else { // which also ends a swing between two vectors
				v[i] = max(math.Sqrt(next)*math.Sqrt(v[i]), 0x1p-900)
			}
		}
	}
}

// enclose returns bounds on the solution for b, or nil if the witness does not hold
// for this inverse or they overflow.
func (p *inverse) enclose(t witness, b, x []float64) ([]interval.Interval, error) {
	if t.of != p || !t.holds() {
		return nil, nil
	}
	both := make([]float64, 2*p.n)
	middle, radius := both[:p.n], both[p.n:]
	err := p.byRows(both, func(i int, row matrix.Row) {
		middle[i], radius[i] = split(p.residual(b[i], row, x))
		radius[i] = interval.AddUp(radius[i], p.doubt(p.Uncertainty, b[i], row, x))
	})
	if err != nil {
		return nil, err
	}
	p.addSizes(p.r, radius)
	noise, err := p.collect(p.sums[1], interval.AddUp)
	if err != nil {
		return nil, err
	}
	step, err := p.apply(middle)
	z := make([]float64, p.n)
	for i := range step {
		z[i] = interval.AddUp(max(-step[i].Lo, step[i].Hi), noise[i])
	}
	var rest []float64
	if err == nil {
		rest, err = p.remainder(t, z, x)
	}
	bounds := make([]interval.Interval, p.n)
	for i := range rest {
		var finite bool
		if bounds[i], finite = around(x[i], step[i], interval.MulUp(interval.AddUp(noise[i], rest[i]), leeway)); !finite {
			return nil, err
		}
	}
	return bounds, err
}

// remainder bounds C·|d| from above. Since |d| ≤ z + C·|d|, each bound gives a
// next one. It goes on while that gains, and could show beside x.
func (p *inverse) remainder(t witness, z, x []float64) ([]float64, error) {
	const mostSteps = 200
	rest, bound, delta, gains := make([]float64, p.n), make([]float64, p.n), cover(z, t.gap), false
	for i := range rest {
		rest[i] = interval.MulUp(delta, t.w[i])
		gains = gains || rest[i] > 0x1p-58*math.Abs(x[i])
	}
	for step := 0; gains && step < mostSteps; step++ {
		for i := range bound {
			bound[i] = interval.AddUp(z[i], rest[i])
		}
		next, err := p.contract(bound)
		if err != nil {
			return nil, err
		}
		gains = false
		for i := range rest {
			gains = gains || rest[i]-next[i] > max(0x1p-10*bound[i], 0x1p-58*math.Abs(x[i]))
			rest[i] = min(rest[i], next[i])
		}
	}
	return rest, nil
}
