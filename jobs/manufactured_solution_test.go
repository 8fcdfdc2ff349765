package jobs

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/pincer/pincer/test/oracle"
)

// A knownSolution is u = size·(offset + amplitude·X(x)·Y(y)·Z(z)) on a box, which planes cut into regions.
//
// Each factor is a profile φ(t), at most 1 in size. The stretched coordinate t rises from 0 to 1 along the axis. It is
// quadratic between the planes, and its slope jumps inversely to the conductivity, so that k·∂u/∂n is continuous.
type knownSolution struct {
	axes                    []*knownAxis
	size, offset, amplitude *term
	geometry                int     // the power of x in the measure
	hole                    *region // that grid.inside leaves out
}

// A region has the index of a layer along each axis.
type region [3]int

type knownAxis struct {
	from, length *term
	unit         *term // the coordinate, from 0 to 1
	planes       []*term
	layers       []*knownLayer
	isRadius     bool // and starts at 0
}

// A knownLayer lies between two planes.
type knownLayer struct {
	conductivity, factor *term
	extremes             []*big.Float // values of the factor, among them its least and its greatest
	rules                [2][]quadratureNode
}

// A profile is a function on [0, 1], with the places where its slope is 0.
type profile struct {
	of         func(t *term) *term
	stationary []*big.Float
}

func polynomialProfile(r *rand.Rand) profile {
	return oneOf(r,
		profile{of: func(t *term) *term { return t }},
		profile{of: func(t *term) *term { return t.power(3) }},
		profile{func(t *term) *term { return t.times(literal("1").minus(t)).scaled("4") }, []*big.Float{oracle.Of(0.5)}},
	)
}

func smoothProfile(r *rand.Rand) profile {
	one := literal("1")
	piTimes := func(part string) *big.Float { return literal("pi").scaled(part).at(site{}) }
	return oneOf(r,
		polynomialProfile(r),
		profile{func(t *term) *term { return t.scaled("3").sin() }, []*big.Float{piTimes("1/6")}},
		profile{func(t *term) *term { return t.scaled("7").cos() }, []*big.Float{piTimes("1/7"), piTimes("2/7")}},
		profile{of: func(t *term) *term { return t.minus(one).exp() }},
		profile{of: func(t *term) *term { return one.over(one.plus(t.scaled("2"))) }},
		profile{of: func(t *term) *term { return literal("0.25").plus(t.scaled("0.75")).sqrt() }},
	)
}

// steepProfile returns a boundary layer or a front, whose thickness is 1/rate.
func steepProfile(r *rand.Rand, rate string) profile {
	return profile{of: oneOf(r,
		func(t *term) *term { return t.scaled("-" + rate).exp() },
		func(t *term) *term { return t.minus(literal("1")).scaled(rate).exp() },
		func(t *term) *term { return t.minus(literal("0.45")).scaled(rate).scaled("0.25").tanh() },
	)}
}

// A layerPlan says where a layer starts, as a part of the axis, and what changes there.
type layerPlan struct{ start, conductivity, bend string }

func newKnownAxis(index int, from, length *term, plans []layerPlan) *knownAxis {
	a := &knownAxis{from: from, length: length, unit: variableTerm(index).minus(from).over(length)}
	for _, plan := range plans {
		a.planes = append(a.planes, from.plus(length.scaled(plan.start)))
		a.layers = append(a.layers, &knownLayer{conductivity: literal(plan.conductivity)})
	}
	a.planes = append(a.planes, from.plus(length))
	return a
}

func (a *knownAxis) plane(i int) *big.Float { return a.planes[i].at(site{}) }

// squared returns the square of the unit coordinate of a radius, with a radial derivative that has no pole.
func (a *knownAxis) squared() *term {
	square := a.unit.power(2)
	plain := square.derivative
	square.derivative = func(axis int) *term {
		if axis == radially {
			return literal("2").over(a.length.power(2))
		}
		return plain(axis)
	}
	return square
}

// stretched returns t in each layer: value + slope·d + bend·d², where d is the way from the layer's start.
func (a *knownAxis) stretched(plans []layerPlan) (ts []*term) {
	add := func(a, b *big.Rat) *big.Rat { return new(big.Rat).Add(a, b) }
	mul := func(a, b *big.Rat) *big.Rat { return new(big.Rat).Mul(a, b) }
	type quadratic struct{ value, slope, bend *big.Rat }
	pieces := []quadratic{{rational("0"), rational("1"), rational("0")}}
	if a.isRadius {
		pieces[0].slope, pieces[0].bend = pieces[0].bend, pieces[0].slope
	}
	for i, plan := range plans {
		next := layerPlan{"1", plan.conductivity, "0"}
		if i+1 < len(plans) {
			next = plans[i+1]
		}
		q, d := pieces[i], new(big.Rat).Sub(rational(next.start), rational(plan.start))
		chord := add(q.slope, mul(q.bend, d))
		slope := mul(add(chord, mul(q.bend, d)), new(big.Rat).Quo(rational(plan.conductivity), rational(next.conductivity)))
		pieces = append(pieces, quadratic{add(q.value, mul(chord, d)), slope, mul(slope, rational(next.bend))})
	}
	normalised := func(c *big.Rat) *term { return literal(new(big.Rat).Quo(c, pieces[len(plans)].value).RatString()) }
	for i, plan := range plans {
		q, d := pieces[i], a.unit.minus(literal(plan.start))
		square := d.power(2)
		if i == 0 && a.isRadius {
			square = a.squared()
		}
		t := normalised(q.value).plus(normalised(q.slope).times(d)).plus(normalised(q.bend).times(square))
		if i > 0 && plan.bend == "0" && plan.conductivity == plans[i-1].conductivity && pieces[i-1].bend.Sign() == 0 {
			t = ts[i-1] // the same function, in the same words
		}
		ts = append(ts, t)
	}
	return ts
}

// setFactors gives each layer of an axis its factor.
func (k *knownSolution) setFactors(axis int, p profile, ts []*term) {
	a := k.axes[axis]
	for i, l := range a.layers {
		l.factor = p.of(ts[i])
		var ends [2]site
		for end := range ends {
			ends[end][axis] = a.plane(i + end)
			l.extremes = append(l.extremes, l.factor.at(ends[end]))
		}
		for _, t := range p.stationary {
			if ts[i].at(ends[0]).Cmp(t) < 0 && t.Cmp(ts[i].at(ends[1])) < 0 {
				l.extremes = append(l.extremes, p.of(named("t", t)).at(site{}))
			}
		}
		// No integrand is harder to sum than this. The first power counts where a steep factor is small.
		hardest := l.factor.plus(l.factor.power(4)).plus(l.factor.power(12))
		l.rules = compositeRules(hardest, axis, ends[0][axis], ends[1][axis])
	}
}

// regions returns those of the domain.
func (k *knownSolution) regions() []region {
	all := []region{{}}
	for axis, a := range k.axes {
		for _, g := range all {
			for g[axis] = 1; g[axis] < len(a.layers); g[axis]++ {
				all = append(all, g)
			}
		}
	}
	return slices.DeleteFunc(all, k.isHole)
}

func (k *knownSolution) isHole(g region) bool { return k.hole != nil && g == *k.hole }

// relative returns u/size in a region.
func (k *knownSolution) relative(g region) *term {
	product := k.amplitude
	for axis, a := range k.axes {
		product = product.times(a.layers[g[axis]].factor)
	}
	return k.offset.plus(product)
}

func (k *knownSolution) u(g region) *term { return k.size.times(k.relative(g)) }

// regionOf returns one that holds a site.
func (k *knownSolution) regionOf(s site) (g region) {
	for axis, a := range k.axes {
		for g[axis]+1 < len(a.layers) && s[axis].Cmp(a.plane(g[axis]+1)) > 0 {
			g[axis]++
		}
	}
	return g
}

// extremes returns the least and the greatest value of u. A product has them where each factor has one of its own.
func (k *knownSolution) extremes(s site) (least, greatest *big.Float) {
	var values []*big.Float
	for _, g := range k.regions() {
		products := []*big.Float{k.amplitude.at(s)}
		for axis, a := range k.axes {
			var longer []*big.Float
			for _, product := range products {
				for _, factor := range a.layers[g[axis]].extremes {
					longer = append(longer, oracle.Mul(product, factor))
				}
			}
			products = longer
		}
		for _, product := range products {
			values = append(values, oracle.Mul(k.size.at(s), oracle.Add(k.offset.at(s), product)))
		}
	}
	return slices.MinFunc(values, (*big.Float).Cmp), slices.MaxFunc(values, (*big.Float).Cmp)
}

// A quadrature is an integral by each of the two rules.
type quadrature [2]*big.Float

func (q quadrature) plus(other quadrature) quadrature {
	if q[0] == nil {
		return other
	}
	return quadrature{oracle.Add(q[0], other[0]), oracle.Add(q[1], other[1])}
}

// wholeRegion stands for a side, in an integral over the volume.
const wholeRegion = -1

// integral returns that of a term over a region, or over its side 0 to 5, with the geometry's measure.
func (k *knownSolution) integral(a *term, s site, g region, side int) (q quadrature) {
	if k.geometry > 0 {
		a = variableTerm(0).power(k.geometry).times(literal("pi")).scaled(fmt.Sprint(2 * k.geometry)).times(a)
	}
	for i := range q {
		var rules [][]quadratureNode
		for axis, along := range k.axes {
			rules = append(rules, along.layers[g[axis]].rules[i])
		}
		if side != wholeRegion {
			rules[side/2] = []quadratureNode{{k.axes[side/2].plane(g[side/2] + side%2), oracle.Of(1)}}
		}
		q[i] = tensorSum(a, s, rules)
	}
	return q
}

// piecewise returns a formula that has a text of its own in each region. It has no needless condition.
func (k *knownSolution) piecewise(text func(region) string) string {
	var from func(axis int, g region) string
	from = func(axis int, g region) string {
		if axis == len(k.axes) {
			return text(g)
		}
		a, first := k.axes[axis], from(axis+1, g)
		for g[axis]++; g[axis] < len(a.layers); g[axis]++ {
			if from(axis+1, g) != first {
				return fmt.Sprintf("if(%c < %s, %s, %s)", 'x'+axis, a.planes[g[axis]].text, first, from(axis, g))
			}
		}
		return first
	}
	return from(0, region{})
}
