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
	minimum, maximum, mean := c.claims.Minimum, c.claims.Maximum, c.claims.Mean
	switch {
	case !(minimum[0] <= slices.Min(lower) && slices.Min(upper) <= minimum[1]):
		return unproved("minimum", minimum)
	case !(maximum[0] <= slices.Max(lower) && slices.Max(upper) <= maximum[1]):
		return unproved("maximum", maximum)
	case c.AreaPower == 0 && !(excess(lower, mean[0]) >= 0 && excess(upper, mean[1]) <= 0):
		return unproved("mean", mean)
	}
	return nil
}

func unproved(name string, claim [2]float64) *Failure {
	return &Failure{Message: fmt.Sprintf("the bounds on the %s, %v, do not follow from the saved arrays", name, claim)}
}

func unasked(name string) *Failure {
	return &Failure{Message: fmt.Sprintf("the result has the %s, and the job has none", name)}
}

func (c *checker) checkPlaces() *Failure {
	if failure := c.checkLeast("minimum_at", c.claims.MinimumAt, c.claimed); failure != nil {
		return failure
	}
	return c.checkLeast("maximum_at", c.claims.MaximumAt, func(at int) (lo, hi float64) {
		return -c.claims.Upper[at], -c.claims.Lower[at]
	})
}

// checkLeast tests that a place is the first unknown with the least upper bound.
// If it is called proved, all other unknowns must be above that bound.
func (c *checker) checkLeast(name string, place *Place, bounds func(at int) (lo, hi float64)) *Failure {
	if place == nil {
		return nil
	}
	if !c.unknown[place.Offset] {
		return c.fail(place.Offset, "%s names no unknown", name)
	}
	_, least := bounds(place.Offset)
	for at, unknown := range c.unknown {
		if !unknown || at == place.Offset {
			continue
		}
		switch lo, hi := bounds(at); {
		case hi < least || hi == least && at < place.Offset:
			return c.fail(place.Offset, "%s does not follow from the saved arrays, which put %s before it", name, c.name(at))
		case place.Proved && lo <= least:
			return c.fail(place.Offset, "%s is called proved, but the saved bounds overlap those at %s", name, c.name(at))
		}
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
