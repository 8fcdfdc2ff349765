package expr

import (
	"math/bits"
	"slices"
)

// isSeamless reports whether a choice is proved to have no jump of its own, as if(u < 1, u, 2*u - 1) has
// none. Its truth must compare formulas that are linear, with rational coefficients, in one variable of the
// set; and where those are equal, its branches must be plainly equal too.
func isSeamless(choice *Node, in Set) bool {
	truth := choice.Args[0]
	if truth.Op == OpSub && truth.Args[0].Is(1) { // a ≤ b is 1 − (b < a)
		truth = truth.Args[1]
	}
	v := Var(bits.TrailingZeros64(uint64(truth.Uses)))
	if truth.Op != OpLess || truth.Uses != SetOf(v) || truth.Uses&in == 0 || v >= lastVar {
		return false
	}
	gap := Sub(truth.Args[0], truth.Args[1])
	if !isSmall(gap) || !isLinear(gap, v) {
		return false
	}
	at := func(n, value *Node) *Node { return Substitute(n, map[Var]*Node{v: value}) }
	atZero, atOne := at(gap, Int(0)), at(gap, Int(1))
	seam := Div(atZero, Sub(atZero, atOne))
	if seam.Exact == nil {
		return false
	}
	yes, no := at(choice.Args[1], seam), at(choice.Args[2], seam)
	return isSmall(yes) && isSmall(no) && (Same(yes, no) || vanishes(yes) && vanishes(no))
}

// vanishes reports whether n is plainly 0 wherever it is defined.
func vanishes(n *Node) bool {
	switch n.Op {
	case OpMul:
		return slices.ContainsFunc(n.Args, vanishes)
	case OpNeg, OpDiv:
		return vanishes(n.Args[0])
	}
	return n.Is(0)
}

// Same reports whether two formulas are plainly one. Two constants are, only if they are the same
// rational, the same node, or the same operation on such constants. It may give up on long formulas.
func Same(a, b *Node) bool {
	switch {
	case a == b:
		return true
	case a.Op != b.Op || a.Var != b.Var || a.Power != b.Power:
		return false
	case a.Exact != nil && b.Exact != nil:
		return a.Exact.Cmp(b.Exact) == 0
	case a.IsConst():
		return a.origin != nil && b.origin != nil && Same(a.origin, b.origin)
	}
	return isSmall(a) && slices.EqualFunc(a.Args, b.Args, Same)
}
