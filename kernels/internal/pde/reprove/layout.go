package reprove

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/exact"
	"github.com/pincer/pincer/kernels/internal/pde/patch"
	"github.com/pincer/pincer/kernels/internal/pde/reprove/chebyshev"
)

// The layout is compared with the problem at points that lie these parts of the way along a segment, in thousandths.
// A patch has one such point for each, with another part along each axis and another u.
var sampleParts = []int64{1, 383, 619, 999}

// checkBreaks tests that they rise from one end of each axis to the other, and that a radius is not negative.
func checkBreaks(l *patch.Layout) *Failure {
	for axis, a := range l.Problem.Axes {
		breaks := l.Breaks[axis]
		rises := breaks[0] == a.From && breaks[len(breaks)-1] == a.To
		for i, next := range breaks[1:] {
			rises = rises && exact.Less(chebyshev.ExactConstant(breaks[i]), chebyshev.ExactConstant(next))
		}
		if !rises {
			return &Failure{Message: fmt.Sprintf("the breaks along %c are not proved to rise", 'x'+axis)}
		}
	}
	if l.Problem.Geometry != grid.Cartesian && !exact.AtMost(exact.Int(0), chebyshev.ExactConstant(l.Breaks[0][0])) {
		return &Failure{Message: "the radius is not proved to be at least 0"}
	}
	return nil
}

// A sample has values for x, y, z and u.
type sample [grid.U + 1]*exact.Number

func (c *checker) sample(segments [3]int, n int) (s sample) {
	for v := range s {
		s[v] = exact.Rat(big.NewRat(sampleParts[(n+v)%len(sampleParts)], 1000))
	}
	for axis, along := range c.segments {
		s[axis] = mix(along[segments[axis]].from, along[segments[axis]].to, s[axis])
	}
	return s
}

// agree reports whether two formulas may be equal at the sample. Either both are nil or neither is.
func (s sample) agree(a, b *expr.Node) bool {
	if a == nil || b == nil {
		return a == b
	}
	site := chebyshev.Site(func(v expr.Var) *exact.Number { return s[v] })
	return !exact.Less(site.Value(a), site.Value(b)) && !exact.Less(site.Value(b), site.Value(a))
}

// isLimit reports whether a may be the limit of b from beyond a face. A closed shape's edge has that value.
func (s sample) isLimit(a, b *expr.Node, axis, end int) bool {
	const (
		nearness = 0x1p-150
		reach    = 1000 // times the change in b over the last step, which is more than is left of it
	)
	value := func(n *expr.Node, steps int) *exact.Number {
		beyond := s
		beyond[axis] = exact.Add(s[axis], exact.Double(float64((2*end-1)*steps)*nearness))
		return chebyshev.Site(func(v expr.Var) *exact.Number { return beyond[v] }).Value(n)
	}
	near := value(b, 1)
	limit := exact.Hull(near, exact.Add(near, exact.Mul(exact.Int(reach), exact.Sub(near, value(b, 2)))))
	return !exact.Less(value(a, 0), limit) && !exact.Less(limit, value(a, 0))
}

// checkLayout tests that each side of each patch has its one face, and samples the patches' formulas.
func (c *checker) checkLayout() *Failure {
	size := [3]int{c.layout.Segments(0), c.layout.Segments(1), c.layout.Segments(2)}
	for n := range count(size) * len(sampleParts) {
		segments := indices(n/len(sampleParts), size)
		if !c.fitsProblem(c.blocks[segments], c.sample(segments, n)) {
			const format = "the patch of segments %v does not agree with the problem"
			return &Failure{Message: fmt.Sprintf(format, segments[:c.layout.Dim])}
		}
	}
	return nil
}

func (c *checker) fitsProblem(b *block, s sample) bool {
	p := c.problem
	if b == nil {
		return p.Inside != nil && p.Outside.Value != nil && s.agree(p.Inside, expr.Int(0))
	}
	fits := (p.Inside == nil || s.agree(p.Inside, expr.Int(1))) && s.agree(b.F, p.F) && s.agree(b.K, p.K)
	fits = fits && len(b.Velocity) == len(p.Axes)
	for axis, component := range b.Velocity {
		fits = fits && (p.Velocity == nil && component.Is(0) || p.Velocity != nil && s.agree(component, p.Velocity[axis]))
	}
	for i, integral := range c.claims.Integrals {
		fits = fits && s.agree(b.Integrands[i], integral.Integrand)
	}
	for side := range 2 * len(p.Axes) {
		fits = fits && c.sideFits(b, side/2, side%2, s)
	}
	return fits
}

func (c *checker) sideFits(b *block, axis, end int, s sample) bool {
	faces := slices.DeleteFunc(slices.Clone(c.layout.Faces), func(f *patch.Face) bool {
		isOwn := f.Patch == b.Patch && f.End == end || f.Beyond == b.Patch && end == 0
		return f.Axis != axis || !isOwn
	})
	if axis == 0 && end == 0 && c.touchesAxis(b) {
		return len(faces) == 0
	}
	if len(faces) != 1 {
		return false
	}
	f, place := faces[0], b.Segment[axis]+end
	s[axis] = chebyshev.ExactConstant(c.layout.Breaks[axis][place])
	mayBeInside := c.problem.Inside == nil || s.agree(c.problem.Inside, expr.Int(1))
	condition := c.problem.Outside
	isClosedEdge := f.Side == patch.Shape && mayBeInside && c.hasHoleBeyond(b, axis, end)
	switch {
	case f.Beyond != nil:
		next := f.Patch.Segment
		next[axis]++
		return mayBeInside && f.End == 1 && f.Beyond.Segment == next && f.Value == nil && f.Inflow == nil
	case isClosedEdge && f.Value != nil && s.isLimit(f.Value, condition.Value, axis, end):
		return f.Inflow == nil
	case f.Side == patch.Shape && !s.agree(c.problem.Inside, expr.Int(0)):
		return false
	case f.Side != patch.Shape:
		if !mayBeInside || f.Side != 2*axis+end || place != end*c.layout.Segments(axis) {
			return false
		}
		condition = c.problem.Axes[axis].Sides[end]
	}
	return (f.Value == nil) != (f.Inflow == nil) && s.agree(f.Value, condition.Value) && s.agree(f.Inflow, condition.Inflow)
}

// hasHoleBeyond reports whether the shape leaves out the box on the other side of a patch's face.
func (c *checker) hasHoleBeyond(b *block, axis, end int) bool {
	next := b.Segment
	next[axis] += 2*end - 1
	return next[axis] >= 0 && next[axis] < c.layout.Segments(axis) && c.blocks[next] == nil
}
