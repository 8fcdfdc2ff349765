package contraction

import (
	"cmp"
	"math"
	"slices"

	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/kernels/matrix"
)

// Sweep is one Jacobi step on the rank's rows, in which all see the same box:
//
//	X ← X ∩ (A·X + b).
//
// It returns the greatest width that is left, and whether anything has changed.
func (b *Box) Sweep() (width float64, changed bool) {
	p, lo, hi := b.product, b.X.Lo(), b.X.Hi()
	p.sum.Copy(p.b)
	p.add(b.X)
	for lane, place := range p.places {
		if next := p.sum.Lo()[lane]; next > lo[place] {
			lo[place], changed = next, true
		}
		if next := p.sum.Hi()[lane]; next < hi[place] {
			hi[place], changed = next, true
		}
		width = max(width, interval.AddUp(hi[place], -lo[place]))
	}
	b.c.Work(b.Len())
	return width, changed
}

// A product encloses A·X + b for a rank's rows, in the jagged diagonal format. Its lanes
// are the unknowns, those with the longest rows first, and diagonal k has the entry k of each
// row that has one. So it runs on the vector kernels, and a row's terms keep their order.
type product struct {
	places          []int // in the box, of each lane
	diagonals       []diagonal
	b, sum          vector.Span
	gathered, terms vector.Span // workspace
}

type diagonal struct {
	entries vector.Span
	places  []int // in the box, of what they multiply
}

// widen returns the numbers that a value may be.
func widen(value, uncertainty float64) interval.Interval {
	size := math.Abs(value)
	return interval.Interval{Lo: interval.FMADown(-uncertainty, size, value), Hi: interval.FMAUp(uncertainty, size, value)}
}

func (b *Box) newProduct(system *matrix.System) *product {
	n := b.Len()
	p := &product{
		places: make([]int, n), b: vector.NewSpan(n), sum: vector.NewSpan(n),
		gathered: vector.NewSpan(n), terms: vector.NewSpan(n),
	}
	rowOf := func(place int) int { return b.rows.Lo + place/b.sides }
	length := func(place int) int { return len(b.a.Row(rowOf(place)).Values) }
	for place := range p.places {
		p.places[place] = place
	}
	slices.SortStableFunc(p.places, func(x, y int) int { return cmp.Compare(length(y), length(x)) })
	for lane, place := range p.places {
		p.b.Set(lane, widen(system.B[place%b.sides][rowOf(place)], system.Uncertainty))
	}
	for k, lanes := 0, n; ; k++ {
		for lanes > 0 && length(p.places[lanes-1]) <= k {
			lanes--
		}
		if lanes == 0 {
			return p
		}
		d := diagonal{vector.NewSpan(lanes), make([]int, lanes)}
		for lane, place := range p.places[:lanes] {
			row := b.a.Row(rowOf(place))
			d.entries.Set(lane, widen(row.Values[k], system.Uncertainty))
			d.places[lane] = b.place(row.Column(k)) + place%b.sides
		}
		p.diagonals = append(p.diagonals, d)
	}
}

// add adds A·X to the sum.
func (p *product) add(x vector.Span) {
	lo, hi := x.Lo(), x.Hi()
	gatheredLo, gatheredHi := p.gathered.Lo(), p.gathered.Hi()
	for _, d := range p.diagonals {
		for lane, place := range d.places {
			gatheredLo[lane], gatheredHi[lane] = lo[place], hi[place]
		}
		vector.Mul(p.terms.Cut(0, len(d.places)), d.entries, p.gathered)
		vector.Add(p.sum.Cut(0, len(d.places)), p.sum, p.terms)
	}
}
