package linear

import (
	"math"
	"slices"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/internal/sheet"
	"github.com/pincer/pincer/kernels/internal/vector"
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
// A rank has the same columns of R and G, and works on those rows of A.
type inverse struct {
	*solver
	r, g  *sheet.Sheet
	order []int // the true number of each of their rows
	gamma []float64
	sums  [2]sheet.Panel // a tile for each chunk of rows, with a lane for each column of a strip
	wide  []float64      // a tile with a vector's numbers in each row
}

func (s *solver) newInverse(r *sheet.Sheet, order []int) *inverse {
	tiles := len(r.Chunks) * sheet.Width
	return &inverse{solver: s, r: r, order: order, sums: [2]sheet.Panel{sheet.NewPanel(tiles), sheet.NewPanel(tiles)}, wide: vector.Make[float64](sheet.Size)}
}

// multiply forms G and γ, unless it is halted.
func (p *inverse) multiply() error {
	p.g, p.gamma = new(sheet.Sheet), make([]float64, p.n)
	for _, name := range p.r.Names {
		p.g.Add(name)
	}
	for range p.r.Chunks {
		p.g.Grow()
	}
	for i, column := range p.order {
		if position := p.g.Position(column); position >= 0 {
			*p.g.Chunks[i/sheet.Depth].At(i%sheet.Depth, position) = -1
		}
	}
	var squares sheet.Squares
	panel, line := sheet.NewPanel(len(p.g.Names)), make([]float64, p.n)
	for first := 0; first < p.n; first += sheet.Depth {
		var names []int
		err := p.A.Rows(partition.Range{Lo: first, Hi: min(first+sheet.Depth, p.n)}, func(i int, row matrix.Row) {
			row.Spread(line)
			panel.SetRow(i-first, p.g.Names, line)
			for j, value := range line {
				p.gamma[j] += comm.Flag(value != 0)
			}
			names = append(names, i)
		})
		if err == nil {
			err = p.poll(p.n + first)
		}
		if err != nil {
			return err
		}
		columns, err := p.r.Collect(p.c, names, len(p.r.Chunks), &squares)
		if err != nil {
			return err
		}
		p.g.Update(columns, panel)
	}
	for j, count := range p.gamma {
		p.gamma[j] = count * roundoff // exactly
	}
	return nil
}

// tiles visits those of a sheet, with p.wide holding the numbers of x that meet them.
func (p *inverse) tiles(s *sheet.Sheet, x []float64, visit func(chunk int, tile []float64)) {
	for strip := range s.Strips() {
		sheet.Panel{p.wide}.SetRow(0, s.Names[strip*sheet.Width:], x)
		for done := sheet.Width; done < sheet.Size; done *= 2 {
			copy(p.wide[done:], p.wide[:done])
		}
		for chunk, panel := range s.Chunks {
			visit(chunk, panel[strip])
		}
	}
}

// addSizes adds |s|·x to the upper sums.
func (p *inverse) addSizes(s *sheet.Sheet, x []float64) {
	p.tiles(s, x, func(chunk int, tile []float64) { vector.AddSizes(p.sums[1][chunk], tile, p.wide) })
}

// upper bounds sign times the sums from above, over all lanes and ranks, and clears them.
func (p *inverse) upper(sums sheet.Panel, sign float64) ([]float64, error) {
	totals := slices.Repeat([]float64{math.NaN()}, p.n) // should the order leave a row out
	for i, row := range p.order {
		totals[row] = total(sums[i/sheet.Depth][i%sheet.Depth*sheet.Width:][:sheet.Width], func(sum, term float64) float64 { return interval.AddUp(sum, sign*term) })
	}
	for _, tile := range sums {
		clear(tile)
	}
	return totals, comm.AllReduce(p.c, totals, func(sum, other []float64) {
		for i := range sum {
			sum[i] = interval.AddUp(sum[i], other[i])
		}
	})
}

// apply encloses R·y.
func (p *inverse) apply(y []float64) ([]interval.Interval, error) {
	p.tiles(p.r, y, func(chunk int, tile []float64) {
		vector.AddProducts(vector.Ends(p.sums[0][chunk], p.sums[1][chunk]), tile, p.wide)
	})
	below, err := p.upper(p.sums[0], -1)
	if err != nil {
		return nil, err
	}
	above, err := p.upper(p.sums[1], 1)
	product := make([]interval.Interval, p.n)
	for i := range product {
		product[i] = interval.Interval{Lo: -below[i], Hi: above[i]}
	}
	return product, err
}

// contract bounds C·v from above.
func (p *inverse) contract(v []float64) ([]float64, error) {
	scaled, through := make([]float64, p.n), make([]float64, p.n)
	for j := range v {
		scaled[j] = interval.MulUp(interval.AddUp(p.gamma[j], p.Uncertainty), v[j])
	}
	if err := p.ownRows(func(i int, row matrix.Row) { through[i] = p.sizes(row, scaled) }); err != nil {
		return nil, err
	}
	p.addSizes(p.r, through)
	p.addSizes(p.g, v)
	w, err := p.upper(p.sums[1], 1)
	lost := interval.MulUp(underflows(p.n), total(v, interval.AddUp))
	for i := range w {
		w[i] = interval.AddUp(w[i], interval.FMAUp(p.gamma[i], v[i], lost))
	}
	return w, err
}

// A witness is a vector v > 0 with its image w ≥ C·v. It proves something if gap ≤ v − w is positive.
type witness struct{ v, w, gap []float64 }

func (t witness) holds() bool {
	return !slices.ContainsFunc(t.gap, func(gap float64) bool { return !(gap > 0 && gap <= math.MaxFloat64) })
}

// search takes power steps until it has a witness, or sees that there is none.
func (p *inverse) search() (t witness, err error) {
	const plainSteps, mostSteps = 3, 30
	t = witness{v: slices.Repeat([]float64{1}, p.n), gap: make([]float64, p.n)}
	for step := 1; ; step++ {
		if t.w, err = p.contract(t.v); err != nil {
			return t, err
		}
		for i := range t.gap {
			t.gap[i] = interval.AddDown(t.v[i], -t.w[i])
		}
		if t.holds() || step == mostSteps || !(slices.Max(t.gap) > 0) {
			return t, nil
		}
		for i, greatest := 0, slices.Max(t.w); i < p.n; i++ {
			if next := t.w[i] / greatest; step <= plainSteps {
				t.v[i] = max(next, 0x1p-900)
			} else { // which also ends a swing between two vectors
				t.v[i] = max(math.Sqrt(next)*math.Sqrt(t.v[i]), 0x1p-900)
			}
		}
	}
}

// enclose returns bounds on the solution for b, or nil if they overflow. The witness must hold.
func (p *inverse) enclose(t witness, b, x []float64) ([]interval.Interval, error) {
	middle, radius := make([]float64, p.n), make([]float64, p.n)
	err := p.ownRows(func(i int, row matrix.Row) {
		middle[i], radius[i] = split(p.residual(b[i], row, x))
		radius[i] = interval.AddUp(radius[i], p.doubt(p.Uncertainty, b[i], row, x))
	})
	if err != nil {
		return nil, err
	}
	p.addSizes(p.r, radius)
	noise, err := p.upper(p.sums[1], 1)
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
