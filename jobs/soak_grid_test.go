package jobs

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer/test/oracle"
)

var gridClaims = []string{
	"grid: no-solution by relaxation", "grid: no-solution by multigrid", "grid: exists", "grid: unique",
	"grid: unique among several", "grid: all solutions kept", "grid: summary", "grid: beyond 1e±100",
	"grid: resumed", "grid: checked",
}

const deadCore = "a dead core"

// wideClaims count the runs that prove a solution of a problem with that trait.
var wideClaims = []string{
	oracle.SlowFlow, oracle.FastFlow, oracle.KOfU, oracle.FluxOfU, oracle.TransferOfU,
	oracle.Cylinder, oracle.Tube, oracle.Ball, oracle.Shell, oracle.SeamlessIf, deadCore,
}

// A gridCase is a random problem with what the oracle knows of it.
type gridCase struct {
	*oracle.Job
	t         *testing.T
	judged    *tally
	features  oracle.Features
	unknowns  []int
	start     *oracle.Start // nil unless the job gives a box
	tolerance float64       // of the run that is judged
	// rates are values of the ranged parameter: both ends, and one that jumps from point to point.
	rates     []func(oracle.Place) *big.Float
	solutions [][][]*big.Float // for each rate
	found     [][]*big.Float   // for each rate, what search last found
	outputs   oracle.Outputs
	derived   map[**big.Float]oracle.Derived // by the address of a solution's array
}

func newGridCase(t *testing.T, r *rand.Rand, wide bool, judged *tally) *gridCase {
	with := everything
	if r.IntN(4) == 0 { // plain problems have kernels of their own
		with = oracle.Features{Ranges: true, Shapes: true}
	}
	with.Scales, with.Small = r.IntN(2) == 0, r.IntN(8) > 0
	with.Reaction = oneOf(r, oracle.Rising, oracle.Rising, oracle.Rising,
		oracle.Piecewise, oracle.Piecewise, oracle.Folded)
	with.Wide = wide
	if wide && r.IntN(4) == 0 {
		with.Reaction = oracle.Root
	}
	job := oracle.RandomJob(r, with)
	c := &gridCase{Job: job, t: t, judged: judged, features: with, unknowns: job.Unknowns()}
	c.rates = append(c.rates, func(oracle.Place) *big.Float { return job.Rates[0] })
	if job.Rates[0].Cmp(job.Rates[1]) != 0 {
		c.rates = append(c.rates,
			func(oracle.Place) *big.Float { return job.Rates[1] },
			func(p oracle.Place) *big.Float { return job.Rates[p.Index[0]%2] })
	}
	c.found = make([][]*big.Float, len(c.rates))
	for _, job.Rate = range c.rates {
		c.solutions = append(c.solutions, job.Solutions())
	}
	if with.Reaction == oracle.Root && len(c.solutions[0]) > 0 {
		const dead = 1e-20
		isDead := func(at int) bool { return oracle.Float(c.solutions[0][0][at]) < dead }
		job.Traits[deadCore] = slices.ContainsFunc(c.unknowns, isDead)
	}
	return c
}

// drawStart sets the start box, and returns the value of solver.start.
func (c *gridCase) drawStart(r *rand.Rand) string {
	c.start = nil
	if r.IntN(5) == 0 {
		return oneOf(r, "", "multigrid")
	}
	centre := slices.Repeat([]*big.Float{oracle.Of(0.5)}, c.Size())
	if known := c.solutions[0]; len(known) > 0 {
		centre = oneOf(r, known...)
	}
	start := c.RandomStart(centre)
	c.start = &start
	return start.Text
}

func (c *gridCase) drawMethod(r *rand.Rand, method string) []string {
	settings := []string{
		"solver.method=" + method, "solver.mode=barrier", "solver.max_iterations=300", "solver.tolerance=",
	}
	if method != "multigrid" {
		settings[1] = "solver.mode=" + oneOf(r, "barrier", "barrier-free")
		settings = append(settings, "solver.operator="+oneOf(r, "newton", oneOf(r, operators...)),
			"solver.jacobian="+oneOf(r, "derivative", "slope"))
	}
	c.tolerance = math.Inf(1)
	if tolerance := oracle.Float(c.Unit) * math.Pow(10, -16*r.Float64()); r.IntN(3) == 0 && tolerance > 1e-320 {
		c.tolerance = tolerance
		settings[3] += fmt.Sprint(tolerance)
	}
	return settings
}

func judgeRandomGrid(t *testing.T, seed uint64, wide bool, judged *tally) {
	r := rand.New(rand.NewPCG(problemStream, seed))
	c := newGridCase(t, r, wide, judged)
	failOnHang(t) // only now: the oracle's search is finite, but may take minutes where it finds nothing
	c.askForOutputs(rand.New(rand.NewPCG(outputStream, seed)))
	judged.add("problems")
	run := trial{text: c.Text}
	if c.Field != "" {
		run.dir = t.TempDir()
		write(t, run.dir, "data.csv", c.Field)
	}
	for _, method := range append([]string{"multigrid"}, relaxMethods...) {
		settings := append(c.drawMethod(r, method), "solver.start="+c.drawStart(r))
		run.set, run.ranks = strings.Join(settings, "; "), oneOf(r, 1, 1, 2, 3, 4)
		s, err := run.try(t)
		if method == "zebra" && c.Traits[oracle.KOfU] {
			if ExitCode(err) != BadInput || !strings.Contains(err.Error(), "zebra cannot take") {
				t.Errorf("zebra does not refuse k(u): %v\n%s%s", err, c.Text, run.set)
			}
			continue
		}
		if err != nil {
			c.judgeRefusal(err, run.set)
			continue
		}
		c.judge(s, run.set, method != "multigrid")
		if method == "multigrid" && c.start == nil && c.isPlainlyStable() && !s.Exists && s.Status != Limit {
			t.Errorf("a stable problem is not proved\n%s\n%s%s", s.Text(), c.Text, run.set)
		}
		if r.IntN(16) == 0 {
			c.judgeResumed(r, run, method != "multigrid")
		}
	}
}

// isPlainlyStable reports whether F is monotone, and has a solution of an ordinary size for each rate.
func (c *gridCase) isPlainlyStable() bool {
	isEmpty := func(solutions [][]*big.Float) bool { return len(solutions) == 0 }
	return c.IsMonotone() && !c.features.Scales && !slices.ContainsFunc(c.solutions, isEmpty)
}

// judgeResumed stops a run short, and goes on by another method.
func (c *gridCase) judgeResumed(r *rand.Rand, run trial, relaxed bool) {
	run.set += fmt.Sprint("; solver.max_iterations=", 1+r.IntN(6))
	dir := run.save(c.t)
	first := load(c.t, dir)
	c.judge(first, run.set, relaxed)

	method := oneOf(r, "multigrid", "red-black", "zebra", "jacobi")
	if method == "zebra" && c.Traits[oracle.KOfU] {
		method = "red-black"
	}
	settings := c.drawMethod(r, method)
	what := fmt.Sprint(run.set, "\nresumed with ", settings)
	s := resume(c.t, dir, 1+r.IntN(3), settings...)
	c.judge(s, what, relaxed && method != "multigrid")
	if first.Status == Limit && first.lower != nil {
		c.judged.add("grid: resumed")
	}
	if s.lower == nil {
		return
	}
	// `launch check` claims existence too, and must find it for an ordinary result.
	verdict := check(c.t, dir)
	if verdict.Proved {
		c.judged.add("grid: checked")
		s.Exists = true
		c.judge(s, what+"\nand checked", false)
	} else if s.Exists && !c.features.Scales && c.features.Reaction.Rises() {
		c.t.Errorf("%s\n%s%s", verdict.Message, c.Text, what)
	}
}

// judgeRefusal accepts that of a start box whose ends cross at an unknown, or of numbers that leave the doubles.
func (c *gridCase) judgeRefusal(err error, what string) {
	crosses := c.start != nil && slices.ContainsFunc(c.unknowns,
		func(at int) bool { return c.start.Lower[at].Cmp(c.start.Upper[at]) > 0 })
	switch text := err.Error(); {
	case ExitCode(err) == BadInput && crosses && strings.Contains(text, "solver.start"):
	case ExitCode(err) == BadInput && c.features.Scales:
		c.judged.add("grid: refused for its scale")
	default:
		c.t.Errorf("%v\n%s%s", err, c.Text, what)
	}
}

// oracleError bounds that of a solution, in the units of the oracle.
var oracleError = oracle.Of(1e-55)

// holds reports whether lo ≤ x ≤ hi may be true, for an x in the units of the oracle.
func (c *gridCase) holds(lo float64, x *big.Float, hi float64) bool {
	return oracle.Between(lo, oracle.Mul(oracle.Add(x, oracleError), c.Unit), math.Inf(1)) &&
		oracle.Between(math.Inf(-1), oracle.Mul(oracle.Sub(x, oracleError), c.Unit), hi)
}

func (c *gridCase) encloses(s solved, u []*big.Float) bool {
	for at := range s.lower {
		if !c.holds(s.lower[at], u[at], s.upper[at]) {
			return false
		}
	}
	return s.lower != nil
}

func (c *gridCase) isInStart(u []*big.Float) bool {
	return c.start != nil && !slices.ContainsFunc(c.unknowns, func(at int) bool {
		return u[at].Cmp(c.start.Lower[at]) < 0 || u[at].Cmp(c.start.Upper[at]) > 0
	})
}

// judge tests all that a result says. keepsAll is for bounds that come from relaxation alone.
func (c *gridCase) judge(s solved, what string, keepsAll bool) {
	c.judged.add("runs")
	wrong := func(claim string) {
		c.t.Helper()
		c.t.Errorf("%s\n%s\n%s%s on %d ranks", claim, s.Text(), c.Text, what, s.Ranks)
	}
	for i, solutions := range c.solutions {
		var held [][]*big.Float
		for _, u := range solutions {
			switch inside := c.encloses(s, u); {
			case inside:
				held = append(held, u)
			case c.isInStart(u) && s.Status == NoSolution:
				wrong("the start box holds a solution")
			case c.isInStart(u) && keepsAll:
				wrong("a solution in the start box is lost")
			}
		}
		if s.Exists && held == nil {
			held = c.search(s, i)
		}
		if s.Exists && held == nil {
			wrong("the bounds hold no solution")
		}
		if s.Unique && len(held) > 1 {
			wrong("the bounds hold several solutions")
		}
		for _, u := range held {
			if claim := c.falseSummary(s, u); claim != "" {
				wrong("the " + claim + " is wrong")
			}
		}
	}
	if s.Status == Converged && !(s.Exists && float64(s.MaxWidth) <= c.tolerance) ||
		s.Status == NoSolution && (c.start == nil || s.Exists) {
		wrong("the status does not follow from what is proved")
	}
	c.count(s, keepsAll)
}

// search looks inside the bounds for a solution that the oracle's own starts have missed.
func (c *gridCase) search(s solved, rate int) [][]*big.Float {
	if c.features.Reaction == oracle.Piecewise { // whose solutions are all listed
		return nil
	}
	// Thin bounds lead straight to a solution that would take long to find again in wide ones.
	if u := c.found[rate]; u != nil && c.encloses(s, u) {
		return [][]*big.Float{u}
	}
	c.Rate = c.rates[rate]
	// A solution may be near one end at some points, and near the other at the rest.
	const scattered = 100
	ways, r := []float64{0, 1, 0.5, 0.125, 0.875}, rand.New(rand.NewPCG(13, 0))
	for try := range len(ways) + scattered {
		u, _ := c.SolveFrom(func(at int) *big.Float {
			way := float64(r.IntN(2))
			if try < len(ways) {
				way = ways[try]
			}
			return oracle.Div(oracle.Of((1-way)*s.lower[at]+way*s.upper[at]), c.Unit)
		})
		if u != nil && c.encloses(s, u) {
			c.found[rate] = u
			return [][]*big.Float{u}
		}
	}
	return nil
}

// falseSummary names what the result says wrongly of a solution in its bounds, or returns "".
func (c *gridCase) falseSummary(s solved, u []*big.Float) string {
	c.judged.add("grid: summary")
	var values []*big.Float
	for _, at := range c.unknowns {
		values = append(values, u[at])
		width := new(big.Rat).Sub(oracle.Rat(s.upper[at]), oracle.Rat(s.lower[at]))
		if !oracle.Holds(0, width, float64(s.MaxWidth)) {
			return "max_width"
		}
	}
	holds := func(b *Bounds, x *big.Float) bool { return c.holds(float64(b.Lower), x, float64(b.Upper)) }
	var probed [3]int
	copy(probed[:], s.Probes[0].Index)
	switch {
	case !holds(s.Minimum, slices.MinFunc(values, (*big.Float).Cmp)):
		return "minimum"
	case !holds(s.Maximum, slices.MaxFunc(values, (*big.Float).Cmp)):
		return "maximum"
	case !holds(&s.Probes[0].Bounds, u[c.Offset(probed)]):
		return "probe"
	}
	return cmp.Or(c.falseOutput(s, u), c.falsePlace(s, u), c.falseUniqueness(s, u))
}

func (c *gridCase) count(s solved, keepsAll bool) {
	for trait, has := range c.Traits {
		if has && s.Exists {
			c.judged.add(trait)
		}
	}
	const decades100 = 333 // bits
	exponent := c.Unit.MantExp(nil)
	for kind, claimed := range map[string]bool{
		"grid: no-solution by relaxation": s.Status == NoSolution && s.Method != "multigrid",
		"grid: no-solution by multigrid":  s.Status == NoSolution && s.Method == "multigrid",
		"grid: exists":                    s.Exists,
		"grid: unique":                    s.Unique,
		"grid: unique among several":      s.Unique && len(c.solutions[0]) > 1,
		"grid: all solutions kept":        keepsAll && s.lower != nil && slices.ContainsFunc(c.solutions[0], c.isInStart),
		"grid: beyond 1e±100":             s.Exists && max(exponent, -exponent) > decades100,
	} {
		if claimed {
			c.judged.add(kind)
		}
	}
}
