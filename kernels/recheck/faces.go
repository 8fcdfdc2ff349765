package recheck

import (
	"iter"

	"github.com/pincer/pincer/kernels/internal/arith/exact"
)

// cells are those along one axis. A point's cell reaches half a step each way, but not out of the domain.
// V is the integral over it of the area A(x) = xⁿ.
type cells struct {
	axis, last int // last is the upper end, in half steps
	power      int // n
	step       *exact.Number
	x          exact.Formula
}

// density returns A/Ā, for A some half steps from a point and Ā the mean of A over its cell [a, b]:
//
//	Ā = (aⁿ + aⁿ⁻¹·b + … + bⁿ)/(n + 1).
//
// So V is Ā·h, and half of that on a side.
func (c cells) density(point, by int) *exact.Number {
	power := func(halves, n int) *exact.Number {
		var site exact.Site
		site.Halves[c.axis] = min(max(halves, 0), c.last)
		return exact.Pow(c.x.At(&site), exact.Int(n))
	}
	sum := exact.Int(0)
	for i := range c.power + 1 {
		sum = exact.Add(sum, exact.Mul(power(point-1, i), power(point+1, c.power-i)))
	}
	return exact.Div(exact.Mul(exact.Int(c.power+1), power(point+by, c.power)), sum)
}

// perVolume returns factor·A/(Ā·h), as a formula of the place of A, which is some half steps from the point.
// That is factor·A/V, except on a side.
func (c cells) perVolume(scope exact.Scope, factor *exact.Number, by int) exact.Formula {
	factor = exact.Div(factor, c.step)
	if c.power == 0 {
		return exact.Constant(factor)
	}
	return scope.Remembered(exact.Formula{Uses: 1 << c.axis, At: func(s *exact.Site) *exact.Number {
		return exact.Mul(factor, c.density(s.Halves[c.axis]-by, by))
	}})
}

// inflow returns A·g/V on a side. Without a g, it is defined only where A = 0.
func (c cells) inflow(scope exact.Scope, g exact.Formula) exact.Formula {
	factor := c.perVolume(scope, exact.Int(2), 0)
	return exact.Formula{At: func(s *exact.Site) *exact.Number {
		switch a := factor.At(s); {
		case g.At != nil:
			return exact.Mul(a, g.At(s))
		case exact.AtMost(exact.Abs(a), exact.Int(0)):
			return a
		}
		return nil
	}}
}

// A link has the weight of a point's neighbour in one direction d = ±1, as formulas of the place half-way to it:
//
//	w = metric·k·B(drift/k),   metric = A/(Ā·h²),   drift = d·b·h.
type link struct{ drift, weight exact.Formula }

// newLink makes the weight undefined unless k > 0 and w ≥ 0 are proved.
func newLink(scope exact.Scope, c cells, d int, k, velocity exact.Formula) link {
	metric := c.perVolume(scope, exact.Div(exact.Int(1), c.step), d)
	way := exact.Mul(exact.Int(d), c.step)
	drift := scope.Remembered(exact.Formula{Uses: velocity.Uses,
		At: func(s *exact.Site) *exact.Number { return exact.Mul(way, velocity.At(s)) }})
	weight := exact.Formula{Uses: metric.Uses | drift.Uses | k.Uses, At: func(s *exact.Site) *exact.Number {
		k, drift := k.At(s), drift.At(s)
		if k == nil || drift == nil || k.Lo().Sign() <= 0 {
			return nil
		}
		w := exact.Mul(metric.At(s), k)
		if drift.Lo().Sign() != 0 || drift.Hi().Sign() != 0 {
			w = exact.Mul(w, exact.Bernoulli(exact.Div(drift, k)))
		}
		if w == nil || w.Lo().Sign() < 0 {
			return nil
		}
		return w
	}}
	return link{drift, scope.Remembered(weight)}
}

// A face lies half-way from a point to a neighbour.
type face struct {
	*system
	axis, end int // end is 0 for the lower neighbour, and 1 for the upper
	neighbour int
	halves    [3]int
	halfCell  bool // the point is on a side of this axis
}

func (s *system) faces(at int) iter.Seq[face] {
	return func(yield func(face) bool) {
		index := s.index(at)
		for axis := range s.Axes {
			side := s.side(index, axis)
			for end, d := range [2]int{-1, 1} {
				f := face{s, axis, end, at + d*s.stride(axis), siteOf(index).Halves, side >= 0}
				f.halves[axis] += d
				if end != side && !yield(f) {
					return
				}
			}
		}
	}
}

func (s *system) hasNonlinearWeights() bool { return s.k.Uses&exact.UsesU != 0 }

// mean returns the value of u that k is taken at, or nil if k needs none.
func (f face) mean(own, other *exact.Number) *exact.Number {
	if !f.hasNonlinearWeights() {
		return nil
	}
	return exact.Div(exact.Add(own, other), exact.Int(2))
}

// weight returns w for the mean values m. It is undefined unless it is continuous on them.
func (f face) weight(m *exact.Number) *exact.Number {
	if m == nil && f.hasNonlinearWeights() {
		return nil
	}
	w := f.links[f.axis][f.end].weight.At(&exact.Site{Halves: f.halves, U: m, Continuous: true})
	if f.halfCell {
		return exact.Add(w, w)
	}
	return w
}

// growth returns w′/w for mean values m on which w is defined. As B(t) − t·B′(t) = B(t)·B(−t),
//
//	w′/w = B(−drift/k)·k′/k.
func (f face) growth(m *exact.Number) *exact.Number {
	site := &exact.Site{Halves: f.halves, U: m}
	k, drift := f.k.At(site), f.links[f.axis][f.end].drift.At(site)
	return exact.Mul(exact.Bernoulli(exact.Div(exact.Neg(drift), k)), exact.Div(f.kSlope.At(site), k))
}
