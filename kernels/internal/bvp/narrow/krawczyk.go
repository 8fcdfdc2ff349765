package narrow

import (
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
)

// The Krawczyk forms divide by a double instead of an interval. They hold for
// any nonzero doubles in the place of mid(D) and Y, so those need no care.

// The variables of krawczykForm.
const (
	varX expr.Var = iota
	varM
	varR
	varD
	varMidD
	varY // near 1/mid(D)
)

// krawczykForm returns the new interval of a point. For lines it returns the
// right side of the system with the matrix's middle: with Y as the exact inverse
// of that, the two forms are one.
func krawczykForm(operator Operator, lines bool) *expr.Node {
	v := expr.Variable
	x, m, r, d, midD, y := v(varX), v(varM), v(varR), v(varD), v(varMidD), v(varY)
	right := expr.Add(expr.Mul(expr.Sub(midD, d), expr.Sub(m, x)), r)
	switch {
	case lines: // (mid(D) − D)·(m − X) + R
		return right
	case operator == KrawczykLike: // m − that/mid(D)
		return expr.Sub(m, expr.Div(right, midD))
	default: // m − Y·R + (1 − Y·D)·(X − m)
		return expr.Add(m, expr.Sub(expr.Mul(expr.Sub(expr.Int(1), expr.Mul(y, d)), expr.Sub(x, m)), expr.Mul(y, r)))
	}
}

// applyKrawczyk evaluates the step's form, and leaves mid(D) in t.spare.Lo.
func (t *step) applyKrawczyk(x vector.Span, m []float64, r, d vector.Span) vector.Span {
	midD, y := t.spare.Lo()[:len(m)], t.spare.Hi()[:len(m)]
	vector.Middle(midD, d)
	if t.operator == Krawczyk {
		vector.Reciprocal(y, midD)
	}
	for v, values := range [...]vector.Span{x, vector.Thin(m), r, d, vector.Thin(midD), vector.Thin(y)} {
		*t.krawczyk.Input(expr.Var(v)) = values
	}
	t.krawczyk.Run(len(m))
	return t.krawczyk.Output(0)
}
