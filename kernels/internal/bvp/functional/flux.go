package functional

import (
	"math/bits"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/interval"
)

// The cell of each point p of the region has the balance (see grid.Balance)
//
//	Volume·f = Σ Links + Σ Inflows + D_p,
//
// where D_p is what enters through Dirichlet sides, and is 0 at an unknown. A Neumann or Robin side's flux is
// the sum of its Inflows, a Dirichlet side's that of its D_p, and the shape's that of the Links which leave it.
// Without a velocity, the two Links between points of the region cancel, so the fluxes add up to Σ Volume·f.
//
// Where Dirichlet sides meet, D_p is split. A Link across one of them is that side's flux to O(h) relative
// to itself, so it goes to that side. The other terms are smaller by a factor h and are split equally.
// Either way the error is O(h²) along a whole edge, as it is on the rest of the side.

// Shape is the number of the shape's edge, after those of the sides xmin, xmax, ymin and so on.
const Shape = 6

// Fluxes are the integrals of k·∂u/∂n, with n outward, by the number of the side. One is not
// bounded if a term is not proved defined and finite, or if the region has no point on that side.
type Fluxes [Shape + 1]interval.Interval

// A sideSet has a bit for each side.
type sideSet uint8

func sidesAcross(axis int) sideSet { return 3 << (2 * axis) }

// A route says where a term goes: it is added to some fluxes, and taken from others in equal parts.
type route struct{ plus, minus sideSet }

// A term is one of the formulas of the balance, with the lanes that wait to be evaluated.
type term struct {
	formula *expr.Node
	batch   *batch // made when first needed
	routes  []route
}

// A Ledger adds up Fluxes. Without a shape it looks only at the points on a side and next to one.
type Ledger struct {
	region         *Region
	sink           term // −Volume·f
	links, inflows [6]term
	dirichlet      sideSet
	symmetric      [3]bool // there is no velocity along the axis
	touched        sideSet
	totals         [Shape + 1]total
}

// NewLedger starts the fluxes.
func (r *Region) NewLedger() *Ledger {
	s := r.system
	l := &Ledger{region: r, sink: term{formula: expr.Neg(expr.Mul(r.balance.Volume, s.Indexed(s.Problem.F)))}}
	for side := range 2 * s.Dim {
		l.links[side].formula = r.balance.Links[side]
		l.inflows[side].formula = r.balance.Inflows[side]
		if r.balance.Inflows[side] == nil {
			l.dirichlet |= 1 << side
		}
		l.symmetric[side/2] = s.Problem.Velocity == nil || s.Problem.Velocity[side/2].Is(0)
	}
	return l
}

// AddRow takes the bounds on the rank's part of a row.
func (l *Ledger) AddRow(first grid.Point, lo, hi []float64) {
	r, all := l.region, l.region.system.Points
	isNearSide := func(axis, index int) bool { return index <= 1 || index >= all[axis].Hi-2 }
	wholeRow := false
	for axis := 1; axis < r.system.Dim; axis++ {
		wholeRow = wholeRow || isNearSide(axis, first[axis])
	}
	var isOnEdge func(i int) bool
	var inside []bool
	if r.inside != nil {
		isOnEdge, inside = r.edgeOf(first), r.inside[r.box.Offset(first):]
	}
	for i := 0; i < len(lo); i++ {
		switch x := first[0] + i; {
		case inside != nil && !inside[i]:
		case wholeRow || isNearSide(0, x) || isOnEdge != nil && isOnEdge(i):
			l.addPoint(grid.Point{x, first[1], first[2]}, interval.Interval{Lo: lo[i], Hi: hi[i]})
		case isOnEdge == nil:
			i += all[0].Hi - 3 - x // go on with the last point but one
		}
	}
}

// sidesAt returns those that an index along an axis is on.
func (l *Ledger) sidesAt(axis, index int) sideSet {
	switch index {
	case 0:
		return 1 << (2 * axis)
	case l.region.system.Points[axis].Hi - 1:
		return 2 << (2 * axis)
	}
	return 0
}

// addPoint books the terms that need the bounds at a point of the region. The only other values
// in them are Dirichlet values, so the Link from a Dirichlet point to an unknown is booked at the unknown.
func (l *Ledger) addPoint(p grid.Point, u interval.Interval) {
	s := l.region.system
	var on sideSet
	for axis := range s.Dim {
		on |= l.sidesAt(axis, p[axis])
	}
	l.touched |= on
	own := on & l.dirichlet
	if own != 0 {
		l.book(&l.sink, p, u, u, route{minus: own})
	}
	for rest := on &^ own; rest != 0; rest &= rest - 1 {
		side := bits.TrailingZeros8(uint8(rest))
		l.book(&l.inflows[side], p, u, u, route{plus: 1 << side, minus: own})
	}
	for face := range 2 * s.Dim {
		if on&(1<<face) != 0 { // there is no neighbour
			continue
		}
		axis, q := face/2, p
		q[axis] += 2*(face%2) - 1
		theirs := own&^sidesAcross(axis) | l.sidesAt(axis, q[axis])&l.dirichlet
		switch {
		case !l.region.has(q):
			l.touched |= 1 << Shape
			l.bookLink(p, face, u, l.given(q), route{plus: 1 << Shape, minus: takers(own, axis)})
		case theirs == 0: // q is an unknown
		case own == 0:
			l.bookLink(q, face^1, l.given(q), u, route{minus: theirs})
		case own != theirs || !l.symmetric[axis]: // or else the Link back cancels it
			l.bookLink(p, face, l.givenAlong(p, axis), l.givenAlong(q, axis), route{minus: takers(own, axis)})
		}
	}
}

// takers returns which of a point's Dirichlet sides take its Link along an axis.
func takers(sides sideSet, axis int) sideSet {
	if across := sides & sidesAcross(axis); across != 0 {
		return across
	}
	return sides
}

// given returns the value at a point that is no unknown, or the whole line if it has none.
func (l *Ledger) given(p grid.Point) interval.Interval {
	value, err := l.region.system.Given(p, l.region.has(p))
	if err != nil {
		return interval.Entire()
	}
	return value
}

// givenAlong is given for a Link within a side, which takes that side's own value at a corner. Where the
// values jump there, heat would else seem to run along the side, the more so the longer the cells are.
func (l *Ledger) givenAlong(p grid.Point, axis int) interval.Interval {
	value, defined := l.region.system.GivenAlong(p, axis)
	if !defined { // then it may be either
		value = value.Hull(l.given(p))
	}
	return value
}

func (l *Ledger) bookLink(from grid.Point, face int, u, neighbour interval.Interval, to route) {
	from[face/2] += face%2 - 1 // the earlier of the two points
	l.book(&l.links[face], from, u, neighbour, to)
}

func (l *Ledger) book(t *term, p grid.Point, u, m interval.Interval, to route) {
	if t.batch == nil {
		t.batch = newBatch(l.region.system, t.formula)
	}
	t.routes = append(t.routes, to)
	if t.batch.add(p, u, m) {
		l.flush(t)
	}
}

func (l *Ledger) flush(t *term) {
	if t.batch == nil {
		return
	}
	points, values := t.batch.run()
	for lane, to := range t.routes {
		value, bounded := values.At(lane), isBounded(values, lane)
		if !bounded && l.anyBounded(to.plus|to.minus) {
			value, bounded = t.batch.retry(lane, points[lane])
		}
		l.credit(to.plus, value, bounded)
		if parts := bits.OnesCount8(uint8(to.minus)); parts > 1 && bounded {
			value = value.Div(interval.Point(float64(parts)))
		}
		l.credit(to.minus, value.Neg(), bounded)
	}
	t.routes = t.routes[:0]
}

// anyBounded reports whether one of the fluxes can still be bounded, and so is worth a retry.
func (l *Ledger) anyBounded(sides sideSet) bool {
	for ; sides != 0; sides &= sides - 1 {
		if !l.totals[bits.TrailingZeros8(uint8(sides))].unbounded {
			return true
		}
	}
	return false
}

func (l *Ledger) credit(sides sideSet, value interval.Interval, bounded bool) {
	for ; sides != 0; sides &= sides - 1 {
		t := &l.totals[bits.TrailingZeros8(uint8(sides))]
		if bounded {
			t.add(value)
		} else {
			t.spoil()
		}
	}
}

// Finish gives all ranks the fluxes.
func (l *Ledger) Finish(c comm.Comm) (fluxes Fluxes, err error) {
	l.flush(&l.sink)
	for side := range l.links {
		l.flush(&l.links[side])
		l.flush(&l.inflows[side])
	}
	touched := make([]float64, len(fluxes))
	for side := range fluxes {
		fluxes[side] = interval.Entire()
		touched[side] = comm.Flag(l.touched&(1<<side) != 0)
	}
	if err := comm.AllReduce(c, touched, comm.Max); err != nil {
		return fluxes, err
	}
	var sides []int
	var totals []*total
	for side := range fluxes {
		if touched[side] > 0 {
			sides = append(sides, side)
			totals = append(totals, &l.totals[side])
		}
	}
	values, err := allSum(c, totals...)
	for i, value := range values {
		fluxes[sides[i]] = value
	}
	return fluxes, err
}
