package jobs

import (
	"fmt"
	"maps"
	"math"
	"math/big"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer/test/oracle"
)

// outputs runs a job by the default method on one rank and on three, which must say the same.
func outputs(t *testing.T, c trial) solved {
	t.Helper()
	c.set = strings.TrimPrefix(byDefault, "; ") + "; output.probes=; " + c.set
	one := c.proved(t)
	c.ranks = 3
	three := c.proved(t)
	said := func(s solved) []any {
		return []any{s.Probes, s.At, s.Integrals, s.Fluxes, s.Mean, s.MinimumAt, s.MaximumAt, s.Warnings}
	}
	if !reflect.DeepEqual(said(one), said(three)) {
		t.Errorf("%s\n%s%s", c.set, one.Text(), three.Text())
	}
	return one
}

// fraction returns one such as "1/3", times π if it ends in that.
func fraction(text string) *big.Float {
	number, hasPi := strings.CutSuffix(text, "π")
	r, _ := new(big.Rat).SetString(number)
	x := new(big.Float).SetPrec(oracle.Precision).SetRat(r)
	if hasPi {
		return oracle.Mul(x, oracle.Pi())
	}
	return x
}

func holdsTightly(t *testing.T, name string, b Bounds, x *big.Float) {
	t.Helper()
	if !oracle.Between(float64(b.Lower), x, float64(b.Upper)) || !(b.Upper-b.Lower < 1e-9) {
		t.Errorf("%s is %.20g, and the bounds are %v", name, x, b)
	}
}

// The scheme is exact for these solutions, so each value is a sum that can be done by hand.
func TestOutputsHoldTheirExactValues(t *testing.T) {
	for _, c := range []struct {
		name, set         string
		at                []string
		integrals, fluxes map[string]string
	}{
		{
			name: "u = x² on a line",
			set: `grid.points=[4]; equation.f=2; boundary.all=x^2; output.at=[0, 0.3, [0.4], "1/3", 1]; ` +
				"output.integrals.u=u; output.integrals.U=if(x < 0.6, 1, 0)",
			at:        []string{"0", "1/10", "4/25", "3/25", "1"},
			integrals: map[string]string{"u": "17/50", "U": "1/2"}, // 1/3 + h²/6
			fluxes:    map[string]string{"xmin": "0", "xmax": "2"},
		},
		{
			name: "u = xy + 2x, with all three kinds of side",
			set: "grid.points=[4,6]; grid.domain=[[0,2],[1,4]]; equation.f=0; equation.k=3; boundary.all=x*y + 2*x; " +
				`boundary.ymin={flux="-3*x"}; boundary.xmax={transfer=1, ambient="5*y + 10"}; ` +
				"output.at=[[0.3, 1.7], [2, 4]]; output.integrals.u=u",
			at:        []string{"111/100", "12"},
			integrals: map[string]string{"u": "27"},
			fluxes:    map[string]string{"xmin": "-81/2", "xmax": "81/2", "ymin": "-6", "ymax": "6"},
		},
		{
			name: "u = xyz in a box",
			set: "grid.points=[3,1,4]; grid.domain=[[0,1],[0,2],[0,3]]; equation.f=0; boundary.all=x*y*z; " +
				"output.at=[[0.1, 0.7, 1.3]]; output.integrals.u=u",
			at:        []string{"91/1000"},
			integrals: map[string]string{"u": "9/2"},
			fluxes:    map[string]string{"xmin": "-9", "xmax": "9", "ymin": "-9/4", "ymax": "9/4", "zmin": "-1", "zmax": "1"},
		},
		{
			name: "u = x² + 3y in a cylinder",
			set: "grid.points=[4,5]; grid.geometry=cylindrical; equation.f=4; boundary.all=x^2 + 3*y; " +
				"boundary.xmax={flux=2}; output.integrals.volume=1",
			integrals: map[string]string{"volume": "1π"},
			fluxes:    map[string]string{"xmin": "0", "xmax": "4π", "ymin": "-3π", "ymax": "3π"},
		},
		{
			name: "u = x² in a spherical shell",
			set: "grid.points=[6]; grid.domain=[1,2]; grid.geometry=spherical; equation.f=6; boundary.all=x^2; " +
				"output.integrals.volume=1",
			integrals: map[string]string{"volume": "28/3π"},
			fluxes:    map[string]string{"xmin": "-8π", "xmax": "64π"},
		},
		{
			name: "u = x in a shape, whose cells reach to x = 0.5",
			set: "grid.points=[4,4]; grid.inside=x < 0.6; equation.f=0; boundary.all=x; boundary.ymax={flux=0}; " +
				"output.at=[[0.5, 0.5]]; output.integrals.area=1; output.integrals.root=0*sqrt(0.5 - x)",
			at:        []string{"1/2"},
			integrals: map[string]string{"area": "1/2", "root": "0"},
			fluxes:    map[string]string{"xmin": "-1", "ymin": "0", "ymax": "0", "shape": "1"},
		},
		{
			name: "u = 1 in a flow, on an axis that is not rational",
			set: `grid.points=[3,3]; grid.domain=[[0,"pi"],[0,1]]; equation.f=0; equation.velocity=[2,0]; ` +
				`boundary.all=1; boundary.ymin={flux=0}; boundary.ymax={flux=0}; ` +
				`output.at=[["pi", 0.5], ["pi/2", 0.1]]; output.integrals.x=u`,
			at:        []string{"1", "1"},
			integrals: map[string]string{"x": "1π"},
			fluxes:    map[string]string{"xmin": "0", "xmax": "0", "ymin": "0", "ymax": "0"},
		},
	} {
		for _, method := range []string{"multigrid", "red-black", "zebra", "jacobi"} {
			t.Run(c.name+", "+method, func(t *testing.T) {
				s := outputs(t, trial{set: c.set + "; solver.method=" + method})
				if len(s.At) != len(c.at) || len(s.Integrals) != len(c.integrals) || len(s.Fluxes) != len(c.fluxes) {
					t.Fatal(s.Text())
				}
				for i, value := range c.at {
					holdsTightly(t, fmt.Sprint("u at ", s.At[i].Point), s.At[i].Bounds, fraction(value))
				}
				for name, value := range c.integrals {
					holdsTightly(t, "the integral "+name, s.Integrals[name], fraction(value))
				}
				for name, value := range c.fluxes {
					holdsTightly(t, "the flux "+name, s.Fluxes[name], fraction(value))
				}
			})
		}
	}
}

// u″ = 2u′ has u = (e²ˣ − 1)/(e² − 1), and Scharfetter and Gummel's scheme gives its flux exactly.
func TestTheFluxAgainstAFlowIsExact(t *testing.T) {
	s := outputs(t, trial{set: "grid.points=[6]; equation.f=0; equation.velocity=2; boundary.all=x"})
	e2 := oracle.Exp(oracle.Of(2))
	slope := oracle.Div(oracle.Of(2), oracle.Sub(e2, oracle.Of(1)))
	holdsTightly(t, "xmin", s.Fluxes["xmin"], oracle.Neg(slope))
	holdsTightly(t, "xmax", s.Fluxes["xmax"], oracle.Mul(slope, e2))
}

// The true values are those of the differential equations' closed forms.
func TestTheErrorsOfOutputsFallFourfoldAsTheStepHalves(t *testing.T) {
	const e = math.E
	for _, c := range []struct {
		set        string
		dim, steps int
		want       map[string]float64
	}{
		{sphere, 1, 50, map[string]float64{"xmax": 37.73284754181959, "mean": 0.5630033628012619}},
		{ // u = exp(x + 2y), with a flow along the sides
			"equation.f=5*u - (y + 2*x)*u; equation.velocity=[\"y\", \"x\"]; boundary.all=exp(x + 2*y); output.integrals.u=u",
			2, 16, map[string]float64{"xmin": (1 - e*e) / 2, "ymax": 2 * e * e * (e - 1), "u": (e - 1) * (e*e - 1) / 2},
		},
		{ // u = exp(x + y + z), with k = u
			`equation.f=6*u^2; equation.k=u; boundary.all=exp(x + y + z); boundary.ymin={flux="-u^2"}`,
			3, 8, map[string]float64{"xmin": -(e*e - 1) * (e*e - 1) / 4, "zmax": e * e * (e*e - 1) * (e*e - 1) / 4},
		},
		{ // u = exp(x² + y) in a cylinder
			"grid.geometry=cylindrical; equation.f=(5 + 4*x^2)*u; boundary.all=exp(x^2 + y)",
			2, 16, map[string]float64{"xmax": 4 * math.Pi * e * (e - 1), "ymin": math.Pi * (1 - e),
				"mean": (e - 1) * (e - 1)},
		},
	} {
		errors := map[string][]float64{}
		for _, steps := range []int{c.steps, 2 * c.steps, 4 * c.steps} {
			points := strings.Repeat(fmt.Sprint(steps-1, ","), c.dim)
			s := outputs(t, trial{set: c.set + "; grid.points=[" + points + "]"})
			found := map[string]Bounds{"mean": *s.Mean}
			maps.Copy(found, s.Fluxes)
			maps.Copy(found, s.Integrals)
			for name, value := range c.want {
				errors[name] = append(errors[name], found[name].Interval().Mid()-value)
			}
		}
		for name, e := range errors {
			if !(math.Abs(e[0]/e[1]-4) < 0.4 && math.Abs(e[1]/e[2]-4) < 0.25) {
				t.Errorf("%s: the errors of %s are %v", c.set, name, e)
			}
		}
	}
}

func TestTheFluxesAddUpToTheIntegralOfF(t *testing.T) {
	dir := t.TempDir()
	write(t, dir, "c.csv", "1,2,3\n2,5,1\n4,1,1\n1,3,2\n7,1,2\n")
	for f, set := range map[string]string{
		"u^3 - x": "grid.points=[5,7]; equation.k=2 + u/4 + x; boundary.xmin=2; boundary.ymax={transfer=2, ambient=0}",
		"u*z - y": "grid.points=[4,3,5]; boundary.ymin=x; boundary.zmax={flux=\"x - u^3\"}; boundary.xmin={flux=1}",
		"c*u": "grid.points=[3,5]; fields.c=c.csv; equation.k=c; grid.geometry=cylindrical; " +
			"grid.domain=[[1,2],[0,1]]",
		"exp(u)":     "grid.points=[9,8]; grid.inside=x^2 + y^2 < 0.9; boundary.xmin={flux=1}; boundary.ymin=2",
		"u - 5":      "grid.points=[6,5,7]; grid.inside=x + y + z < 1.7 or z > 0.8; boundary.xmin=3",
		"u - 2":      "grid.points=[20]; grid.inside=abs(x - 0.5) > 0.2; boundary.xmin=3",
		"u + x*y":    "grid.points=[1,1]; boundary.ymax=4",
		"u + sin(x)": "grid.points=[300,2]; equation.k=if(x < 1/2, 1, 2)",
	} {
		s := outputs(t, trial{dir: dir, set: set + "; equation.f=" + f + "; output.integrals.f=" + f})
		rest := s.Integrals["f"].Interval()
		for _, flux := range s.Fluxes {
			rest = rest.Sub(flux.Interval())
		}
		if !rest.Contains(0) || !(rest.Width() < 1e-9) || s.Integrals["f"].Interval().Contains(0) {
			t.Errorf("%s: %v is left over\n%s", set, rest, s.Text())
		}
	}
}

func TestOutputsHoldForEveryValueOfARange(t *testing.T) {
	const set = "grid.points=[4]; parameters.a=[1,2]; boundary.all=0; output.at=[0.5]; output.integrals.a=a; equation.f="
	s := outputs(t, trial{set: set + "-2*a"}) // u = a·x·(1 − x)
	for _, a := range []string{"1", "2"} {
		for value, b := range map[string]Bounds{"6/25": s.At[0].Bounds, "1": s.Integrals["a"], "-1": s.Fluxes["xmax"]} {
			if !oracle.Between(float64(b.Lower), oracle.Mul(fraction(a), fraction(value)), float64(b.Upper)) {
				t.Errorf("%s·%s is not in %v", a, value, b)
			}
		}
	}
	if s.Warnings != nil {
		t.Error(s.Warnings)
	}
	if s := outputs(t, trial{set: set + "-2"}); !s.Ranged || s.MaxWidth > 1e-15 {
		t.Error(s.Text())
	}
}

func TestWhatIsNotBoundedIsLeftOut(t *testing.T) {
	s := outputs(t, trial{set: "grid.points=[9]; equation.f=u/sqrt(x); " +
		`output.integrals={ pole = "1/(x - 0.7)/(x - 0.9)", fine = "if(x > 0, 1/x, 0)" }`})
	if !slices.Equal(slices.Collect(maps.Keys(s.Fluxes)), []string{"xmax"}) || len(s.Integrals) != 1 {
		t.Error(s.Text())
	}
	holdsTightly(t, "the harmonic sum", s.Integrals["fine"], fraction("7255/2520")) // H₁₀ − 1/20
	if len(s.Warnings) != 1 || !strings.Contains(s.Warnings[0], "pole is left out") ||
		!strings.Contains(s.Warnings[0], "point [7] (x = 0.7)") {
		t.Error(s.Warnings)
	}
}

func TestThePlaceOfAnExtremeIsClaimedOnlyIfItIsProved(t *testing.T) {
	s := outputs(t, trial{set: "grid.points=[7,7]; grid.domain=[[-1,1],[0,4]]; " +
		"equation.f=4; boundary.all=x^2 + (y - 3)^2"})
	least := Place{Index: []int{4, 6}, Point: []float64{0, 3}, Proved: true}
	if !reflect.DeepEqual(*s.MinimumAt, least) || s.MaximumAt.Proved || math.Abs(s.MaximumAt.Point[0]) != 0.75 {
		t.Errorf("%+v %+v", s.MinimumAt, s.MaximumAt)
	}
	text := s.Text()
	if !strings.Contains(text, "at x = 0, y = 3\n") || !strings.Contains(text, "0.75, y = 0.5, or a point with") {
		t.Error(text)
	}
	if s.ProvedFor != "grid" || !slices.Equal(s.Domain, [][2]float64{{-1, 1}, {0, 4}}) {
		t.Error(s.ProvedFor, s.Domain)
	}
	// The two least values are on different ranks.
	if s := outputs(t, trial{set: "grid.points=[1,3]; equation.f=0; boundary.all=1 - (y - 0.5)^2"}); s.MinimumAt.Proved {
		t.Error(s.Text())
	}
}

func TestTheDefaultProbeIsInsideTheShape(t *testing.T) {
	for set, want := range map[string][]int{
		"grid.points=[9,9]; grid.inside=(x - 0.5)^2 + (y - 0.5)^2 > 0.07": {3, 3},
		"grid.points=[9,9]; grid.inside=x + y > 0.5":                      {5, 5},
		"grid.points=[9]; grid.inside=x > 0.75":                           {8},
	} {
		if s := outputs(t, trial{set: set}); !slices.Equal(s.Probes[0].Index, want) {
			t.Errorf("%s\n%s", set, s.Text())
		}
	}
}

func TestAProbeTypedLikeACoordinateKeepsItsIndex(t *testing.T) {
	const set = "grid.points=[499]; grid.domain=[[0,50]]; output.probes="
	s := outputs(t, trial{set: set + "[[1.0]]"})
	if p := s.Probes[0]; p.Index[0] != 1 || p.Point[0] != 0.1 || !strings.Contains(s.Text(), "at x = 0.1\n") {
		t.Error(s.Text())
	}
	if len(s.Warnings) != 1 || !strings.Contains(s.Warnings[0], "output.at") {
		t.Error(s.Warnings)
	}
	if s := outputs(t, trial{set: set + "[[1], [0x1e]]"}); s.Warnings != nil {
		t.Error(s.Warnings)
	}
}

func TestBoundsWithoutADigitAreWarnedOf(t *testing.T) {
	for set, want := range map[string]bool{
		"solver.max_iterations=3": true,
		"solver.tolerance=2":      false,
		"solver.tolerance=1e-6":   false,
		"solver.method=; solver.tolerance=; solver.start=; boundary.all=0":                                false,
		"solver.method=; solver.tolerance=; solver.start=; boundary.all=a; parameters.a=[0, 1]":           false,
		"solver.method=; solver.tolerance=; solver.start=; boundary.all=0; equation.f=(1e17 + pi) - 1e17": true,
	} {
		s := trial{set: set}.run(t)
		if warned := strings.Contains(fmt.Sprint(s.Warnings), "no digit"); warned != want {
			t.Errorf("%s: %v\n%s", set, s.Warnings, s.Text())
		}
	}
}

func TestBadOutputsAreRefused(t *testing.T) {
	for set, want := range map[string]string{
		"output.at=[[0.5, 1.0000000000000000000001]]":     "output.at: y = 1.0000000000000000000001 is outside the domain",
		"output.at=[[-1e300, 0]]":                         "where x runs from 0 to 1",
		"output.at=[0.5, 0.5]":                            "expected the coordinates of a point, such as [0.5, 0.5]",
		`output.at=[["x", 0]]`:                            "cannot depend on the place",
		`output.at=[["(1e17 + pi) - 1e17", 0]]`:           "rounding leaves open",
		"output.probes=[[0.5, 0.5]]":                      "output.at takes coordinates",
		"output.integrals=u":                              `such as { heat = "u - 300" }`,
		"output.integrals.a=z":                            `output.integrals.a: uses "z"`,
		`output.integrals={ "a\u001b[0m" = "u" }`:         "cannot be a name",
		"grid.domain=[[1,1],[0,1]]; output.at=[[1, 0.5]]": "an axis must be between",
	} {
		if _, err := (trial{set: set}).try(t); ExitCode(err) != BadInput || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", set, err)
		}
	}
}

// u = x² is exactly at the jump at x = 0.4, and at every point.
func TestAJumpThatTheBoundsCannotDecideGivesBothBranches(t *testing.T) {
	s := outputs(t, trial{set: "grid.points=[4]; equation.f=2; boundary.all=x^2; " +
		"output.integrals.one=if(u < 0.16, 1, 0); output.integrals.all=if(u < x^2, 1, 0)"})
	for name, values := range map[string][]string{"one": {"3/10", "1/2"}, "all": {"0", "4/5"}} {
		for _, value := range values {
			if b := s.Integrals[name]; !oracle.Between(float64(b.Lower), fraction(value), float64(b.Upper)) {
				t.Errorf("%s: %s is not in %v", name, value, b)
			}
		}
	}
}

func TestOutputsHoldWithoutBarriersAndShortOfTheGoal(t *testing.T) {
	const set = "grid.points=[7,9]; equation.f=0; boundary.all=x*y; solver.start=[-1,2]; output.probes=; " +
		"output.at=[[0.3, 0.35]]; output.integrals.u=u; "
	for _, how := range []string{"solver.mode=barrier-free", "solver.max_iterations=20"} {
		s := trial{set: set + how, ranks: 3}.run(t)
		for value, b := range map[string]Bounds{
			"21/200": s.At[0].Bounds, "1/4": s.Integrals["u"], "1/2": s.Fluxes["ymax"], "-1/2": s.Fluxes["xmin"],
		} {
			if !oracle.Between(float64(b.Lower), fraction(value), float64(b.Upper)) {
				t.Errorf("%s: %s is not in %v", how, value, b)
			}
		}
	}
}
