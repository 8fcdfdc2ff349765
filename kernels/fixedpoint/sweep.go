package fixedpoint

import (
	"cmp"
	"math"
	"slices"

	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/ranks/halo"
	"github.com/pincer/pincer/kernels/internal/ranks/schedule"
	"github.com/pincer/pincer/kernels/interval"
)

// A product encloses A·X + b for a rank's rows. Its lanes are the unknowns, those
// with the longest rows first, and a layer has the next entry of each row that has
// one. So it runs on the vector kernels, and a row's terms keep their order.
type product struct {
	order       []int // the place in the box of each lane
	layers      []layer
	b, sum      vector.Span
	terms, from vector.Span
}

type layer struct {
	entries vector.Span
	places  []int // in the box, of what they multiply
}

// widen returns the numbers that a value may be.
func widen(value, uncertainty float64) interval.Interval {
	size := math.Abs(value)
	return interval.Interval{Lo: interval.FMADown(-uncertainty, size, value), Hi: interval.FMAUp(uncertainty, size, value)}
}

func (s *solver) newProduct() *product {
	n := s.own()
	p := &product{order: make([]int, n), b: vector.NewSpan(n), sum: vector.NewSpan(n), terms: vector.NewSpan(n), from: vector.NewSpan(n)}
	rowOf := func(place int) int { return s.rows.Lo + place/s.sides }
	length := func(place int) int { return len(s.a.Row(rowOf(place)).Values) }
	for place := range p.order {
		p.order[place] = place
	}
	slices.SortStableFunc(p.order, func(a, b int) int { return cmp.Compare(length(b), length(a)) })
	for lane, place := range p.order {
		p.b.Set(lane, widen(s.system.B[place%s.sides][rowOf(place)], s.system.Uncertainty))
	}
	for k := 0; ; k++ {
		for n > 0 && length(p.order[n-1]) <= k {
			n--
		}
		if n == 0 {
			return p
		}
		next := layer{vector.NewSpan(n), make([]int, n)}
		for lane, place := range p.order[:n] {
			row := s.a.Row(rowOf(place))
			next.entries.Set(lane, widen(row.Values[k], s.system.Uncertainty))
			next.places[lane] = s.place(row.Column(k)) + place%s.sides
		}
		p.layers = append(p.layers, next)
	}
}

// add adds A·X to the sum.
func (p *product) add(x vector.Span) {
	lo, hi, fromLo, fromHi := x.Lo(), x.Hi(), p.from.Lo(), p.from.Hi()
	for _, l := range p.layers {
		for lane, place := range l.places {
			fromLo[lane], fromHi[lane] = lo[place], hi[place]
		}
		vector.Mul(p.terms.Cut(0, len(l.places)), l.entries, p.from)
		vector.Add(p.sum.Cut(0, len(l.places)), p.sum, p.terms)
	}
}

// sweep is one total step: every row sees the same box.
func (s *solver) sweep(ranks schedule.Coupling) error {
	if err := ranks.Await(halo.AllColours); err != nil {
		return err
	}
	p, lo, hi := s.product, s.X.Lo(), s.X.Hi()
	p.sum.Copy(p.b)
	p.add(s.X)
	for lane, place := range p.order {
		if next := p.sum.Lo()[lane]; next > lo[place] {
			lo[place], s.Tally.Changed = next, true
		}
		if next := p.sum.Hi()[lane]; next < hi[place] {
			hi[place], s.Tally.Changed = next, true
		}
		s.Tally.Width = max(s.Tally.Width, interval.AddUp(hi[place], -lo[place]))
	}
	s.Comm.Work(s.own())
	return ranks.Publish(halo.AllColours)
}
