package chebyshev

import (
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/internal/arith/exact"
)

const (
	// maxOrder is that of the longest Taylor series. A function that needs more is better served by a smaller box.
	maxOrder = 20
	// maxRemembered bounds the memory for values of functions. Those of one coordinate recur in many boxes.
	maxRemembered = 1 << 15
)

// A call is a function with its argument. The function is x^exponent for expr.OpPow, and 1/x for expr.OpDiv.
type call struct {
	op          expr.Op
	x, exponent Span
}

// value encloses the function's values on x.
func (ar *Arithmetic) value(c call) Span {
	if c.op == expr.OpDiv {
		return whole(1).Div(c.x)
	}
	if y, ok := ar.known[c]; ok {
		return y
	}
	if ar.known == nil || len(ar.known) > maxRemembered {
		ar.known = map[call]Span{}
	}
	y := SpanOf(applyExactly(c.op, c.x.Number(), c.exponent.Number()))
	ar.known[c] = y
	return y
}

// compose returns g(a). If a lies in X = c ± h, and z = (a − c)/h, Taylor's theorem gives
//
//	g(a) ∈ Σ_{k<n} g⁽ᵏ⁾(c)·hᵏ/k!·zᵏ + g⁽ⁿ⁾(X)·hⁿ/n!·[−1, 1].
//
// Where g is not smooth on X those coefficients are not finite, and the plain interval g(X) remains.
func (ar *Arithmetic) compose(op expr.Op, a *Model, exponent Span) *Model {
	if a == nil {
		return nil
	}
	a = a.Sharpened()
	values := ar.value(call{op, a.values, exponent})
	if a.isConstant() || !values.IsFinite() {
		return Constant(values)
	}
	c, h := a.values.Ball()
	order, remainder := 0, values.Hi/2-values.Lo/2
	for n, coefficient := range ar.taylor(call{op, a.values, exponent}, Point(h)) {
		if n > 0 && coefficient.Magnitude() < remainder {
			order, remainder = n, coefficient.Magnitude()
		}
		if remainder <= ar.Cutoff*values.Magnitude() {
			break
		}
	}
	if order == 0 {
		return Constant(values)
	}
	coefficients := ar.taylor(call{op, Point(c), exponent}, Point(h))
	z := Scale(Sub(a, Constant(Point(c))), whole(1).Div(Point(h)))
	result := Constant(coefficients[order-1])
	for k := order - 2; k >= 0; k-- {
		// The inner sums are small, so they need fewer digits.
		cutoff := ar.Cutoff * max(1, values.Magnitude()/result.Values().Magnitude())
		result = Add(mul(result, z, cutoff), Constant(coefficients[k]))
	}
	return Add(result, Constant(within(remainder))).narrowed(values)
}

// taylor encloses y_k = g⁽ᵏ⁾(x)·hᵏ/k! up to maxOrder, for every x of the call.
func (ar *Arithmetic) taylor(c call, h Span) []Span {
	y := make([]Span, maxOrder+1)
	y[0] = ar.value(c)
	next := ar.recurrence(c, h, y)
	for k := range maxOrder {
		y[k+1] = next(k).Div(whole(k + 1))
	}
	return y
}

// recurrence returns a function that gives (k + 1)·y_{k+1} from the earlier coefficients. It compares the
// powers of h in a differential equation of g.
func (ar *Arithmetic) recurrence(c call, h Span, y []Span) func(k int) Span {
	of := func(op expr.Op, x Span) Span { return ar.value(call{op: op, x: x}) }
	onePlusSquare := whole(1).Add(c.x.power(2))
	// startingWith is for an equation of second order, given g′.
	startingWith := func(slope Span, later func(k int) Span) func(int) Span {
		return func(k int) Span {
			if k == 0 {
				return slope.Mul(h)
			}
			return later(k)
		}
	}
	// x·g′ = p·g
	power := func(p Span) func(int) Span {
		return func(k int) Span { return p.Sub(whole(k)).Mul(y[k]).Mul(h.Div(c.x)) }
	}
	// g″ = sign·g
	wave := func(sign int) func(int) Span {
		return func(k int) Span { return y[k-1].Mul(h).Mul(h).Div(whole(sign * k)) }
	}
	// g′ = 1 + sign·g²
	tangent := func(sign int) func(int) Span {
		return startingWith(whole(1).Add(y[0].power(2).Mul(whole(sign))), func(k int) (total Span) {
			for i := range k + 1 {
				total = total.Add(y[i].Mul(y[k-i]))
			}
			return total.Mul(h).Mul(whole(sign))
		})
	}
	// (1 + x²)·g″ = −q·x·g′
	arc := func(q int) func(int) Span {
		return func(k int) Span {
			near := c.x.Mul(y[k]).Mul(whole(2*k - 2 + q))
			far := h.Mul(y[k-1]).Mul(whole((k - 1) * (k - 2 + q))).Div(whole(k))
			return near.Add(far).Mul(h).Div(onePlusSquare).Neg()
		}
	}
	// g″ = −2x·g′
	gauss := func(k int) Span {
		return c.x.Mul(y[k]).Add(h.Mul(y[k-1]).Mul(whole(k - 1)).Div(whole(k))).Mul(h).Mul(whole(-2))
	}
	erfSlope := func() Span {
		return of(expr.OpExp, c.x.power(2).Neg()).Mul(whole(2)).Div(of(expr.OpSqrt, SpanOf(exact.Pi())))
	}
	switch c.op {
	case expr.OpExp:
		return func(k int) Span { return y[k].Mul(h) }
	case expr.OpDiv:
		return power(whole(-1))
	case expr.OpSqrt:
		return power(Point(0.5))
	case expr.OpPow:
		return power(c.exponent)
	case expr.OpLog: // x·g′ = 1
		return startingWith(whole(1).Div(c.x), power(whole(0)))
	case expr.OpSin:
		return startingWith(of(expr.OpCos, c.x), wave(-1))
	case expr.OpCos:
		return startingWith(of(expr.OpSin, c.x).Neg(), wave(-1))
	case expr.OpSinh:
		return startingWith(of(expr.OpCosh, c.x), wave(1))
	case expr.OpCosh:
		return startingWith(of(expr.OpSinh, c.x), wave(1))
	case expr.OpTan:
		return tangent(1)
	case expr.OpTanh:
		return tangent(-1)
	case expr.OpAtan:
		return startingWith(whole(1).Div(onePlusSquare), arc(2))
	case expr.OpAsinh:
		return startingWith(whole(1).Div(of(expr.OpSqrt, onePlusSquare)), arc(1))
	case expr.OpErf:
		return startingWith(erfSlope(), gauss)
	case expr.OpErfc:
		return startingWith(erfSlope().Neg(), gauss)
	}
	return func(int) Span { return undefined }
}
