package reprove

import (
	"fmt"
	"maps"
	"math"
	"math/big"
	"slices"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/exact"
	"github.com/pincer/pincer/kernels/internal/pde/reprove/chebyshev"
)

// A point has a position along each axis.
type point []position

// cells visits each cell that the point may lie in, with its patch, which is nil outside the shape.
func (c *checker) cells(p point, visit func(b *block, berths []berth)) {
	size := [3]int{1, 1, 1}
	for axis := range p {
		size[axis] = len(p[axis].berths)
	}
	berths := make([]berth, len(p))
	for n := range count(size) {
		var segments [3]int
		for axis := range p {
			berths[axis] = p[axis].berths[indices(n, size)[axis]]
			segments[axis] = berths[axis].segment
		}
		visit(c.blocks[segments], berths)
	}
}

func (p point) valueOf(n *expr.Node) span {
	return chebyshev.SpanOf(chebyshev.Site(func(v expr.Var) *exact.Number { return p[v-grid.X].x }).Value(n))
}

// dirichletValues returns those of the faces on which a point is proved to lie. Where they jump, bounds must hold them all.
func (c *checker) dirichletValues(p point) (values []span) {
	c.cells(p, func(b *block, berths []berth) {
		if slices.ContainsFunc(berths, func(b berth) bool { return !b.certain }) {
			return
		}
		for _, f := range c.dirichlet[b] {
			if berths[f.Axis].onEnd[f.End] {
				values = append(values, p.valueOf(f.Value))
			}
		}
	})
	return values
}

// isGiven reports whether a point is on a Dirichlet face or outside the shape.
func (c *checker) isGiven(p point) bool {
	inside := false
	c.cells(p, func(b *block, _ []berth) { inside = inside || b != nil })
	return !inside || c.dirichletValues(p) != nil
}

// betweenSplines encloses the solution at a point by [L, U] and the Range, or outside the shape by the value there.
func (c *checker) betweenSplines(p point, precisely bool) span {
	var values []span
	c.cells(p, func(b *block, berths []berth) {
		if b == nil {
			values = append(values, p.valueOf(c.problem.Outside.Value))
			return
		}
		var bases [3]basis
		var spots []spot
		for axis, along := range berths {
			bases[axis] = along.basis
			spots = append(spots, along.spot)
		}
		valueOf := func(f field) span {
			value := b.model(source{field: f}, bases).Values()
			if precisely {
				return value.Meet(b.preciseValue(f, spots, value))
			}
			return value
		}
		values = append(values, span{Lo: max(valueOf(lower).Lo, c.within.Lo), Hi: min(valueOf(upper).Hi, c.within.Hi)})
	})
	return chebyshev.HullOf(values)
}

// passes reports whether some enclosure of the solution at a point passes a test. It tries the cheap ones first.
func (c *checker) passes(p point, test func(span) bool) bool {
	given := chebyshev.HullOf(c.dirichletValues(p))
	return test(given) || test(c.betweenSplines(p, false)) || test(c.betweenSplines(p, true))
}

// isNarrow reports whether max_width covers some bounds.
func (c *checker) isNarrow(bounds span) bool {
	width := c.claims.MaxWidth
	return width == nil || math.IsNaN(*width) || chebyshev.Point(bounds.Hi).Sub(chebyshev.Point(bounds.Lo)).Hi <= *width
}

func (c *checker) tooWide(bounds span) string {
	return fmt.Sprintf("max_width, %v, does not cover the bounds [%v, %v]", *c.claims.MaxWidth, bounds.Lo, bounds.Hi)
}

func (c *checker) notHeld(what string, claim span, p point) string {
	proved := chebyshev.HullOf(c.dirichletValues(p))
	if !proved.IsFinite() {
		proved = c.betweenSplines(p, true)
	}
	return fmt.Sprintf("%s [%v, %v] are not proved, only [%v, %v]", what, claim.Lo, claim.Hi, proved.Lo, proved.Hi)
}

// checkSaved tests the arrays, the probes, and max_width if it covers the grid.
func (c *checker) checkSaved() *Failure {
	size, claims := [3]int{1, 1, 1}, c.claims
	for axis, a := range c.problem.Axes {
		size[axis] = a.Points + 2
	}
	if len(claims.Lower) != count(size) || len(claims.Upper) != count(size) {
		const format = "the saved arrays have %d and %d entries, and the grid has %d points"
		return &Failure{Message: fmt.Sprintf(format, len(claims.Lower), len(claims.Upper), count(size))}
	}
	for _, n := range slices.Sorted(maps.Keys(claims.Probes)) {
		if n < 0 || n >= count(size) {
			return &Failure{Message: "a probe lies outside the grid"}
		}
	}
	positions := make([][]position, len(c.problem.Axes))
	for axis := range positions {
		positions[axis] = make([]position, size[axis])
		forEach(size[axis], func(_ *chebyshev.Arithmetic, i int) { positions[axis][i] = c.gridPosition(axis, i) })
	}
	return inParallel(count(size), func(_ *chebyshev.Arithmetic, n int) *Failure {
		index, p := indices(n, size), make(point, len(positions))
		for axis := range p {
			p[axis] = positions[axis][index[axis]]
		}
		fail := func(message string) *Failure { return &Failure{Index: slices.Clone(index[:len(p)]), Message: message} }
		saved := span{Lo: claims.Lower[n], Hi: claims.Upper[n]}
		if !c.passes(p, saved.Holds) {
			return fail(c.notHeld("the saved bounds", saved, p))
		}
		if probe, ok := claims.Probes[n]; ok && !c.passes(p, pair(probe).Holds) {
			return fail(c.notHeld("the probe's bounds", pair(probe), p))
		}
		if claims.CoversGrid && !c.isNarrow(saved) && !c.isGiven(p) {
			return fail(c.tooWide(saved))
		}
		return nil
	})
}

// checkAt tests the values at given coordinates, and max_width there or at the centre.
func (c *checker) checkAt() *Failure {
	for i, value := range c.claims.At {
		fail := func(message string) *Failure {
			return &Failure{Message: fmt.Sprintf("point %d under at: %s", i+1, message)}
		}
		if len(value.Point) != len(c.problem.Axes) {
			return fail("it does not have a coordinate for each axis")
		}
		var p point
		for axis, x := range value.Point {
			p = append(p, c.constantPosition(axis, x))
		}
		claim := pair(value.Bounds)
		if !c.passes(p, claim.Holds) {
			return fail(c.notHeld("the bounds", claim, p))
		}
		if !c.isNarrow(claim) {
			return fail(c.tooWide(claim))
		}
	}
	if c.claims.CoversGrid || len(c.claims.At) > 0 {
		return nil
	}
	var centre point
	for axis := range c.problem.Axes {
		centre = append(centre, c.positionAtPart(axis, big.NewRat(1, 2)))
	}
	if !c.passes(centre, c.isNarrow) {
		return &Failure{Message: c.tooWide(c.betweenSplines(centre, true)) + " at the centre"}
	}
	return nil
}
