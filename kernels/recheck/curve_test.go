package recheck

import (
	"math/big"
	"testing"

	"github.com/pincer/pincer/kernels/internal/arith/exact"
)

func TestACurveIsNarrowedToItsRange(t *testing.T) {
	const excess = 1e-20
	scope := newSystem(line(t, "1", "0", "0", "0")).scope
	for text, want := range map[string][2]float64{ // on [0, 1]
		"u - u": {0, 0}, "u/(1 + u)": {0, 0.5}, "u*(0.75 - u)": {-0.25, 0.140625}, "3*u*(2 - 3*u)": {-3, 1},
		"if(u < 0.5, u, u - 2)": {-1.5, 0.5}, "abs(3*u - 1) + u - u": {0, 2},
	} {
		for _, e := range []effort{narrowed, inRationals} {
			got := newCurve(scope, parse(t, text)).over([3]int{}, exact.Between(big.NewFloat(0), big.NewFloat(1)), e)
			for end, outward := range [2]int{-1, 1} {
				gap := exact.Mul(exact.Int(outward), exact.Sub(rational(endOf(got, end)), exact.Double(want[end])))
				if !exact.AtMost(exact.Int(0), gap) || !exact.Less(gap, exact.Double(excess)) {
					t.Errorf("%s: an end is %g, not %v", text, endOf(got, end), want[end])
				}
			}
		}
	}
}
