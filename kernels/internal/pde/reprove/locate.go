package reprove

import (
	"math/big"
	"slices"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/internal/arith/exact"
	"github.com/pincer/pincer/kernels/internal/pde/reprove/chebyshev"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
)

// A position is a coordinate, with every cell that it may lie in.
type position struct {
	x      *exact.Number
	berths []berth
}

// A berth is such a cell.
type berth struct {
	spot
	segment int
	basis   basis
	certain bool    // the coordinate is proved to lie in the closed segment
	onEnd   [2]bool // it is proved to be that end of the segment
}

// gridPosition returns that of a saved point's index.
func (c *checker) gridPosition(axis, index int) position {
	a := c.problem.Axes[axis]
	switch index {
	case 0:
		return c.constantPosition(axis, a.From)
	case a.Points + 1:
		return c.constantPosition(axis, a.To)
	}
	return c.positionAtPart(axis, big.NewRat(int64(index), int64(a.Points+1)))
}

// positionAtPart returns the one that lies a part of the way along an axis.
func (c *checker) positionAtPart(axis int, part *big.Rat) position {
	a := c.problem.Axes[axis]
	from := exact.Mul(exact.Rat(new(big.Rat).Sub(big.NewRat(1, 1), part)), chebyshev.ExactConstant(a.From))
	return c.locate(axis, exact.Add(from, exact.Mul(exact.Rat(part), chebyshev.ExactConstant(a.To))), nil)
}

func (c *checker) constantPosition(axis int, n *expr.Node) position {
	return c.locate(axis, chebyshev.ExactConstant(n), n)
}

// locate finds the berths of a coordinate. One that is not rational equals a break only if it is the same formula.
func (c *checker) locate(axis int, x *exact.Number, node *expr.Node) position {
	p := position{x: shared(x)}
	for i, s := range c.segments[axis] {
		breaks := c.layout.Breaks[axis][i : i+2]
		from, to := chebyshev.ExactConstant(breaks[0]), chebyshev.ExactConstant(breaks[1])
		if x == nil || exact.Less(x, from) || exact.Less(to, x) {
			continue
		}
		b := berth{segment: i, certain: exact.AtMost(from, x) && exact.AtMost(x, to)}
		t := exact.Div(exact.Sub(x, from), exact.Sub(to, from))
		for end, place := range [2]*exact.Number{from, to} {
			if node != nil && expr.Same(node, breaks[end]) || exact.AtMost(x, place) && exact.AtMost(place, x) {
				b.onEnd[end], b.certain, t = true, true, exact.Int(end)
			}
		}
		for _, b.spot = range s.spots(t) {
			b.basis = newBasis(b.cell, s.bSplines(b.cell, b.t, nil)[spline.Degree])
			p.berths = append(p.berths, b)
		}
	}
	return p
}

// spots returns some that together hold the part of t that is in the segment.
func (s *segment) spots(t *exact.Number) (spots []spot) {
	rounded := chebyshev.SpanOf(t)
	after, _ := slices.BinarySearch(s.knots, min(rounded.Lo, 1))
	for cell := max(after-1, 0); cell < s.cells() && (spots == nil || s.knots[cell] < rounded.Hi); cell++ {
		spots = append(spots, spot{cell, shared(exact.Min(exact.Max(t, s.knot(cell)), s.knot(cell+1)))})
	}
	return spots
}
