package model

import (
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
)

// Beyond is the number of a field that is field 0 on the other side of an interface. The others are 0 to 2.
const Beyond = 3

// The variables of a formula, after those of package grid. A field has its value, three first derivatives and three second.
const (
	spareVar       expr.Var = grid.M
	firstSource    expr.Var = grid.M + 1
	perField                = 1 + 3*spline.MaxOrder
	firstParameter          = firstSource + (Beyond+1)*perField
	endOfSet       expr.Var = 63 // an expr.Set tells only those before it apart
)

// Value returns the variable for a field.
func Value(field int) *expr.Node { return expr.Variable(firstSource + expr.Var(field*perField)) }

// Derivative returns the variable for a field's derivative of order 1 or 2 along an axis.
func Derivative(field, axis, order int) *expr.Node {
	return expr.Variable(firstSource + expr.Var(field*perField+1+3*(order-1)+axis))
}

// Meaning returns what a variable of Value or Derivative stands for.
func Meaning(v expr.Var) (field, axis, order int) {
	field, kind := int(v-firstSource)/perField, int(v-firstSource)%perField
	if kind == 0 {
		return field, 0, 0
	}
	return field, (kind - 1) % 3, 1 + (kind-1)/3
}

// Sources returns the variables of Value and Derivative that a formula uses.
func Sources(n *expr.Node) (used []expr.Var) {
	for v := firstSource; v < firstParameter; v++ {
		if n.Has(v) {
			used = append(used, v)
		}
	}
	return used
}

// jetVar stands for Taylor coefficient j ≥ 1 of a variable. No formula is differentiated by it.
func jetVar(v expr.Var, j int) expr.Var { return endOfSet + v*spline.Nodes + expr.Var(j) }

// A constant that is wider than this fraction of itself is more than a rounded number.
const wideConstant = 0x1p-40

// A Parameter is a variable in the place of a constant that is an interval.
type Parameter struct {
	Var      expr.Var
	Constant *expr.Node
}

// Lift puts variables in the place of a formula's wide constants, as far as there are variables for them.
func Lift(n *expr.Node) (lifted *expr.Node, parameters []Parameter) {
	exponents := map[*expr.Node]bool{}
	lifted = expr.Rewrite(n, func(part *expr.Node) *expr.Node {
		if part.Op == expr.OpPow && part.Args[0].Op == expr.OpMax {
			exponents[part.Args[1]] = true // only with a constant exponent is a power defined at 0
		}
		v := firstParameter + expr.Var(len(parameters))
		if !part.IsConst() || exponents[part] || v == endOfSet || !(part.Value.Width() > wideConstant*part.Value.Mag()) {
			return nil
		}
		parameters = append(parameters, Parameter{v, part})
		return expr.Variable(v)
	})
	return lifted, parameters
}
