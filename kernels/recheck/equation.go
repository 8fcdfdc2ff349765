package recheck

import (
	"math/big"

	"github.com/pincer/pincer/kernels/internal/arith/exact"
)

// mostHalvings limits how often an interval is halved on which k is enclosed too poorly.
const mostHalvings = 8

// A boxEnd is the lower (0) or upper (1) end of a box, with the way to make a number of a corner's coordinate.
type boxEnd struct {
	end    int
	number func(*big.Float) *exact.Number
}

func thin(x *big.Float) *exact.Number { return exact.Between(x, x) }

func rational(x *big.Float) *exact.Number {
	r, _ := x.Rat(nil)
	return exact.Rat(r)
}

func endOf(x *exact.Number, end int) *big.Float {
	if end == 0 {
		return x.Lo()
	}
	return x.Hi()
}

// halves returns two intervals that together hold x.
func halves(x *exact.Number) (lower, upper *exact.Number) {
	middle := exact.Div(exact.Add(thin(x.Lo()), thin(x.Hi())), exact.Int(2))
	return exact.Hull(thin(x.Lo()), middle), exact.Hull(middle, thin(x.Hi()))
}

// equation bounds F_p for u_p = own, over all values of the neighbours: from above for the lower end
// of a box, and from below for the upper. The other end of the result bounds nothing.
func (s *system) equation(at int, e boxEnd, own *exact.Number, values func(at int) *exact.Number) *exact.Number {
	return exact.Add(s.outflows(at, e, own, values), s.source(at, own))
}

// outflows is equation without the source. Each term has one neighbour, so each is bounded by itself.
func (s *system) outflows(at int, e boxEnd, own *exact.Number, values func(at int) *exact.Number) *exact.Number {
	sum := exact.Int(0)
	for f := range s.faces(at) {
		sum = exact.Add(sum, f.boundOutflow(e, own, values(f.neighbour), mostHalvings))
	}
	return sum
}

// outflow is φ = w(m)·(u_p − u_q), with m = (u_p + u_q)/2.
func (f face) outflow(own, other *exact.Number) *exact.Number {
	return exact.Mul(f.weight(f.mean(own, other)), exact.Sub(own, other))
}

// boundOutflow bounds φ over the neighbour's values, as equation does F. Where φ falls with u_q, the
// bound is its value at the neighbour's same end. Elsewhere it is the enclosure over all values.
func (f face) boundOutflow(e boxEnd, own, other *exact.Number, halvings int) *exact.Number {
	switch {
	case other == nil:
		return nil
	case exact.AtMost(other, other):
		return f.outflow(own, other)
	case f.falls(own, other):
		return f.outflow(own, e.number(endOf(other, e.end)))
	case halvings == 0:
		return f.outflow(own, other)
	}
	lower, upper := halves(other)
	first := f.boundOutflow(e, own, lower, halvings-1)
	if first == nil {
		return nil
	}
	return exact.Hull(first, f.boundOutflow(e, own, upper, halvings-1))
}

// falls reports whether this is proved over the neighbour's values:
//
//	∂φ/∂u_q = w·((w′/w)·(u_p − u_q)/2 − 1) ≤ 0.
func (f face) falls(own, other *exact.Number) bool {
	if !f.hasNonlinearWeights() {
		return true
	}
	m := f.mean(own, other)
	return f.isRegular(m, 0) && exact.AtMost(exact.Mul(f.growth(m), exact.Sub(own, other)), exact.Int(2))
}

// isRegular reports whether k is proved positive and continuous on some mean values. Then w is continuous too.
func (f face) isRegular(m *exact.Number, halvings int) bool {
	switch {
	case m == nil:
		return false
	case exact.Less(exact.Int(0), f.k.At(&exact.Site{Halves: f.halves, U: m, Continuous: true})):
		return true
	case halvings == 0:
		return false
	}
	lower, upper := halves(m)
	return f.isRegular(lower, halvings-1) && f.isRegular(upper, halvings-1)
}

// hasContinuousWeights reports whether those of an unknown are proved continuous over all values.
func (s *system) hasContinuousWeights(at int, values func(at int) *exact.Number) bool {
	if !s.hasNonlinearWeights() {
		return true
	}
	for f := range s.faces(at) {
		if !f.isRegular(f.mean(values(at), values(f.neighbour)), mostHalvings) {
			return false
		}
	}
	return true
}
