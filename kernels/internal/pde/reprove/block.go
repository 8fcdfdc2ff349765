package reprove

import (
	"sync"

	"github.com/pincer/pincer/kernels/internal/arith/exact"
	"github.com/pincer/pincer/kernels/internal/pde/patch"
	"github.com/pincer/pincer/kernels/internal/pde/reprove/chebyshev"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
)

// A field is a combination of the certificate's splines.
type field int

const (
	lower     field = iota // L
	upper                  // U
	middle                 // s = (U + L)/2
	halfWidth              // w = (U − L)/2
	fields
)

// weightsOf has those of L and of U.
var weightsOf = [fields][2]float64{lower: {1, 0}, upper: {0, 1}, middle: {0.5, 0.5}, halfWidth: {-0.5, 0.5}}

// A source is a field's derivative of order 0 to maxOrder along an axis.
type source struct {
	field       field
	axis, order int
}

// A block has the splines on one patch.
type block struct {
	*patch.Patch
	certificate *spline.Certificate
	segments    []*segment
	size        [3]int   // its coefficients along each axis
	origin      int      // the first of them in the certificate
	strides     [3]int   // in the certificate
	sources     sync.Map // by source, a func() []span
}

func newBlock(p *patch.Patch, c *spline.Certificate, segments [][]*segment) *block {
	shape := c.Mesh.Shape()
	b := &block{Patch: p, certificate: c, size: [3]int{1, 1, 1}, strides: [3]int{1, shape[0], shape[0] * shape[1]}}
	for axis, along := range segments {
		s := along[p.Segment[axis]]
		b.segments = append(b.segments, s)
		b.size[axis] = s.cells() + spline.Degree
		b.origin += s.first * b.strides[axis]
	}
	return b
}

// indices returns those of entry n in an array whose first index varies fastest.
func indices(n int, size [3]int) [3]int {
	return [3]int{n % size[0], n / size[0] % size[1], n / size[0] / size[1]}
}

func offset(i, size [3]int) int { return i[0] + size[0]*(i[1]+size[1]*i[2]) }

func count(size [3]int) int { return size[0] * size[1] * size[2] }

// combine returns a field's coefficient i, or with a step that of i + step less that of i. The heads and the tails
// are summed apart, so that a tail counts in full wherever the heads cancel.
func (b *block) combine(f field, i [3]int, step int) *exact.Number {
	at := b.origin + i[0]*b.strides[0] + i[1]*b.strides[1] + i[2]*b.strides[2]
	part := func(ofLower, ofUpper []float64) (total *exact.Number) {
		for which, coefficients := range [2][]float64{ofLower, ofUpper} {
			weight := weightsOf[f][which]
			if weight == 0 {
				continue
			}
			term := number(coefficients[at+step])
			if step > 0 {
				term = exact.Add(term, number(-coefficients[at]))
			}
			if weight == 1 {
				return term
			}
			term = exact.Mul(term, number(weight))
			if total != nil {
				term = exact.Add(term, total)
			}
			total = term
		}
		return total
	}
	c := b.certificate
	return exact.Add(part(c.Lower.Head, c.Upper.Head), part(c.Lower.Tail, c.Upper.Tail))
}

// coefficients returns those of a source, in an array of the block's size. Each is worked out in the arithmetic of
// package exact and rounded once, so a thin cell magnifies no error.
func (b *block) coefficients(s source) []span {
	made, ok := b.sources.Load(s)
	if !ok {
		made, _ = b.sources.LoadOrStore(s, sync.OnceValue(func() []span { return b.differentiate(s) }))
	}
	return made.(func() []span)()
}

// differentiate uses that the derivative of a spline of degree d is one of degree d − 1, with the coefficients
//
//	(c_{i+1} − c_i)·d/((t_{i+1} − t_{i+1−d})·(to − from)).
func (b *block) differentiate(s source) []span {
	along, n := b.segments[s.axis], b.size[s.axis]
	var factors [maxOrder + 1][]*exact.Number
	for order := 1; order <= s.order; order++ {
		d := spline.Degree + 1 - order
		for i := range n - order {
			support := exact.Mul(exact.Sub(along.knot(i+1), along.knot(i+1-d)), exact.Sub(along.to, along.from))
			factors[order] = append(factors[order], exact.Div(number(float64(d)), support))
		}
	}
	result := make([]span, count(b.size))
	lines := b.size
	lines[s.axis] = 1
	forEach(count(lines), func(_ *chebyshev.Arithmetic, line int) {
		at, differenced := indices(line, lines), min(s.order, 1)
		c := make([]*exact.Number, n-differenced)
		for i := range c {
			at[s.axis] = i
			c[i] = b.combine(s.field, at, differenced*b.strides[s.axis])
		}
		for order := 1; order <= s.order; order++ {
			for i, factor := range factors[order] {
				if order > 1 {
					c[i] = exact.Sub(c[i+1], c[i])
				}
				c[i] = exact.Mul(c[i], factor)
			}
		}
		for i := range n - s.order {
			at[s.axis] = i
			result[offset(at, b.size)] = chebyshev.SpanOf(c[i])
		}
	})
	return result
}

// local returns the coefficients of a source that go with some B-splines of the right degree along each axis.
func (b *block) local(s source, bases [3]basis) []span {
	all := b.coefficients(s)
	size := [3]int{bases[0].matrix.Columns(), bases[1].matrix.Columns(), bases[2].matrix.Columns()}
	local := make([]span, 0, count(size))
	for k := range size[2] {
		for j := range size[1] {
			first := offset([3]int{bases[0].first, bases[1].first + j, bases[2].first + k}, b.size)
			local = append(local, all[first:][:size[0]]...)
		}
	}
	return local
}

func (b *block) model(s source, bases [3]basis) *chebyshev.Model {
	return chebyshev.FromBasis(b.local(s, bases), [3]*chebyshev.Matrix{bases[0].matrix, bases[1].matrix, bases[2].matrix})
}

// A spot is a parameter t in a cell, or an interval in which it lies.
type spot struct {
	cell int
	t    *exact.Number
}

// preciseValue encloses a field at a point, to the last bit of a double. It takes off a number near the value first,
// which keeps the width of an inexact t from being magnified.
func (b *block) preciseValue(f field, spots []spot, near span) span {
	if !near.IsFinite() {
		near = span{}
	}
	bSplines := make([][]chebyshev.Series, len(spots))
	for axis, s := range spots {
		bSplines[axis] = b.segments[axis].bSplines(s.cell, s.t, nil)[spline.Degree]
	}
	var sum func(axis int, at [3]int) *exact.Number
	sum = func(axis int, at [3]int) *exact.Number {
		if axis < 0 {
			return exact.Add(b.combine(f, at, 0), number(-near.Lo))
		}
		total := number(0)
		for j, weight := range bSplines[axis] {
			at[axis] = spots[axis].cell + j
			total = exact.Add(total, exact.Mul(weight[0], sum(axis-1, at)))
		}
		return total
	}
	return chebyshev.SpanOf(exact.Add(sum(len(spots)-1, [3]int{}), number(near.Lo)))
}
