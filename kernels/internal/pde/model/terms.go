package model

import (
	"slices"

	"github.com/pincer/pincer/kernels/expr"
)

// Limits on the cost of a formula with many terms.
const (
	mostGroups = 4
	mostDepth  = 12 // of the sums and multiples that are taken apart
)

// groups returns formulas whose sum is n, but for terms that interpolation reproduces. The smooth terms make one.
// Each of the others makes its own, as far as there is room.
func (e *expansion) groups(n *expr.Node) []*expr.Node {
	groups := []*expr.Node{expr.Int(0)}
	for _, term := range e.inexact(n, mostDepth) {
		switch {
		case !e.isRough(term):
			groups[0] = expr.Add(groups[0], term)
		case len(groups) < mostGroups:
			groups = append(groups, term)
		default:
			groups[mostGroups-1] = expr.Add(groups[mostGroups-1], term)
		}
	}
	return slices.DeleteFunc(groups, func(group *expr.Node) bool { return !e.moves(group) })
}

// inexact returns the terms of n that interpolation does not reproduce.
func (e *expansion) inexact(n *expr.Node, depth int) []*expr.Node {
	each := func(of *expr.Node, operation func(*expr.Node) *expr.Node) []*expr.Node {
		terms := e.inexact(of, depth-1)
		for i := range terms {
			terms[i] = operation(terms[i])
		}
		return terms
	}
	switch {
	case e.degree(n) < nodes:
		return nil
	case depth == 0:
	case n.Op == expr.OpNeg:
		return each(n.Args[0], expr.Neg)
	case n.Op == expr.OpAdd:
		return append(e.inexact(n.Args[0], depth-1), e.inexact(n.Args[1], depth-1)...)
	case n.Op == expr.OpSub:
		return append(e.inexact(n.Args[0], depth-1), each(n.Args[1], expr.Neg)...)
	case n.Op == expr.OpMul && !e.moves(n.Args[0]):
		return each(n.Args[1], func(term *expr.Node) *expr.Node { return expr.Mul(n.Args[0], term) })
	}
	return []*expr.Node{n}
}

// isRough reports whether a formula has an operation that may not be smooth along the axis.
func (e *expansion) isRough(n *expr.Node) (rough bool) {
	kinked := []expr.Op{expr.OpAbs, expr.OpMin, expr.OpMax, expr.OpLess, expr.OpSqrt, expr.OpPow}
	expr.Rewrite(n, func(part *expr.Node) *expr.Node {
		rough = rough || e.moves(part) && slices.Contains(kinked, part.Op)
		return nil
	})
	return rough
}
