package exact

import (
	"strings"
	"sync"

	"github.com/pincer/pincer/kernels/expr/syntax"
)

// chooseAcrossSeam returns the formula if(a < b, yes, no), or the same with ≤. Let
//
//	a − b = α·u + β,
//
// with a rational α ≠ 0 and no u in β. The choice then changes only at the seam u = −β/α. It is continuous
// if each branch is so on its side, the seam included, and both are the same expression there.
func (scope Scope) chooseAcrossSeam(t *syntax.Tree, truth, yes, no Formula) func(*Site) *Number {
	test := t.Args[0]
	if truth.Uses&UsesU == 0 || test.Op != syntax.Less && test.Op != syntax.AtMost {
		return choose(truth, yes, no)
	}
	difference := &syntax.Tree{Op: syntax.Sub, Args: test.Args}
	gap := sync.OnceValue(func() Formula { return scope.Compile(difference) })
	return func(s *Site) *Number {
		if decided := truth.At(s); decided != nil || !s.Continuous {
			return choose(Constant(decided), yes, no)(s)
		}
		alpha := scope.slopeIfBranchesMeet(difference, t.Args[1], t.Args[2], s)
		if alpha == nil || gap().At(s) == nil {
			return nil
		}
		at := func(f Formula, u *Number) *Number { return f.At(&Site{Halves: s.Halves, U: u, Continuous: true}) }
		seam := Neg(Div(at(gap(), Int(0)), alpha))
		below, above := yes, no
		if alpha.Lo().Sign() < 0 {
			below, above = no, yes
		}
		if seam == nil {
			return nil
		}
		return Hull(at(below, Min(s.U, seam)), at(above, Max(s.U, seam)))
	}
}

// slopeIfBranchesMeet returns α, or nil.
func (scope Scope) slopeIfBranchesMeet(difference, yes, no *syntax.Tree, s *Site) *Number {
	const unknown = "@" // in no name
	beta := scope.expand(difference, s, atom(unknown))
	alpha := beta[unknown]
	delete(beta, unknown)
	if alpha == nil || strings.Contains(beta.String(), unknown) {
		return nil
	}
	seam := beta.times(inverse(alpha)).negated()
	if len(scope.expand(yes, s, seam).plus(scope.expand(no, s, seam).negated())) > 0 {
		return nil
	}
	return Rat(alpha)
}
