package jobs

import (
	"fmt"
	"maps"
	"math"
	"math/big"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/pincer/pincer/test/oracle"
)

const (
	manufacturedStream = 16
	// quickSeeds are those that CI runs. They are enough to meet every trait and every claim.
	quickSeeds = 300
)

var manufacturedClaims = []string{
	"saved points", "probes", "at", "minimum", "maximum", "mean", "integrals", "the flux through a side with a value",
	"the flux through another side", "the flux through the sides together", "launch check",
}

// dimensionsOf makes most problems cheap.
func dimensionsOf(seed int) int {
	switch {
	case seed%quickSeeds == 151:
		return 3
	case seed%10 == 7:
		return 2
	}
	return 1
}

// TestManufacturedSolutionsLieInTheirBounds judges all that is claimed of random problems whose solutions are known.
// `make soak` runs many more. If PINCER_UNPROVED names a folder, the jobs that miss their tolerance are written there.
func TestManufacturedSolutionsLieInTheirBounds(t *testing.T) {
	const leastPartMet = 0.97
	first, problems := fromEnvironment(t, "PINCER_SEED", 0), fromEnvironment(t, "PINCER_PROBLEMS", cases(quickSeeds))
	judged := &tally{counts: map[string]int{}}
	t.Run("seed", func(t *testing.T) {
		for seed := first; seed < first+problems; seed++ {
			t.Run(fmt.Sprint(seed), func(t *testing.T) {
				t.Parallel()
				failOnHang(t)
				judgeManufactured(t, seed, judged)
			})
		}
	})
	for _, kind := range slices.Sorted(maps.Keys(judged.counts)) {
		t.Logf("%8d %s", judged.counts[kind], kind)
	}
	run, met := judged.counts["problems"], judged.counts["problems that met their tolerance"]
	if met < int(leastPartMet*float64(run)) || met == 0 {
		t.Errorf("only %d of %d problems met their tolerance", met, run)
	}
	for _, kind := range slices.Concat(manufacturedTraits, manufacturedClaims) {
		if run >= quickSeeds && judged.counts[kind] == 0 {
			t.Errorf("no run tested %q", kind)
		}
	}
}

func judgeManufactured(t *testing.T, seed int, judged *tally) {
	m := manufacture(rand.New(rand.NewPCG(manufacturedStream, uint64(seed))), dimensionsOf(seed), seed < quickSeeds)
	c := trial{text: m.text, ranks: 1, set: "solver.max_seconds=30"} // so that one hopeless search does not end a soak
	if m.has("several ranks", 4) {
		c.ranks = 2 + m.r.IntN(3)
	}
	m.traits["one rank"] = c.ranks == 1
	judged.add("problems")
	s := c.run(t)
	if s.Status == Converged {
		judged.add("problems that met their tolerance")
		for trait, has := range m.traits {
			if has {
				judged.add(trait)
			}
		}
	} else {
		t.Logf("%s: %s", s.Status, s.Message)
		if dir := os.Getenv("PINCER_UNPROVED"); dir != "" {
			write(t, dir, fmt.Sprintf("manufactured-%d.toml", seed), fmt.Sprintf("# %s: %s\n%s", s.Status, s.Message, m.text))
		}
	}
	if !s.Exists {
		return
	}
	for _, parameter := range m.parameterSites() {
		j := manufacturedJudge{m, t, s, parameter, judged}
		j.judgePoints()
		j.judgeSummary()
		j.judgeFluxes()
	}
	// The second proof is much slower than the first.
	if len(m.axes) == 1 && seed%50 == 0 {
		judged.add("launch check")
		if v := check(t, c.save(t)); !v.Proved {
			t.Errorf("launch check: %s", v.Message)
		}
	}
	if t.Failed() {
		t.Logf("on %d ranks:\n%s\n%s", c.ranks, m.text, s.Text())
	}
}

// A manufacturedJudge compares a result with the known solution, for one value of the ranged parameter.
type manufacturedJudge struct {
	*manufactured
	t         *testing.T
	s         solved
	parameter site
	judged    *tally
}

// holds tests bounds on a value that is known up to a doubt, and whose kind has a natural size. Only bounds that are
// narrow beside that size count as a test of their kind.
func (j manufacturedJudge) holds(kind, name string, b Bounds, value, doubt, size *big.Float) {
	const rounding, greatestDoubt, narrow = 1e-80, 1e-13, 0.1
	scale := oracle.Float(oracle.Abs(size)) + oracle.Float(oracle.Abs(value))
	if oracle.Float(doubt) > greatestDoubt*scale {
		j.t.Errorf("%s %s: the oracle knows %.20g only to %.3g", kind, name, value, doubt)
	}
	doubt = oracle.Add(doubt, oracle.Of(rounding*scale))
	if !oracle.Between(float64(b.Lower), oracle.Add(value, doubt), math.Inf(1)) ||
		!oracle.Between(math.Inf(-1), oracle.Sub(value, doubt), float64(b.Upper)) {
		j.t.Errorf("a false bound on %s %s: %.20g is not in [%v, %v]", kind, name, value, b.Lower, b.Upper)
	}
	if float64(b.Upper-b.Lower) < narrow*scale {
		j.judged.add(kind)
	}
}

func (j manufacturedJudge) holdsValue(kind, name string, b Bounds, value *big.Float) {
	j.holds(kind, name, b, value, oracle.Of(0), j.size.at(site{}))
}

func (j manufacturedJudge) holdsIntegral(kind, name string, b Bounds, q quadrature, size *big.Float) {
	j.holds(kind, name, b, q[1], oracle.Abs(oracle.Sub(q[1], q[0])), size)
}

// isCovered tests the width of bounds that max_width covers.
func (j manufacturedJudge) isCovered(name string, b Bounds) {
	if b.Upper-b.Lower > j.s.MaxWidth || j.s.Status == Converged && !(float64(j.s.MaxWidth) <= j.tolerance) {
		j.t.Errorf("%s has %v, with a max_width of %v and a tolerance of %v", name, b, j.s.MaxWidth, j.tolerance)
	}
}

func (j manufacturedJudge) judgePoints() {
	coordinates, total := make([][]*big.Float, len(j.axes)), 1
	for axis, a := range j.axes {
		steps := j.s.Points[axis] + 1
		for i := range steps + 1 {
			coordinates[axis] = append(coordinates[axis], a.from.plus(a.length.scaled(fmt.Sprint(i, "/", steps))).at(site{}))
		}
		total *= steps + 1
	}
	if len(j.s.lower) != total || len(j.s.At) != len(j.at) || j.points != nil && !slices.Equal(j.s.Points, j.points) {
		j.t.Fatalf("%d saved points, and %s", len(j.s.lower), JSON(j.s.Result))
	}
	solutions := map[region]*term{}
	valueAt := func(coordinate func(axis int) *big.Float) *big.Float {
		s := j.parameter
		for axis := range j.axes {
			s[axis] = coordinate(axis)
		}
		g := j.regionOf(s)
		if solutions[g] == nil {
			solutions[g] = j.u(g)
		}
		return solutions[g].at(s)
	}
	for offset := range total {
		rest, isInterior := offset, true
		b := Bounds{Lower: Number(j.s.lower[offset]), Upper: Number(j.s.upper[offset])}
		j.holdsValue("saved points", fmt.Sprint(offset), b, valueAt(func(axis int) *big.Float {
			n := len(coordinates[axis])
			i := rest % n
			rest, isInterior = rest/n, isInterior && 0 < i && i < n-1
			return coordinates[axis][i]
		}))
		if j.points != nil && isInterior && j.hole == nil {
			j.isCovered(fmt.Sprint("saved point ", offset), b)
		}
	}
	for _, p := range j.s.Probes {
		value := valueAt(func(axis int) *big.Float { return coordinates[axis][p.Index[axis]] })
		j.holdsValue("probes", fmt.Sprint(p.Index), p.Bounds, value)
	}
	for i, p := range j.s.At {
		value := valueAt(func(axis int) *big.Float { return j.at[i][axis].at(site{}) })
		j.holdsValue("at", fmt.Sprint(p.Point), p.Bounds, value)
		j.isCovered(fmt.Sprint("at ", p.Point), p.Bounds)
	}
}

// overDomain integrates a formula of u/size.
func (j manufacturedJudge) overDomain(integrand func(region, *term) *term) (q quadrature) {
	for _, g := range j.regions() {
		q = q.plus(j.integral(integrand(g, j.relative(g)), j.parameter, g, wholeRegion))
	}
	return q
}

func (j manufacturedJudge) volume() *big.Float {
	return j.overDomain(func(region, *term) *term { return literal("1") })[1]
}

func (j manufacturedJudge) judgeSummary() {
	least, greatest := j.extremes(j.parameter)
	j.holdsValue("minimum", "", *j.s.Minimum, least)
	j.holdsValue("maximum", "", *j.s.Maximum, greatest)
	volume, total := j.volume(), j.overDomain(func(_ region, u *term) *term { return j.size.times(u) })
	j.holdsIntegral("mean", "", *j.s.Mean, quadrature{oracle.Div(total[0], volume), oracle.Div(total[1], volume)},
		j.size.at(site{}))
	if len(j.s.Integrals) != len(j.integrands) {
		j.t.Errorf("an integral is left out: %v", j.s.Warnings)
	}
	for name, b := range j.s.Integrals {
		j.holdsIntegral("integrals", name, b, j.overDomain(j.integrands[name]), volume)
	}
}

func (j manufacturedJudge) judgeFluxes() {
	fluxes, kinds := map[string]quadrature{}, map[string]string{"together": "the flux through the sides together"}
	for _, g := range j.regions() {
		for side := range 2 * len(j.axes) {
			name, hasValue, beyond := sideNames[side], j.hasValue[side], g
			beyond[side/2] += 2*(side%2) - 1
			if j.isHole(beyond) {
				name, hasValue = "shape", true
			} else if 0 <= beyond[side/2] && beyond[side/2] < len(j.axes[side/2].layers) {
				continue
			}
			q := j.integral(j.inflow(g, side), j.parameter, g, side)
			fluxes[name], kinds[name] = fluxes[name].plus(q), "the flux through another side"
			if hasValue {
				fluxes["together"], kinds[name] = fluxes["together"].plus(q), "the flux through a side with a value"
			}
		}
	}
	size := oracle.Mul(j.volume(), j.conductance.times(j.size).over(j.axes[0].length.power(2)).at(site{}))
	for name, b := range j.s.Fluxes {
		if kinds[name] == "" || fluxes[name][0] == nil {
			j.t.Errorf("there is no side %s", name)
			continue
		}
		j.holdsIntegral(kinds[name], name, b, fluxes[name], size)
	}
}
