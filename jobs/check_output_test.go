package jobs

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/pincer/pincer/test/oracle"
)

// awkwardIntegrals have u more than once, turn, jump, or sum without rounding.
const awkwardIntegrals = `; output.integrals={one=1, turning="u*(1 - u)", nothing="u - u", ` +
	`quotient="u^2/(1 + u^2)", saturating="abs(u)/(0.1 + abs(u))", cubic="u^3 - 3*u^2 + 3*u", ` +
	`jump="if(u < 0.6, x, u)", wave="sin(9*u) + u*x", "a.b"="u/(9 + u)", square="(u - 0.5)*(u - 0.5)"}`

func TestCheckConfirmsOutputs(t *testing.T) {
	const cube = "grid.points=[3,2,2]; output.probes=; output.at=[[0.3,1,\"1/3\"]]; "
	for i, problem := range []string{
		"grid.points=[2]; equation.f=0; output.at=[0,0.1,\"1/3\",1]",
		"grid.points=[2]; equation.f=u; grid.domain=[[0.1,1]]; boundary.xmin=0; output.at=[\"0.1 + 0*pi\"]",
		"grid.points=[5,2]; equation.f=0; boundary.all=0.1; equation.k=10",
		"grid.points=[5]; equation.f=0; boundary.all=6*x; output.at=[\"pi/4\"]",
		"grid.points=[5]; equation.f=0; grid.geometry=spherical; grid.domain=[[0,\"pi\"]]; output.at=[\"pi\",\"pi/2\",1]",
		"grid.points=[4,4]; equation.f=u; grid.domain=[[\"1e8*pi - 314159265\",1],[\"-sqrt(2)\",\"sqrt(2)\"]]",
		"grid.points=[6,5]; equation.f=u/(1 + u); equation.k=1 + u - u^2/2; boundary.all=a*x; parameters.a=[0.5,0.6]",
		"grid.points=[6,5]; equation.f=a*u - a; boundary.xmin={transfer=\"a + u^2\", ambient=\"a\"}; parameters.a=[1,2]",
		"grid.points=[6,5]; equation.f=-1; equation.k=(1 + u)/(2 + u); equation.velocity=[3,\"x\"]; boundary.ymin=0",
		"grid.points=[7,7]; equation.f=u; grid.inside=x + y > 0.4; grid.geometry=cylindrical; equation.velocity=[1,0]",
		"grid.points=[4,4]; equation.f=u; boundary.xmin=0; boundary.ymin=sin(x)/x",
		cube + "equation.f=u; equation.k=1 + u; boundary.xmin=0; boundary.ymax=2 + x; boundary.zmin={flux=\"1 - u\"}",
	} {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			t.Parallel()
			confirmsAll(t, problem+awkwardIntegrals)
		})
	}
}

func TestCheckConfirmsRandomOutputs(t *testing.T) {
	for seed := range fromEnvironment(t, "PINCER_PROBLEMS", cases(40)) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			r := rand.New(rand.NewPCG(6, uint64(seed)))
			with := everything
			with.Wide, with.Small = true, true
			job := oracle.RandomJob(r, with)
			c := trial{text: job.Text + job.RandomOutputs(r).Text, dir: t.TempDir()}
			write(t, c.dir, "data.csv", job.Field)
			for _, c.set = range []string{"", "solver.tolerance=0.1", "solver.method=jacobi; solver.max_iterations=5"} {
				c.confirms(t)
			}
			if t.Failed() {
				t.Log(c.text)
			}
		})
	}
}

// tube has a shape, and sides of both kinds.
const tube = `kind = "enclose"
grid = { points = [5, 4], domain = [[0.5, 1], [0, 1]], geometry = "cylindrical", inside = "x + y > 0.6" }
equation = { f = "u - 9", k = "2 + u", velocity = [3, 0] }
boundary = { all = "y", xmax = { flux = "1 - u" } }
solver = { tolerance = 1e-3 }
output = { at = [[0.7, 0.3]], integrals = { heat = "u*x" } }
`

// With wide arrays, these bounds are the true ranges but for some roundings.
func TestCheckRejectsANarrowedOutput(t *testing.T) {
	const roundings = 32
	dir := trial{text: strings.Replace(tube, `"2 + u"`, `"2 + x"`, 1)}.save(t)
	inMap := func(all map[string]Bounds, name string, move func(*Bounds)) {
		b := all[name]
		move(&b)
		all[name] = b
	}
	edits := map[string]func(*Result, func(*Bounds)){
		"mean":     func(r *Result, move func(*Bounds)) { move(r.Mean) },
		"value at": func(r *Result, move func(*Bounds)) { move(&r.At[0].Bounds) },
		"heat":     func(r *Result, move func(*Bounds)) { inMap(r.Integrals, "heat", move) },
	}
	for _, side := range []string{"xmin", "xmax", "ymin", "ymax", "shape"} {
		edits[side] = func(r *Result, move func(*Bounds)) { inMap(r.Fluxes, side, move) }
	}
	step := func(x Number) Number { return Number(roundings * 0x1p-52 * math.Abs(float64(x))) }
	for name, edit := range edits {
		for i, narrow := range []func(*Bounds){
			func(b *Bounds) { b.Lower += step(b.Lower) },
			func(b *Bounds) { b.Upper -= step(b.Upper) },
			func(b *Bounds) { b.Upper = Number(math.NaN()) },
		} {
			if v := checkEdited(t, dir, func(r *Result) { edit(r, narrow) }); v.Proved || !strings.Contains(v.Message, name) {
				t.Errorf("%s, edit %d: %s", name, i, v.Message)
			}
		}
		widen := func(b *Bounds) { b.Lower, b.Upper = b.Lower-1, b.Upper+1 }
		if v := checkEdited(t, dir, func(r *Result) { edit(r, widen) }); !v.Proved {
			t.Errorf("%s, widened: %s", name, v.Message)
		}
	}
}

func TestCheckRejectsWhatIsNotTheJobs(t *testing.T) {
	dir := trial{text: tube}.save(t)
	nudge := func(x *float64) { *x = math.Nextafter(*x, math.Inf(1)) }
	for want, edit := range map[string]func(*Result){
		`integral "other"`:    func(r *Result) { r.Integrals["other"] = r.Integrals["heat"] },
		`flux "zmin"`:         func(r *Result) { r.Fluxes["zmin"] = Bounds{} },
		"has 2 points":        func(r *Result) { r.At = append(r.At, r.At[0]) },
		"has 0 points":        func(r *Result) { r.At = nil },
		"point 1 under at":    func(r *Result) { nudge(&r.At[0].Point[1]) },
		"the domain":          func(r *Result) { nudge(&r.Domain[0][1]) },
		"the coordinates [0.": func(r *Result) { nudge(&r.Probes[0].Point[0]) },
		"the coordinates []":  func(r *Result) { r.MaximumAt.Point = nil },
		"minimum_at does not": func(r *Result) { r.MinimumAt = r.MaximumAt },
		"maximum_at does not": func(r *Result) { r.MaximumAt = r.MinimumAt },
		"names no unknown":    func(r *Result) { r.MinimumAt.Index = []int{0, 0} },
	} {
		if v := checkEdited(t, dir, edit); v.Proved || !strings.Contains(v.Message, want) {
			t.Errorf("%s: %s", want, v.Message)
		}
	}
}

func TestCheckRejectsClaimsThatASymmetryOrAShapeRulesOut(t *testing.T) {
	dir := trial{set: "grid.points=[4]; equation.f=u; grid.inside=x > 0.1" + byDefault}.save(t)
	if v := checkEdited(t, dir, func(r *Result) { r.MinimumAt.Proved = true }); !strings.Contains(v.Message, "overlap") {
		t.Error(v.Message)
	}
	if v := checkEdited(t, dir, func(r *Result) { r.Fluxes["xmin"] = Bounds{} }); !strings.Contains(v.Message, "xmin") {
		t.Error(v.Message)
	}
}
