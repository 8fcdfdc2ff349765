package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pincer/pincer/jobs"
)

// equationJob is what the known problems change.
const equationJob = `kind = "enclose"
[grid]
domain = [[0, 1], [0, 1]]
[boundary]
all = 0
[solver]
prove = "equation"
`

// A known problem has a true value at one point.
type known struct {
	name      string
	settings  string // with "; " between them
	at        string
	value     string // all its digits but perhaps the last are right
	tolerance float64
	seconds   float64 // the target
}

const (
	onLine = "grid.domain=[[0,1]]; "
	centre = "0.5, 0.5"
)

var (
	knownModel = known{"the model problem", "equation.f=u + u^2; boundary.all=1", centre, "0.8731168236992", 1e-7, 1}
	knownCube  = known{
		"the cube", "grid.domain=[[0,1],[0,1],[0,1]]; equation.f=-1", "0.5, 0.5, 0.5", "0.05621282982943536", 1e-5, 30,
	}
)

// In one dimension, the tolerance is 1e-10 of the solution's greatest value, or a little less.
var knownProblems = []known{
	{
		"a reactor", onLine + "equation.f=u; equation.k=1/50; equation.velocity=[1]; " +
			"boundary.xmin={transfer=1, ambient=1}; boundary.xmax={flux=0}", "1", "0.374886382727945957", 9e-11, 0.3,
	},
	{
		"k = (1 + u)²", onLine + "equation.f=0; equation.k=(1 + u)^2; boundary.xmax=1",
		"0.5", "0.650963624447313342", 1e-10, 0.3,
	},
	{
		"NAFEMS T2", "grid.domain=[[0,0.1]]; equation.f=0; equation.k=55.563; boundary.xmin=1000; " +
			`boundary.xmax={flux="0.98*5.67e-8*(300^4 - u^4)"}`, "0.1", "926.9707453683679117304", 1e-7, 0.3,
	},
	{
		"a sphere", onLine + "grid.geometry=spherical; equation.f=16*u; boundary.all=1",
		"0", "0.146574281303462424", 1e-10, 0.3,
	},
	{"Bratu at 3, on a line", onLine + "equation.f=-3*exp(u)", "0.5", "0.6401466960414640", 6e-11, 0.3},
	{
		"a boundary layer", onLine + "equation.f=400*sinh(u); boundary.xmin=4; boundary.xmax={flux=0}",
		"0.05", "1.151487151706867", 4e-10, 0.3,
	},
	{
		"a dead core", onLine + "equation.f=25*sqrt(u); boundary.xmin={flux=0}; boundary.xmax=1",
		"0.8", "0.2560188612002553", 1e-6, 0.3,
	},
	knownModel,
	{"Bratu at 6", "equation.f=-6*exp(u)", centre, "0.79710906275", 1e-7, 1},
	{"f = −1", "equation.f=-1", centre, "0.07367135328151382", 1e-7, 1},
	{"a cylinder", "grid.geometry=cylindrical; equation.f=-1", "0, 0.5", "0.10145239688083526", 1e-7, 1},
	{knownModel.name, knownModel.settings, centre, knownModel.value, 1e-9, 5},
	{
		"NAFEMS T4", "grid.domain=[[0,0.6],[0,1]]; equation.f=0; equation.k=52; boundary.all={transfer=750, ambient=0}; " +
			"boundary.xmin={flux=0}; boundary.ymin=100", "0.6, 0.2", "18.25375653713422", 1e-3, 3,
	},
	{"a jump at the corners, 7²", "grid.points=[7,7]; equation.f=0; boundary.xmin=1", centre, "0.2500000000000000", 1e-4, 3},
	{
		"a wall of two layers", "equation.f=-1; equation.k=if(x < 0.4, 10, 1); boundary.ymin={flux=0}; " +
			"boundary.xmax={transfer=2, ambient=0}; boundary.ymax={transfer=3, ambient=0}", "0.75, 0.75", "0.0850546941", 1e-3, 5,
	},
	{"a heated patch", "equation.f=if(x < 0.3 and y < 0.6, -1, 0)", centre, "0.00803365533", 1e-7, 5},
}

// cornerProblems have a singular corner, and no known value. They have f = −1, and u = 0 on all sides.
var cornerProblems = []known{
	{name: "an L", settings: "grid.inside=x < 0.5 or y < 0.5", at: "0.25, 0.25", tolerance: 1e-7},
	{name: "a slot", settings: "grid.inside=abs(x - 0.5) > 0.1 or y < 0.5", at: "0.25, 0.25", tolerance: 1e-5},
	{name: "k = 10 in a quarter", settings: "equation.k=if(x < 0.5 and y < 0.5, 10, 1)", at: "0.75, 0.75", tolerance: 1e-4},
	{
		name: "k = 10 in an inclusion", settings: "equation.k=if(abs(x - 0.45) < 0.15 and abs(y - 0.45) < 0.15, 10, 1)",
		at: "0.75, 0.75", tolerance: 1e-3,
	},
}

func (k known) command(path string, flags ...string) command {
	asked := []string{"output.at=[[" + k.at + "]]", fmt.Sprint("solver.tolerance=", k.tolerance)}
	return jobAt(path, slices.Concat(strings.Split(k.settings, "; "), asked, flags)...)
}

func (k known) trueValue() float64 {
	value, _ := strconv.ParseFloat(k.value, 64) // one that does not parse lies in no bounds
	return value
}

// isIn reports whether the true value can lie in some bounds.
func (k known) isIn(bounds jobs.Bounds) bool {
	_, places, _ := strings.Cut(k.value, ".")
	unit := math.Pow10(-len(places))
	return float64(bounds.Lower)-unit <= k.trueValue() && k.trueValue() <= float64(bounds.Upper)+unit
}

// equations measures bounds on the differential equation's own solution.
func equations(b *bench) {
	path := b.write("equation.toml", equationJob)
	for _, k := range knownProblems {
		b.reportKnown(k, b.race(3, k.command(path))[0])
	}
	for _, k := range cornerProblems {
		m := b.race(1, k.command(path, "equation.f=-1"))[0]
		if b.err == nil {
			b.line(fmt.Sprintf("seconds for %s, %g", k.name, k.tolerance), m.SolveSeconds, "to converge",
				m.Status == jobs.Converged, fmt.Sprintf("%s, with a width of %.2g", m.Status, m.MaxWidth))
		}
	}
	cubes := b.race(2, knownCube.command(path), knownCube.command(path, "-n=2"))
	b.reportKnown(knownCube, cubes[0])
	b.expect(b.err != nil || knownCube.isIn(cubes[1].At[0].Bounds), "on two ranks, the cube's bounds miss the true value")
	b.atLeast("  one rank ÷ two", cubes[0].SolveSeconds/cubes[1].SolveSeconds, 1.4, seconds(cubes[0], cubes[1]))

	saved := b.dir + "/splines"
	b.converged(1, knownModel.command(path, "--out="+saved))
	check := command{"bin/launch", "check", "--json", saved}
	verdict := decode[jobs.Verdict](b, check)
	b.expect(verdict.Proved, "%s: %s", check, verdict.Message)
	b.atMost("seconds to check the model problem, 1e-07", b.race(1, check)[0].wall, 120, "on all cores")
	b.againstFivePoints(knownModel.command(path))
}

// reportKnown prints a problem's time. A true value outside its bounds ends the bench, after its line.
func (b *bench) reportKnown(k known, m measurement) {
	if b.err != nil {
		return
	}
	inside, where := k.isIn(m.At[0].Bounds), "inside"
	if !inside {
		where = "OUTSIDE"
	}
	b.line(fmt.Sprintf("seconds for %s, %g", k.name, k.tolerance), m.SolveSeconds, fmt.Sprintf("at most %g", k.seconds),
		m.SolveSeconds <= k.seconds && m.Status == jobs.Converged,
		fmt.Sprintf("%s on %v cells; a width of %.2g; the true value is %s", m.Status, m.Mesh.Cells, m.MaxWidth, where))
	b.expect(inside, "%s: %s is not in %v", k.name, k.value, m.At[0].Bounds)
}

// A fivePoints is a run of PETSc on a grid of coarsest·2^refinements steps along each axis.
type fivePoints struct{ coarsest, refinements, cycles int }

// fivePointGrids rise from 1024 steps, which are too few, to 1536. Each has a coarsest level that costs next to nothing.
var fivePointGrids = [][2]int{{2, 9}, {33, 5}, {17, 6}, {35, 5}, {9, 7}, {5, 8}, {3, 9}}

// command stops after a number of cycles. That is the loosest tolerance which takes so many, without the cost of a norm.
func (f fivePoints) command(petsc string) command {
	const format = "%s -da_grid_x %d -da_grid_y %[2]d -da_refine %d -snes_max_it %d -snes_norm_schedule none"
	return append(command{petsc}, strings.Fields(fmt.Sprintf(format, fasOptions, f.coarsest+1, f.refinements, f.cycles))...)
}

// againstFivePoints compares a proof for the model problem with the fastest run of PETSc that comes as close at the centre.
// PETSc is told when to stop, and gains wherever its solver's error happens to cancel that of its grid.
func (b *bench) againstFivePoints(proof command) {
	const mostCycles = 4
	petsc := b.compilePETSc()
	if petsc == "" {
		return
	}
	distance := func(m measurement) float64 { return math.Abs(float64(m.Probes[0].Lower) - knownModel.trueValue()) }
	var best fivePoints
	least := math.Inf(1)
	for _, grid := range fivePointGrids {
		for cycles := 1; cycles <= mostCycles; cycles++ {
			f := fivePoints{grid[0], grid[1], cycles}
			if m := b.race(1, f.command(petsc))[0]; b.err != nil || distance(m) > knownModel.tolerance {
				continue
			}
			if m := b.race(3, f.command(petsc))[0]; m.SolveSeconds < least {
				best, least = f, m.SolveSeconds
			}
			break
		}
	}
	b.expect(best.cycles > 0, "no run of PETSc comes within %g", knownModel.tolerance)
	m := b.race(5, best.command(petsc), best.command(petsc), proof, proof) // twice each, as in multigrid
	if b.err != nil {
		return
	}
	b.expect(m[3].Status == jobs.Converged, "%s: %s", proof, m[3].Message)
	b.atLeast("PETSc, unproved ÷ Pincer, 1e-07", m[1].SolveSeconds/m[3].SolveSeconds, 1,
		fmt.Sprintf("%s; PETSc is off by %.2g on %d², with -snes_max_it %d; the goal is 10",
			seconds(m[1], m[3]), distance(m[1]), best.coarsest<<best.refinements-1, best.cycles))
}
