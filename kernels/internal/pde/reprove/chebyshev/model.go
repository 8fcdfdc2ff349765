package chebyshev

import "math"

const (
	// roundoff is u.
	roundoff = 0x1p-53
	// maxTerms is the most coefficients along an axis: enough for the product of two polynomials of degree 7.
	maxTerms = 16
)

// above returns an upper bound on a sum of products of numbers ≥ 0, given its computed value.
//
// No sum here has more than 9·maxTerms⁶ < 2²⁸ terms, so it has lost less than 2⁻²⁴ of itself. The constant covers
// 2⁵⁵ times the error of one underflow, which is more than any operation has, even after a Matrix magnifies them.
func above(x float64) float64 { return x*(1+0x1p-23) + 0x1p-1020 }

// A Model encloses a function. It is never changed once it is made.
type Model struct {
	polynomial
	radius float64
	values Span
}

// A polynomial has its coefficients with the first index varying fastest.
type polynomial struct {
	size [3]int
	c    []float64
}

func newPolynomial(size [3]int) polynomial {
	return polynomial{size, make([]float64, size[0]*size[1]*size[2])}
}

func (p polynomial) offset(i [3]int) int { return i[0] + p.size[0]*(i[1]+p.size[1]*i[2]) }

// terms visits the degrees and the coefficient of each term that is not 0, the constant last.
func (p polynomial) terms(visit func([3]int, float64) bool) {
	at := len(p.c)
	for k := p.size[2] - 1; k >= 0; k-- {
		for j := p.size[1] - 1; j >= 0; j-- {
			for i := p.size[0] - 1; i >= 0; i-- {
				at--
				if p.c[at] != 0 && !visit([3]int{i, j, k}, p.c[at]) {
					return
				}
			}
		}
	}
}

func norm(c []float64) (total float64) {
	for _, x := range c {
		total += math.Abs(x)
	}
	return total
}

// Constant returns the model of any function with values in x.
func Constant(x Span) *Model {
	if !x.IsFinite() {
		return nil
	}
	centre, radius := x.Ball()
	return &Model{polynomial{[3]int{1, 1, 1}, []float64{centre}}, radius, x}
}

// Linear returns the model of centre + slope·ξ along an axis, whose values are known to lie in a span.
func Linear(axis int, centre, slope, values Span) *Model {
	size := [3]int{1, 1, 1}
	size[axis] = 2
	c0, r0 := centre.Ball()
	c1, r1 := slope.Ball()
	return newModel(polynomial{size, []float64{c0, c1}}, above(r0+r1), values)
}

// newModel narrows the values to c₀ ± (Σ|c| + radius). It drops a polynomial that says less than they do.
func newModel(p polynomial, radius float64, values Span) *Model {
	byTerms := Point(p.c[0]).Add(within(above(norm(p.c[1:]) + radius)))
	values = values.Meet(byTerms)
	if !byTerms.IsFinite() || len(p.c) == 1 || radius >= values.Hi/2-values.Lo/2 {
		return Constant(values)
	}
	return &Model{p, radius, values}
}

// narrowed returns the model of the same function, given a second enclosure of its values.
func (m *Model) narrowed(values Span) *Model {
	if m == nil {
		return Constant(values)
	}
	return newModel(m.polynomial, m.radius, m.values.Meet(values))
}

// Signed returns the model, sharpened if its values have both signs.
func (m *Model) Signed() *Model {
	if values := m.Values(); values.Lo < 0 && values.Hi >= 0 {
		return m.Sharpened()
	}
	return m
}

func (m *Model) isConstant() bool { return len(m.c) == 1 }

// Values returns a span that holds all of the function's.
func (m *Model) Values() Span {
	if m == nil {
		return undefined
	}
	return m.values
}

// Neg returns −a.
func Neg(a *Model) *Model {
	if a == nil {
		return nil
	}
	p := newPolynomial(a.size)
	for i, c := range a.c {
		p.c[i] = -c
	}
	return &Model{p, a.radius, a.values.Neg()}
}

// Add returns a + b. Each coefficient is rounded once.
func Add(a, b *Model) *Model {
	if a == nil || b == nil {
		return nil
	}
	p := newPolynomial([3]int{max(a.size[0], b.size[0]), max(a.size[1], b.size[1]), max(a.size[2], b.size[2])})
	for _, part := range [2]*Model{a, b} {
		for degrees, c := range part.terms {
			p.c[p.offset(degrees)] += c
		}
	}
	return newModel(p, above(a.radius+b.radius+roundoff*norm(p.c)), a.values.Add(b.values))
}

// Sub returns a − b.
func Sub(a, b *Model) *Model { return Add(a, Neg(b)) }

// Scale returns a·s for a function s with values in a span. With s = s₀ ± r,
//
//	|a·s − P·s₀| ≤ |a|·r + |a − P|·|s₀|,
//
// and each coefficient is rounded once.
func Scale(a *Model, s Span) *Model {
	if a == nil || !s.IsFinite() {
		return nil
	}
	s0, r := s.Ball()
	p := newPolynomial(a.size)
	for i, c := range a.c {
		p.c[i] = c * s0
	}
	return newModel(p, above(a.values.Magnitude()*r+a.radius*math.Abs(s0)+roundoff*norm(p.c)), a.values.Mul(s))
}

// Between returns the model of any function that lies between a and b at each point: (a + b)/2 ± |a − b|/2.
func Between(a, b *Model) *Model {
	if a == nil || b == nil {
		return nil
	}
	half := Sub(a, b).Values().Mul(Point(0.5)).Magnitude()
	midway := Add(Scale(a, Point(0.5)), Scale(b, Point(0.5)))
	return Add(midway, Constant(within(half))).narrowed(a.values.Hull(b.values))
}

// Max returns the greater of a and b. If d = a − b lies in [−p, q], then for any λ in [0, 1]
//
//	max(a, b) = b + λ·d + [0, max(λ·p, (1 − λ)·q)].
func Max(a, b *Model) *Model {
	d := Sub(a, b).Signed()
	if d == nil {
		return nil
	}
	values := Span{max(a.values.Lo, b.values.Lo), max(a.values.Hi, b.values.Hi)}
	p, q := -d.values.Lo, d.values.Hi
	switch {
	case p <= 0:
		return a.narrowed(values)
	case q <= 0:
		return b.narrowed(values)
	}
	lambda := Point(q / (p + q))
	gap := Point(0).Hull(lambda.Mul(Point(p))).Hull(whole(1).Sub(lambda).Mul(Point(q)))
	return Add(Add(b, Scale(d, lambda)), Constant(gap)).narrowed(values)
}

// Min returns the lesser of a and b.
func Min(a, b *Model) *Model { return Neg(Max(Neg(a), Neg(b))) }

// Mean encloses the function's mean over the cube. That of T_i is 1/(1 − i²) for an even i, and 0 for an odd one.
func (m *Model) Mean() Span {
	if m == nil {
		return undefined
	}
	total := within(m.radius)
	for i, c := range m.terms {
		if (i[0]|i[1]|i[2])%2 == 0 {
			total = total.Add(quotient(c, float64((1-i[0]*i[0])*(1-i[1]*i[1])*(1-i[2]*i[2]))))
		}
	}
	return total.Meet(m.values)
}
