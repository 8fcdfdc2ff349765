package expr

import (
	"math/big"
	"strings"

	"github.com/pincer/pincer/kernels/interval"
)

// log10OfE is the tightest interval around 1/log 10.
var log10OfE = Constant(interval.Interval{Lo: 0x1.bcb7b1526e50ep-2, Hi: 0x1.bcb7b1526e50fp-2})

// log10 returns log₁₀ a = log a·log₁₀ e, which so has the domain, the derivative and the vector kernel of OpLog.
// That of a constant power of ten is exact.
func log10(a *Node) *Node {
	if a.Exact != nil {
		top, topIsPower := decades(a.Exact.Num())
		bottom, bottomIsPower := decades(a.Exact.Denom())
		if topIsPower && bottomIsPower {
			return Int(top - bottom)
		}
	}
	return Mul(Apply(OpLog, a), log10OfE)
}

// decades returns k if n = 10ᵏ, and whether there is such a k.
func decades(n *big.Int) (k int, isPower bool) {
	digits := n.String()
	return len(digits) - 1, strings.TrimRight(digits, "0") == "1"
}
