package vcycle

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// suitsLU reports whether a level is to be the coarsest. Coarse grids smear a fast flow, so it is as fine
// as can be factored in the time of a few cycles on the finest, or in a few milliseconds.
func suitsLU(s, finest shape) bool {
	const leastWork, workPerUnknown = 2e7, 20
	d := newNumbering(s)
	work := float64(d.n) * float64(d.band) * float64(d.band)
	return d.n < gatherBelow && work <= max(leastWork, workPerUnknown*float64(finest.unknowns()))
}

// lu is Gaussian elimination on the band, without pivoting, which an M-matrix does not need.
// Like that of Grassmann, Taksar and Heyman (1985), it keeps each row's sum in place of its
// diagonal, so that a small c is not lost beside the weights.
type lu struct {
	numbering
	// entries has, for each row, minus its entries in the band, and then its multipliers before the diagonal.
	entries                []float64
	sums, inverses, values []float64
}

func newLU(l *level) *lu {
	d := &lu{numbering: newNumbering(l.shape)}
	d.entries = l.pool.bandOf(d.n * (2*d.band + 1))
	d.sums, d.inverses, d.values = make([]float64, d.n), make([]float64, d.n), make([]float64, d.n)
	return d
}

// span returns the entries of a row from one column up to another.
func (d *lu) span(row, from, to int) []float64 {
	start := row*2*d.band + d.band
	return d.entries[start+from : start+to]
}

func (d *lu) factor(l *level) (definite bool) {
	d.assemble(l, false)
	definite = d.eliminate()
	if !definite {
		d.assemble(l, true)
		d.eliminate()
	}
	return definite
}

func (d *lu) assemble(l *level, makeDefinite bool) {
	value := func(f *field, index [3]int) float64 { return float64(f.row(index[1], index[2])[l.at(index[0])]) }
	clear(d.entries)
	d.each(l, func(number int, p [3]int) {
		if value(l.unknown, p) == 0 {
			d.sums[number] = 1
			return
		}
		sum := float64(l.c.from(p[1], p[2])[l.at(p[0])])
		if makeDefinite {
			sum = math.Abs(sum) + leastPivot
		}
		sum += value(l.sink, p)
		for axis := range l.faces {
			for end, weights := range [2]*field{l.previous[axis], l.faces[axis]} {
				q, direction := p, 2*end-1
				q[axis] += direction
				if value(l.unknown, q) == 0 {
					sum += value(weights, p)
					continue
				}
				column := number + direction*d.strides[axis]
				d.span(number, column, column+1)[0] = value(weights, p)
			}
		}
		d.sums[number] = sum
	})
}

// eliminate reports whether all pivots are positive.
func (d *lu) eliminate() bool {
	const negligible = 1e-60 // smaller multipliers would only lead to slow subnormal numbers
	for k := range d.n {
		end := min(k+1+d.band, d.n)
		upper := d.span(k, k+1, end)
		pivot := d.sums[k] + floats.Sum(upper)
		if !(pivot > 0) {
			return false
		}
		d.inverses[k] = 1 / pivot
		for i := k + 1; i < end; i++ {
			row := d.span(i, k, end)
			row[0] *= d.inverses[k]
			if row[0] > negligible {
				floats.AddScaled(row[1:], row[0], upper)
				d.sums[i] += row[0] * d.sums[k]
			}
		}
	}
	return true
}

func (d *lu) solve(l *level) {
	x := d.values
	d.solveBy(l, x, func() {
		for i := range d.n {
			first := max(i-d.band, 0)
			x[i] += floats.Dot(d.span(i, first, i), x[first:i])
		}
		for i := d.n - 1; i >= 0; i-- {
			end := min(i+1+d.band, d.n)
			x[i] = (x[i] + floats.Dot(d.span(i, i+1, end), x[i+1:end])) * d.inverses[i]
		}
	})
}
