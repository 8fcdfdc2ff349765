package narrow

import (
	"math"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/kernels/interval"
)

// highestDegree is that of the polynomials that the kernels take.
const highestDegree = 4

// A polynomial is a source Σ c_k·u^k with constant coefficients, as the kernels take it. For |m| ≤ reach,
//
//	source(m) ∈ c_0 + m·s ± |m|·Σ e_k·|m|^(k−1),
//
// where s is Σ a_k·m^(k−1) by Horner's rule, rounded in any way. Each of its fused steps is off by
// 2⁻⁵² of its result or by the least double, and a_k passes through min(k, degree − 1) of them. So
//
//	e_k = |c_k − a_k| + min(k, degree − 1)·stepError·|a_k| + leastNormal.
//
// Within reach, no term of s is much above 1. Then nothing overflows, and that radius is no more than the
// rounding of the stencil. A stiffer source needs the formula as it is written, and so takes the general step.
type polynomial struct {
	degree   int
	constant interval.Interval
	a, e     [highestDegree + 1]float64
	reach    float64
	prime    *slab.Formulas // the step's g
	u        *vector.Span   // its input
	left     []int8         // the lanes that are left to the general step
}

const (
	stepError   = (1 + 0x1p-8) * 0x1p-52 // the excess covers the errors of errors
	leastNormal = 0x1p-1022
	// No coefficient may be beyond 2 to this power, so that their sums do not overflow.
	largestExponent = 1000
	// longestReach keeps leastNormal·|m|³ negligible.
	longestReach = 0x1p200
)

// newPolynomial returns nil unless the source is one that is not stiff at 0, and its derivative's formula is of u alone.
func (b *Box) newPolynomial(prime *expr.Node) *polynomial {
	var c [highestDegree + 1]interval.Interval
	if prime.Has(grid.M) || !addMonomials(&c, b.Source, one) || !c[0].IsBounded() || !(c[1].Mag() <= 1) {
		return nil
	}
	p := &polynomial{left: make([]int8, layout.ChunkSize), constant: c[0], reach: longestReach}
	for k := highestDegree; k > 0; k-- {
		if p.degree == 0 && c[k] == zero { // then Horner's rule is exact so far
			continue
		}
		_, exponent := math.Frexp(c[k].Mag())
		if !c[k].IsBounded() || exponent > largestExponent {
			return nil
		}
		p.degree, p.a[k] = max(p.degree, k), c[k].Mid()
		relative := float64(min(k, p.degree-1)) * stepError // exact
		rounding := interval.AddUp(interval.MulUp(relative, math.Abs(p.a[k])), leastNormal)
		p.e[k] = interval.AddUp(c[k].Sub(interval.Point(p.a[k])).Mag(), rounding)
		if k > 1 && c[k] != zero {
			p.reach = min(p.reach, math.Ldexp(1, -exponent/(k-1)))
		}
	}
	p.prime = b.Compile(prime)
	p.u = p.prime.Input(grid.U)
	return p
}

// addMonomials adds factor·n to the coefficients, and reports whether n is written as a sum of constants
// times powers of u. It multiplies out nothing else, since (u − 300)³ would lose its digits by that.
func addMonomials(c *[highestDegree + 1]interval.Interval, n *expr.Node, factor interval.Interval) bool {
	isU := func(n *expr.Node) bool { return n.Op == expr.OpVar && n.Var == grid.U }
	switch {
	case n.IsConst():
		c[0] = c[0].Add(factor.Mul(n.Value))
	case isU(n):
		c[1] = c[1].Add(factor)
	case n.Op == expr.OpPowInt && isU(n.Args[0]) && n.Power > 0 && n.Power <= highestDegree:
		c[n.Power] = c[n.Power].Add(factor)
	case n.Op == expr.OpNeg:
		return addMonomials(c, n.Args[0], factor.Neg())
	case n.Op == expr.OpAdd:
		return addMonomials(c, n.Args[0], factor) && addMonomials(c, n.Args[1], factor)
	case n.Op == expr.OpSub:
		return addMonomials(c, n.Args[0], factor) && addMonomials(c, n.Args[1], factor.Neg())
	case n.Op == expr.OpMul && n.Args[0].IsConst():
		return addMonomials(c, n.Args[1], factor.Mul(n.Args[0].Value))
	case n.Op == expr.OpMul && n.Args[1].IsConst():
		return addMonomials(c, n.Args[0], factor.Mul(n.Args[1].Value))
	case n.Op == expr.OpDiv && n.Args[1].IsConst() && !n.Args[1].Value.Contains(0):
		return addMonomials(c, n.Args[0], factor.Div(n.Args[1].Value))
	default:
		return false
	}
	return true
}

// narrowByPolynomial is narrow, for a step that has one. The lanes that its kernel skips take the general step.
func (b *Box) narrowByPolynomial(t *step, x vector.Span, unknown []int8) (disjoint, changed, skipped bool, width float64) {
	_, changed, skipped, width = b.fusedStep(t, x, unknown)
	if !skipped {
		return false, changed, false, width
	}
	left := t.polynomial.left[:x.Len()]
	for i := range left {
		left[i] = -int8(t.skip[i])
	}
	disjoint, changedToo, skipped, _ := b.narrow(t, x, left)
	return disjoint, changed || changedToo, skipped, vector.Hull(t.spare.Cut(0, x.Len()), unknown, x, x)
}

func (b *Box) fusedStep(t *step, x vector.Span, unknown []int8) (disjoint, changed, skipped bool, width float64) {
	p, q := t.polynomial, &b.around
	*p.u = x
	p.prime.Run(b.stencil.First, x.Len())
	a, e, g := &p.a, &p.e, p.prime.Output(0).Facing(t.gScale)
	switch quadratic := p.degree <= 2; {
	case quadratic && b.Dim == 1:
		return vector.NewtonQuadratic2(x, unknown, t.skip, a[2], e[2], a[1], e[1],
			p.constant, p.reach, g, t.gScale, t.unitShift, q[0], q[1])
	case quadratic && b.Dim == 2:
		return vector.NewtonQuadratic4(x, unknown, t.skip, a[2], e[2], a[1], e[1],
			p.constant, p.reach, g, t.gScale, t.unitShift, q[0], q[1], q[2], q[3])
	case quadratic:
		return vector.NewtonQuadratic6(x, unknown, t.skip, a[2], e[2], a[1], e[1],
			p.constant, p.reach, g, t.gScale, t.unitShift, q[0], q[1], q[2], q[3], q[4], q[5])
	case b.Dim == 1:
		return vector.NewtonQuartic2(x, unknown, t.skip, a[4], e[4], a[3], e[3], a[2], e[2], a[1], e[1],
			p.constant, p.reach, g, t.gScale, t.unitShift, q[0], q[1])
	case b.Dim == 2:
		return vector.NewtonQuartic4(x, unknown, t.skip, a[4], e[4], a[3], e[3], a[2], e[2], a[1], e[1],
			p.constant, p.reach, g, t.gScale, t.unitShift, q[0], q[1], q[2], q[3])
	default:
		return vector.NewtonQuartic6(x, unknown, t.skip, a[4], e[4], a[3], e[3], a[2], e[2], a[1], e[1],
			p.constant, p.reach, g, t.gScale, t.unitShift, q[0], q[1], q[2], q[3], q[4], q[5])
	}
}
