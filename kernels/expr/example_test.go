package expr_test

import (
	"fmt"

	"github.com/pincer/pincer/kernels/expr"
)

func Example() {
	const u expr.Var = 0
	f, _ := expr.Parse("0.1*u^3 - 1/3", expr.Scope{"u": expr.Variable(u)})
	atTwo := expr.Substitute(expr.Derivative(f, u), map[expr.Var]*expr.Node{u: expr.Int(2)})
	fmt.Println(atTwo.Exact, atTwo.Value)
	// Output: 6/5 [1.1999999999999999, 1.2000000000000002]
}
