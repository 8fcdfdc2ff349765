package jobs

import (
	"maps"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/pincer/pincer/test/oracle"
)

const (
	valueClaim         = "grid: at"
	integralClaim      = "grid: integral"
	dirichletFluxClaim = "grid: flux of a Dirichlet side"
	otherFluxClaim     = "grid: flux of a flux or transfer side"
	shapeFluxClaim     = "grid: flux of a shape"
	weightedMeanClaim  = "grid: weighted mean"
	provedPlaceClaim   = "grid: place of an extreme, proved"
	openPlaceClaim     = "grid: place of an extreme, not proved"
	everywhereClaim    = "grid: unique_everywhere"
	severalClaim       = "grid: not unique_everywhere, with a second solution"
)

var outputClaims = []string{
	valueClaim, integralClaim, dirichletFluxClaim, otherFluxClaim, shapeFluxClaim, weightedMeanClaim,
	provedPlaceClaim, openPlaceClaim, everywhereClaim, severalClaim,
}

// sumError bounds that of an integral or a flux, in which slopes and weights magnify oracleError.
var sumError = oracle.Of(1e-45)

func (c *gridCase) askForOutputs(r *rand.Rand) {
	c.outputs = c.RandomOutputs(r)
	c.Text += c.outputs.Text
	c.derived = map[**big.Float]oracle.Derived{}
}

// rateOf returns the index of the rate that a solution is listed for, or -1 for one that search has just found.
func (c *gridCase) rateOf(u []*big.Float) int {
	return slices.IndexFunc(c.solutions, func(listed [][]*big.Float) bool {
		return slices.ContainsFunc(listed, func(other []*big.Float) bool { return &other[0] == &u[0] })
	})
}

func (c *gridCase) derive(u []*big.Float) oracle.Derived {
	if d, known := c.derived[&u[0]]; known {
		return d
	}
	present := c.Rate // which search has left at that of its solution
	if i := c.rateOf(u); i >= 0 {
		c.Rate = c.rates[i]
	}
	d := c.Derive(c.outputs, u)
	c.Rate = present
	c.derived[&u[0]] = d
	return d
}

func (c *gridCase) isWithin(b Bounds, x *big.Float) bool {
	return c.holds(float64(b.Lower), x, float64(b.Upper))
}

// holdsSum reports whether bounds may hold x·unit. An x that is nil is not defined.
func holdsSum(b Bounds, x, unit *big.Float) bool {
	return x != nil && oracle.Between(float64(b.Lower), oracle.Mul(oracle.Add(x, sumError), unit), math.Inf(1)) &&
		oracle.Between(math.Inf(-1), oracle.Mul(oracle.Sub(x, sumError), unit), float64(b.Upper))
}

// falseOutput names a mean, value, integral or flux that is wrong for a solution in the bounds, or returns "".
func (c *gridCase) falseOutput(s solved, u []*big.Float) string {
	d := c.derive(u)
	if c.Geometry != oracle.Cartesian {
		c.judged.add(weightedMeanClaim)
	}
	if !c.isWithin(*s.Mean, d.Mean) {
		return "mean"
	}
	if len(s.At) != len(d.At) {
		return "number of values between points"
	}
	for i, value := range s.At {
		c.judged.add(valueClaim)
		if !c.isWithin(value.Bounds, d.At[i]) {
			return "value between points"
		}
	}
	for name, b := range s.Integrals {
		c.judged.add(integralClaim)
		if name != oracle.IntegralName || !holdsSum(b, d.Integral, d.IntegralUnit) {
			return "integral"
		}
	}
	for _, name := range slices.Sorted(maps.Keys(s.Fluxes)) {
		if !holdsSum(s.Fluxes[name], d.Fluxes[name], d.FluxUnit) {
			return "flux of " + name
		}
		c.judged.add(c.fluxClaim(name))
	}
	return ""
}

func (c *gridCase) fluxClaim(name string) string {
	switch side := slices.Index([]string{"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"}, name); {
	case side < 0:
		return shapeFluxClaim
	case c.Axes[side/2].Sides[side%2].Value != nil:
		return dirichletFluxClaim
	}
	return otherFluxClaim
}

func (c *gridCase) falsePlace(s solved, u []*big.Float) string {
	switch {
	case !c.isExtreme(s, u, s.MinimumAt.Index, s.MinimumAt.Proved, *s.Minimum, -1):
		return "minimum_at"
	case !c.isExtreme(s, u, s.MaximumAt.Index, s.MaximumAt.Proved, *s.Maximum, 1):
		return "maximum_at"
	}
	return ""
}

// isExtreme judges the place of the greatest sign·u. The oracle cannot tell a tie from a gap below its
// error, so a proved place must also have bounds that overlap no others.
func (c *gridCase) isExtreme(s solved, u []*big.Float, index []int, proved bool, extreme Bounds, sign float64) bool {
	var p [3]int
	copy(p[:], index)
	place := c.Offset(p)
	if !slices.Contains(c.unknowns, place) || !c.isWithin(extreme, u[place]) {
		return false
	}
	if !proved {
		c.judged.add(openPlaceClaim)
		return true
	}
	c.judged.add(provedPlaceClaim)
	return !slices.ContainsFunc(c.unknowns, func(at int) bool {
		beyond := oracle.Mul(oracle.Sub(u[at], u[place]), oracle.Of(sign)).Cmp(oracleError) > 0
		return beyond || at != place && s.lower[at] <= s.upper[place] && s.lower[place] <= s.upper[at]
	})
}

// falseUniqueness names unique_everywhere if that is claimed although the oracle knows a second solution.
func (c *gridCase) falseUniqueness(s solved, u []*big.Float) string {
	rate := c.rateOf(u)
	several := slices.ContainsFunc(c.solutions, func(listed [][]*big.Float) bool { return len(listed) > 1 })
	if rate < 0 && len(c.rates) == 1 { // u is none of those listed, as they are not in the bounds
		several = several || slices.ContainsFunc(c.solutions[0], c.isInDomain)
	}
	switch claimed := *s.UniqueEverywhere; {
	case claimed && several:
		return "unique_everywhere"
	case claimed:
		c.judged.add(everywhereClaim)
	case several:
		c.judged.add(severalClaim)
	}
	return ""
}

// isInDomain reports whether f is defined on a solution: the oracle continues a root below 0, and the job does not.
func (c *gridCase) isInDomain(u []*big.Float) bool {
	return c.features.Reaction != oracle.Root ||
		!slices.ContainsFunc(c.unknowns, func(at int) bool { return u[at].Sign() < 0 })
}
