package expr

import "slices"

// Rewrite returns n with each outermost part replaced for which replace
// returns a formula. Parts that do not change stay shared with n.
func Rewrite(n *Node, replace func(*Node) *Node) *Node {
	return rewriter(replace)(n)
}

// rewriter returns a function that rewrites formulas, each shared part once.
func rewriter(replace func(*Node) *Node) func(*Node) *Node {
	return memoized(func(n *Node, recur func(*Node) *Node) *Node {
		if replaced := replace(n); replaced != nil {
			return replaced
		}
		return n.mapArgs(recur)
	})
}

func (n *Node) mapArgs(f func(*Node) *Node) *Node {
	args := make([]*Node, len(n.Args))
	for i, a := range n.Args {
		args[i] = f(a)
	}
	if slices.Equal(args, n.Args) {
		return n
	}
	return n.With(args...)
}

// memoized turns a recursive definition into a function that works on each
// node once.
func memoized(define func(n *Node, recur func(*Node) *Node) *Node) func(*Node) *Node {
	done := map[*Node]*Node{}
	var f func(*Node) *Node
	f = func(n *Node) *Node {
		result, ok := done[n]
		if !ok {
			result = define(n, f)
			done[n] = result
		}
		return result
	}
	return f
}

// Substitute returns n with formulas in place of some of its variables.
func Substitute(n *Node, with map[Var]*Node) *Node { return substituter(with)(n) }

func substituter(with map[Var]*Node) func(*Node) *Node {
	return rewriter(func(n *Node) *Node {
		if n.Op == OpVar {
			return with[n.Var]
		}
		return nil
	})
}

// Strict returns n made undefined wherever one of its comparisons that uses
// any of the variables is needed and cannot be decided, unless the two branches
// that it chooses between are proved to meet. On a box where the result is defined,
// n is therefore continuous in those variables.
func Strict(n *Node, in Set) *Node {
	return memoized(func(n *Node, recur func(*Node) *Node) *Node {
		if n.Uses&in == 0 {
			return n
		}
		if n.Op == OpChoose && isSeamless(n, in) {
			return Choose(n.Args[0], recur(n.Args[1]), recur(n.Args[2]))
		}
		if n.Op == OpLess {
			return Apply(OpDecided, n.mapArgs(recur))
		}
		return n.mapArgs(recur)
	})(n)
}

// An Affine is the formula Scale·Core + Shift. Scale and Shift are constants,
// and Scale is bounded and has one sign.
type Affine struct{ Scale, Core, Shift *Node }

// Peel takes the constant factors and terms off the outside of n. It keeps
// c·(a + b) whole unless distribute is set, since c·a + c·b is wider where a
// nearly cancels b.
func Peel(n *Node, distribute bool) Affine {
	result := Affine{Int(1), n, Int(0)}
	for {
		outer, ok := peelOnce(result.Core)
		if !ok || !distribute && !outer.Shift.Is(0) && !result.Scale.Is(1) && !result.Scale.Is(-1) {
			return result
		}
		next := Affine{Mul(result.Scale, outer.Scale), outer.Core, Add(Mul(result.Scale, outer.Shift), result.Shift)}
		if scale := next.Scale.Value; !scale.IsBounded() || scale.Contains(0) || !next.Shift.Value.IsBounded() {
			return result
		}
		result = next
	}
}

func peelOnce(n *Node) (Affine, bool) {
	if len(n.Args) == 0 {
		return Affine{}, false
	}
	a, b := n.Args[0], n.Args[len(n.Args)-1]
	if a.IsConst() && (n.Op == OpAdd || n.Op == OpMul) {
		a, b = b, a
	}
	switch {
	case n.Op == OpNeg:
		return Affine{Int(-1), a, Int(0)}, true
	case n.Op == OpAdd && b.IsConst():
		return Affine{Int(1), a, b}, true
	case n.Op == OpSub && b.IsConst():
		return Affine{Int(1), a, Neg(b)}, true
	case n.Op == OpSub && a.IsConst():
		return Affine{Int(-1), b, a}, true
	case n.Op == OpMul && b.IsConst():
		return Affine{b, a, Int(0)}, true
	case n.Op == OpDiv && b.IsConst() && !b.Value.Contains(0):
		return Affine{Div(Int(1), b), a, Int(0)}, true
	}
	return Affine{}, false
}
