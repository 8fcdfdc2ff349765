package recheck

import (
	"math/big"

	"github.com/pincer/pincer/kernels/expr/syntax"
	"github.com/pincer/pincer/kernels/internal/arith/exact"
)

// The limits of bisection. An extreme, a kink or a jump keeps a few pieces open at each level, and
// gains at least a bit with each, so that the excess ends far below the rounding of a double.
const (
	mostLevels     = 80
	mostOpenPieces = 16
)

// An effort is how closely a term is enclosed.
type effort int

const (
	plain       effort = iota // by its formula on intervals
	narrowed                  // nearly to its range in u
	inRationals               // likewise, and without rounding where that can be avoided
)

// number makes one of the end of an interval.
func (e effort) number(x *big.Float) *exact.Number {
	const mostExponent = 1 << 12 // beyond this, a rational is long and far from all doubles
	exponent := x.MantExp(nil)
	if e == inRationals && max(exponent, -exponent) < mostExponent {
		return rational(x)
	}
	return thin(x)
}

// factor turns a rational into an interval, which is faster, unless rationals are wanted.
func (e effort) factor(x *exact.Number) *exact.Number {
	if e == inRationals {
		return x
	}
	return exact.Hull(x, x)
}

// A curve is a formula g of the place and of u, with ∂g/∂u.
type curve struct{ value, slope exact.Formula }

func newCurve(scope exact.Scope, t *syntax.Tree) curve {
	return curve{scope.Remembered(scope.Compile(t)), scope.Remembered(scope.Compile(exact.Derivative(t, "u")))}
}

// over encloses g at a place for all values in u.
func (g curve) over(halves [3]int, u *exact.Number, e effort) *exact.Number {
	switch {
	case u == nil:
		return nil
	case e == plain || g.value.Uses&exact.UsesU == 0 || exact.AtMost(u, u):
		return g.value.At(&exact.Site{Halves: halves, U: u})
	}
	var best *exact.Number
	var closed []*exact.Number // the enclosures on pieces that need no more bisection
	pieces := []*exact.Number{u}
	for level := 0; level < mostLevels && 0 < len(pieces) && len(pieces) <= mostOpenPieces; level++ {
		var open, next []*exact.Number
		for _, piece := range pieces {
			enclosure, monotone := g.onPiece(halves, piece, e)
			if monotone {
				closed = append(closed, enclosure)
				continue
			}
			lower, upper := bisect(piece)
			open = append(open, enclosure)
			next = append(next, lower, upper)
		}
		best = meet(best, hullOf(append(open, closed...)))
		pieces = next
	}
	return best
}

// onPiece encloses g by its values at both ends if it is monotone, and else with the mean value form
//
//	g(U) ⊆ g(m) + g′(U)·(U − m).
func (g curve) onPiece(halves [3]int, u *exact.Number, e effort) (enclosure *exact.Number, monotone bool) {
	at := func(x *big.Float) *exact.Number { return g.value.At(&exact.Site{Halves: halves, U: e.number(x)}) }
	site := &exact.Site{Halves: halves, U: u}
	direct, slope := g.value.At(site), g.slope.At(site)
	if slope == nil || g.value.At(&exact.Site{Halves: halves, U: u, Continuous: true}) == nil {
		return direct, false
	}
	if slope.Lo().Sign() >= 0 || slope.Hi().Sign() <= 0 {
		return meet(direct, exact.Hull(at(u.Lo()), at(u.Hi()))), true
	}
	lower, _ := bisect(u)
	m := lower.Hi()
	return meet(direct, exact.Add(at(m), exact.Mul(slope, exact.Sub(u, thin(m))))), false
}

// bisect is halves, cut off at the ends of x.
func bisect(x *exact.Number) (lower, upper *exact.Number) {
	lower, upper = halves(x)
	return meet(lower, x), meet(upper, x)
}

// meet intersects two enclosures of the same numbers, of which either may be nil.
func meet(x, y *exact.Number) *exact.Number {
	switch {
	case x == nil:
		return y
	case y == nil:
		return x
	}
	return exact.Between(exact.Max(thin(x.Lo()), thin(y.Lo())).Lo(), exact.Min(thin(x.Hi()), thin(y.Hi())).Hi())
}

func hullOf(all []*exact.Number) *exact.Number {
	hull := all[0]
	for _, x := range all[1:] {
		hull = exact.Hull(hull, x)
	}
	return hull
}
