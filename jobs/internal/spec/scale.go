package spec

import (
	"slices"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/expr/syntax"
)

// ordinaryScale is small enough for the product of four numbers within it to be a normal double.
const ordinaryScale = 0x1p250

// HasExtremeConstant reports whether some part of a formula is a constant, other than 0,
// that is outside 2^±250 in size.
func (j *Job) HasExtremeConstant() bool {
	return slices.ContainsFunc(j.formulas, func(f formula) bool { return hasExtremeConstant(f.tree, f.scope) })
}

func hasExtremeConstant(tree *syntax.Tree, scope expr.Scope) bool {
	if node := expr.Build(tree, scope); node.IsConst() {
		size := node.Value.Mag()
		if size > ordinaryScale || size > 0 && size < 1/ordinaryScale {
			return true
		}
	}
	return slices.ContainsFunc(tree.Args, func(arg *syntax.Tree) bool { return hasExtremeConstant(arg, scope) })
}
