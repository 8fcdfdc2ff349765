package recheck

import (
	"fmt"
	"maps"
	"math"
	"math/big"
	"slices"

	"github.com/pincer/pincer/kernels/internal/arith/exact"
)

// checkSummary tests that the other claims follow from the saved arrays, which are
// finite. They then hold for every solution in those, and not just for one.
func (c *checker) checkSummary() *Failure {
	for _, at := range slices.Sorted(maps.Keys(c.claims.Probes)) {
		probe := c.claims.Probes[at]
		if lo, hi := c.claimed(at); !(probe[0] <= lo && hi <= probe[1]) {
			return c.fail(at, "the probe %v does not hold the saved bounds [%v, %v]", probe, lo, hi)
		}
	}
	var unknowns []int
	var lower, upper []float64
	for at, unknown := range c.unknown {
		if unknown {
			unknowns, lower, upper = append(unknowns, at), append(lower, c.claims.Lower[at]), append(upper, c.claims.Upper[at])
		}
	}
	if unknowns == nil {
		return &Failure{Message: "the job has no unknowns"}
	}
	if width := c.claims.MaxWidth; width != nil {
		if i, within := exact.Widest(lower, upper, *width); !within {
			return c.fail(unknowns[i], "max_width, %v, does not cover the saved bounds [%v, %v]", *width, lower[i], upper[i])
		}
	}
	unproved := func(name string, claim [2]float64) *Failure {
		return &Failure{Message: fmt.Sprintf("the bounds on the %s, %v, do not follow from the saved arrays", name, claim)}
	}
	minimum, maximum, mean := c.claims.Minimum, c.claims.Maximum, c.claims.Mean
	switch {
	case !(minimum[0] <= slices.Min(lower) && slices.Min(upper) <= minimum[1]):
		return unproved("minimum", minimum)
	case !(maximum[0] <= slices.Max(lower) && slices.Max(upper) <= maximum[1]):
		return unproved("maximum", maximum)
	case !(excess(lower, mean[0]) >= 0 && excess(upper, mean[1]) <= 0):
		return unproved("mean", mean)
	}
	return nil
}

// excess returns the sign of Σ values − n·x, without rounding. It is NaN if x is.
func excess(values []float64, x float64) float64 {
	if math.IsNaN(x) {
		return x
	}
	sum, term := new(big.Float).SetPrec(big.MaxPrec), new(big.Float)
	sum.Mul(big.NewFloat(-x), new(big.Float).SetInt64(int64(len(values))))
	for _, value := range values {
		sum.Add(sum, term.SetFloat64(value))
	}
	return float64(sum.Sign())
}
