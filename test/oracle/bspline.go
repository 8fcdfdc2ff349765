package oracle

import "math/big"

// A SplineAxis is cut into segments, each with knots that rise from 0 to 1 along it. A segment's end knots are taken
// Degree + 1 times, and its last coefficient is the first of the next.
type SplineAxis struct {
	Degree int
	Breaks []*big.Float
	Knots  [][]float64
}

// A SplinePoint lies a Part of the way through a cell. On the cell's ends it has that cell's derivatives.
type SplinePoint struct {
	Segment, Cell int
	Part          *big.Float
}

func mix(from, to, part *big.Float) *big.Float { return Add(from, Mul(Sub(to, from), part)) }

// parameter returns the t from 0 to 1 that a point has in its segment.
func (a SplineAxis) parameter(p SplinePoint) *big.Float {
	return mix(Of(a.Knots[p.Segment][p.Cell]), Of(a.Knots[p.Segment][p.Cell+1]), p.Part)
}

// Coordinate returns that of a point.
func (a SplineAxis) Coordinate(p SplinePoint) *big.Float {
	return mix(a.Breaks[p.Segment], a.Breaks[p.Segment+1], a.parameter(p))
}

// first returns the index of a segment's first coefficient. After the last segment, it is that of the last coefficient.
func (a SplineAxis) first(segment int) (index int) {
	for _, knots := range a.Knots[:segment] {
		index += len(knots) + a.Degree - 2
	}
	return index
}

// BSplines are those of an axis that may not vanish at a point, or their derivatives.
type BSplines struct {
	First, Count int // the index of the first one's coefficient, and how many the axis has
	Values       []*big.Float
}

// At returns a derivative of the B-splines, by the textbook's recurrences:
//
//	B_i,d = (t − tᵢ)·Q_i + (tᵢ₊d₊₁ − t)·Q_i₊₁,   B′_i,d = d·(Q_i − Q_i₊₁),   Q_i = B_i,d₋₁/(tᵢ₊d − tᵢ).
func (a SplineAxis) At(p SplinePoint, order int) BSplines {
	t, length, own := a.parameter(p), Sub(a.Breaks[p.Segment+1], a.Breaks[p.Segment]), a.Knots[p.Segment]
	knots, b := make([]*big.Float, 2*a.Degree+2), make([]*big.Float, a.Degree+1)
	for i := range knots {
		knots[i] = Of(own[max(0, min(p.Cell+i-a.Degree, len(own)-1))])
	}
	b[a.Degree] = Of(1)
	for d := 1; d <= a.Degree; d++ {
		next := Of(0) // Q_i₊₁
		for i := a.Degree; i >= a.Degree-d; i-- {
			q := Of(0)
			if i > a.Degree-d {
				q = Div(b[i], Sub(knots[i+d], knots[i]))
			}
			if d > a.Degree-order {
				b[i] = Div(Mul(Of(float64(d)), Sub(q, next)), length)
			} else {
				b[i] = Add(Mul(Sub(t, knots[i]), q), Mul(Sub(knots[i+d+1], t), next))
			}
			next = q
		}
	}
	return BSplines{First: a.first(p.Segment) + p.Cell, Count: a.first(len(a.Knots)) + 1, Values: b}
}

// SplineSum returns the tensor product's value, for coefficients that are numbered with the first axis varying fastest.
func SplineSum(axes []BSplines, coefficient func(i int) *big.Float) *big.Float {
	if len(axes) == 0 {
		return coefficient(0)
	}
	sum, fastest := Of(0), axes[0]
	for j, b := range fastest.Values {
		line := func(i int) *big.Float { return coefficient(i*fastest.Count + fastest.First + j) }
		sum.Add(sum, Mul(b, SplineSum(axes[1:], line)))
	}
	return sum
}
