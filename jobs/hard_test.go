package jobs

import (
	"math"
	"slices"
	"strings"
	"testing"
)

const insulatedLeft = "boundary.xmin={flux=0}; "

// Each value is from a closed form, or from the discrete equations in 50-digit arithmetic.
func TestOrdinaryEquationsAreProvedTightly(t *testing.T) {
	for _, c := range []struct {
		name, set   string
		value, near float64
	}{
		{"a dead core", insulatedLeft + "grid.points=[999]; equation.f=25*sqrt(u); output.probes=[[800]]", 0.256019, 1e-6},
		{"its guard", insulatedLeft + "grid.points=[999]; equation.f=25*sqrt(abs(u)); output.probes=[[800]]", 0.256019, 1e-6},
		{"a dead core at 1", insulatedLeft +
			"grid.points=[999]; equation.f=-25*sqrt(1 - u); boundary.xmax=0; output.probes=[[800]]",
			1 - 0.256019, 1e-6},
		{"a near pole", insulatedLeft + "grid.points=[99]; grid.domain=[[0,0.00025]]; equation.f=0.02*u/(1e-4 + u); " +
			"equation.k=2e-9; boundary.xmax=0.2; output.probes=[[80]]", 0.112682037998, 1e-12},
		{"f' = 0 at 0", "grid.points=[3]; equation.f=u^4 - 1; boundary.all={flux=0}", 1, 1e-15},
		{"a weak sink", "grid.points=[3,3]; equation.f=1e-10*u - 1; boundary.all={flux=0}", 1e10, 1e-5},
		{"a weak sink on many points", "grid.points=[70,70]; equation.f=1e-9*u - 2*x; boundary.all={flux=0}", 1e9, 0.1},
		{"a body that radiates", "grid.points=[50]; equation.f=-1e6; equation.k=20; " +
			`boundary.all={flux="5e-8*(300^4 - u^4)"}; output.probes=[[0]]`, math.Pow(1e13+81e8, 0.25), 1e-9},
		{"a placed exponent", "grid.points=[10]; equation.f=u^if(x < 0.5, 3, 1); boundary.all=-1", -0.89708, 1e-5},
		{"rows of many sizes", "grid.points=[199]; equation.f=exp(-50*x)*50*u; equation.k=exp(-50*x); " +
			"boundary.xmin={transfer=50, ambient=1}; boundary.xmax={flux=0}; output.probes=[[200]]", 0.375843066, 1e-9},
		{"rows beyond single precision", "grid.points=[9999]; equation.f=0; equation.k=exp(-400*x); " +
			"boundary.xmin=0; output.probes=[[9990]]", math.Exp(-0.4), 1e-11},
		{"k = 0 on the boundary", "grid.points=[15]; equation.f=0; equation.k=u; boundary.xmin=0; output.probes=[[4]]",
			0.5, 1e-14},
		{"k nearly 0 at a value that is no double", "grid.points=[15]; equation.f=0; equation.k=u; boundary.xmin=0.001; " +
			"output.probes=[[4]]", math.Sqrt(0.25 + 0.75e-6), 1e-14},
		{"a steep k there", "grid.points=[1999]; equation.f=0; equation.k=u^3; boundary.xmin=0.02; boundary.xmax=4",
			4 * math.Pow(0.5, 0.25), 1e-3},
		{"natural convection", "grid.points=[20]; equation.f=-1e3; boundary.xmin={flux=0}; " +
			`boundary.xmax={transfer="1.3*(u - 293)^0.25", ambient=293}; output.probes=[[21]]`, 293 + math.Pow(1e3/1.3,
			0.8), 1e-10},
		{"the same with a cold side", "grid.points=[20]; equation.f=-90; boundary.xmin=280; " +
			`boundary.xmax={transfer="14.5*(u - 293)^0.25", ambient=293}; output.probes=[[21]]`, 294.78, 0.1},
		// Upstream of the outlet each point has 8000·(u − u₋)/h + u = 0.
		{"k(u) in a fast flow", "grid.points=[9]; equation.f=u; " +
			"equation.k=1 + u/100; equation.velocity=[8000]; boundary.xmax=0",
			math.Pow(1+0.1/8000, -5), 1e-14},
		{"a root, and u = 0", insulatedLeft +
			"grid.points=[11]; equation.f=sqrt(u); equation.velocity=[50]; boundary.all=0", 0, 0},
		// By symmetry, the centre has the mean of the four sides.
		{"a fast closed flow", `grid.points=[99,99]; equation.f=0; equation.k=1e-5; boundary.all=0; boundary.xmax=1; ` +
			`equation.velocity=["sin(pi*x)*cos(pi*y)", "-cos(pi*x)*sin(pi*y)"]`, 0.25, 1e-9},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			one, two := trial{set: c.set + byDefault}.proved(t), trial{set: c.set + byDefault, ranks: 2}.proved(t)
			size := max(-slices.Min(one.lower), slices.Max(one.upper))
			mostWidth := max(1e-12, 2e-15*float64(one.Unknowns()))
			if math.Abs(one.Probes[0].Interval().Mid()-c.value) > c.near || float64(one.MaxWidth) > mostWidth*size {
				t.Error(one.Text())
			}
			if !slices.Equal(one.lower, two.lower) || !slices.Equal(one.upper, two.upper) {
				t.Error(one.Text(), two.Text())
			}
		})
	}
}

// Graetz's problem: the wall gives what the flow carries off, however long the cells are.
func TestAJumpAtACornerCarriesNoHeatAlongASide(t *testing.T) {
	const pipe = `grid.domain=[[0,0.005],[0,2]]; grid.geometry=cylindrical; equation.f=0; equation.k=0.6; ` +
		`equation.velocity=[0, "4.18e5*(1 - (x/0.005)^2)"]; boundary.xmax=350; boundary.ymin=290; boundary.ymax={flux=0}`
	// From the series for the mixed mean temperature, with its first three terms.
	xi, capacity := 2*0.6/(4.18e5*0.005*0.005), 4.18e5/2*math.Pi*0.005*0.005
	left := 0.8190*math.Exp(-7.3136*xi) + 0.0975*math.Exp(-44.609*xi) + 0.0325*math.Exp(-113.92*xi)
	for _, points := range []string{"[63,63]", "[127,31]"} {
		s := trial{set: pipe + byDefault + "; grid.points=" + points}.proved(t)
		if got, want := s.Fluxes["xmax"].Interval().Mid(), 60*capacity*(1-left); math.Abs(got/want-1) > 0.05 {
			t.Errorf("the wall gives %.4g W, and not about %.4g", got, want)
		}
	}
}

// At x = 1 the root is 0, but not proved to be defined. The problem is symmetric.
func TestACornerValueThatMayBeUndefinedLeavesTheFluxTrue(t *testing.T) {
	s := trial{set: "grid.points=[3,3]; equation.f=0; boundary.all=0; boundary.ymin=1 + sqrt(sin(pi*x))" +
		byDefault}.proved(t)
	if left, right := s.Fluxes["xmin"].Interval(), s.Fluxes["xmax"].Interval(); left.Width() > 1e-12 ||
		!right.Contains(left.Mid()) {
		t.Error(s.Text())
	}
}

func TestAKThatIsNegativeOnTheBoundaryIsWarnedOf(t *testing.T) {
	const rod = "grid.points=[20]; equation.f=0; equation.k=10 - 0.02*u; boundary.xmin=300; "
	for end, want := range map[string]int{"boundary.xmax=600": 1, "boundary.xmax=500": 0} {
		if s := (trial{set: rod + end + byDefault, ranks: 2}).proved(t); len(s.Warnings) != want {
			t.Error(end, s.Warnings)
		}
	}
}

func TestWideRangesAreProved(t *testing.T) {
	for set, want := range map[string][2]float64{
		"grid.points=[10]; equation.f=if(u < 0.1, u, 2*u - 0.1) - a; boundary.all=0; parameters.a=[1,2]": {0.1116, 0.2149},
		"grid.points=[30]; equation.f=u^3 - 3*u^2 + 3*u; boundary.all=a; parameters.a=[0,3]":             {0, 2.432},
		// u + u²/2 is linear in x.
		"grid.points=[31]; equation.f=0; equation.k=1 + u; boundary.xmin=0; boundary.xmax=a; parameters.a=[1,2]": {
			math.Sqrt(2.5) - 1, math.Sqrt(5) - 1,
		},
	} {
		got := trial{set: set + byDefault, ranks: 2}.proved(t).Probes[0].Interval()
		if math.Abs(got.Lo-want[0]) > 5e-4 || math.Abs(got.Hi-want[1]) > 5e-4 {
			t.Errorf("%s: %v", set, got)
		}
	}
}

func TestWhatIsNotProvedGetsItsTrueReason(t *testing.T) {
	for set, words := range map[string]string{
		insulatedLeft + "grid.points=[99]; equation.f=if(u > 0, 8, 0)":                                    "f has a jump",
		"grid.points=[99]; equation.f=200*sqrt(u - 0.3)":                                                  "edge of f's domain",
		"grid.points=[99]; equation.f=-1; equation.k=0.01; equation.velocity=[1]; boundary.xmin={flux=0}": "is linear",
		"grid.points=[99]; equation.f=-20*exp(u); boundary.all=0":                                         "There may be none",
		"grid.points=[9]; equation.f=0; equation.k=u - 0.5; " +
			"boundary.xmin=0": "k is not proved positive",
		"grid.points=[20]; equation.f=0; equation.k=1.4 - 0.8*erf(2*u - 40.3); boundary.all=30*x": "use more grid.points",
		"grid.points=[9]; equation.f=0; equation.k=if(u < 0.1, 1, 9); " +
			"boundary.all=0.1": "a ramp in place of a jump",
	} {
		if s := (trial{set: set + byDefault}).run(t); s.Status != Stalled || s.Exists || !strings.Contains(s.Message, words) {
			t.Errorf("%s\n%s", set, s.Text())
		}
	}
}

// Where the iterates end around a jump depends on the grid.
func TestAJumpIsNamedOnAnyGrid(t *testing.T) {
	for _, points := range []string{"20", "50", "100", "200", "500"} {
		for _, f := range []string{"if(u > 0, 8, 0)", "if(u > 0.3, 100, 0)", "if(u > 0.5, 50, -1)"} {
			set := insulatedLeft + "grid.points=[" + points + "]; equation.f=" + f
			if s := (trial{set: set + byDefault}).run(t); s.Exists || !strings.Contains(s.Message, "f has a jump") {
				t.Errorf("%s\n%s", set, s.Text())
			}
		}
	}
}

func TestMistakesInTheWiderEquationAreNamed(t *testing.T) {
	for set, words := range map[string]string{
		"grid.geometry=spherical":                               "one axis",
		"grid.geometry=cylindrical; grid.points=[3,3,3]":        "no angle",
		"grid.geometry=cylindrical; grid.domain=[[-1,1],[0,1]]": "radius",
		"grid.geometry=cylindrical; boundary.xmin=1":            "no condition is needed",
		"grid.geometry=cylindrical; boundary.xmin={flux=1}":     "no condition is needed",
		"grid.geometry=polar":                                   "unknown choice",
		"equation.velocity=[1]":                                 "a formula for each axis",
		`equation.velocity=["u", 0]`:                            `cannot depend on "u"`,
		`equation.velocity=["1/(x - 0.5)", 0]`:                  "equation.velocity: is not defined",
		"equation.velocity=[1, 0]; equation.k=x - 0.4":          "equation.k: is not proved positive",
		`boundary.xmin={transfer=1, ambient="u"}`:               `cannot depend on "u"`,
		"boundary.xmin=periodic":                                "periodic sides are not offered",
		"boundary.xmin={periodic=true}":                         "periodic sides are not offered",
	} {
		if _, err := (trial{set: set + byDefault}).try(t); ExitCode(err) != BadInput || !strings.Contains(err.Error(), words) {
			t.Errorf("%s: %v", set, err)
		}
	}
}

func TestUniqueEverywhereIsSaidOnlyWhereThereIsNoOtherSolution(t *testing.T) {
	const threeStates = insulatedLeft + "equation.f=0.04*u*exp(16*(1 - u)/(1 + 0.8*(1 - u)))"
	for set, want := range map[string]bool{
		"equation.f=u^3 + exp(u)":                      true,
		"equation.f=(1 + x)*u^1.5":                     true,
		"equation.f=30*sqrt(u)":                        true,
		"equation.f=log(u)":                            true,
		"equation.f=u*abs(u); equation.velocity=[40]":  true,
		"equation.f=-5*u - 1":                          true,
		"equation.f=a*sinh(u); parameters.a=[1,2]":     true,
		"equation.f=exp(u) - 2; boundary.all={flux=0}": true,
		"equation.f=u^3; solver.method=red-black":      true,
		threeStates:                                    false,
		"equation.f=u + u^2":                           false,
		"equation.f=-exp(u); boundary.all=0":           false,
		"equation.f=u/(0.1 + u)":                       false,
		"equation.f=(x - 0.5)*u^3":                     false,
		"equation.f=if(u > -5, u, -u^2)":               false,
		"equation.f=u^4 - 1; boundary.all={flux=0}":    false,
		`equation.f=0; boundary.xmax={flux="1 - u^4"}`: false,
		"equation.f=max(u - 1, 0); boundary.all={flux=0}; solver.start=[1,2]; " +
			"solver.method=red-black; solver.max_iterations=9": false,
	} {
		s := trial{set: "grid.points=[19]" + byDefault + "; " + set, ranks: 2}.run(t)
		says := strings.Contains(s.Claim(), "It has no other")
		if !s.Exists || *s.UniqueEverywhere != want || says != want {
			t.Errorf("%s\n%s", set, s.Text())
		}
	}
}

// The fused kernel for polynomials must leave far and stiff lanes to the general step.
func TestRelaxationNarrowsPolynomialsFromAfarAndToTheLastBits(t *testing.T) {
	for _, set := range []string{
		"equation.f=u^4 - 1; boundary.all=1; solver.start=[0,1e82]; solver.tolerance=1e-10",
		"equation.f=u^3 - 1; boundary.all=1; solver.start=[-1e200,1e250]; solver.tolerance=1e-10",
		"equation.f=1e6*(u - 1); solver.start=[0,2]; solver.tolerance=5e-16",
		"equation.f=1e6*(u^3 - 1); solver.start=[0,2]; solver.tolerance=5e-16",
	} {
		s, err := trial{set: "grid.points=[7,7]; " + set, ranks: 2}.try(t)
		if err != nil || s.Status != Converged || !s.Probes[0].Interval().Contains(1) {
			t.Errorf("%s: %v, %v", set, s.Result, err)
		}
	}
}
