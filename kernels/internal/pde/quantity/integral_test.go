package quantity

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/pde/handmade"
	"github.com/pincer/pincer/kernels/internal/pde/patch"
	"github.com/pincer/pincer/kernels/internal/pde/signs"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
	"github.com/pincer/pincer/kernels/interval"
)

type sketch = handmade.Sketch

const (
	thin     = 1e-5  // a multiple of a known problem's barrier that covers the error of interpolation
	roundoff = 1e-15 // of a closed form in doubles
)

// reaches are the multiples of the barrier below and above the solution. In all but the first, it lies at one edge of
// the bounds, so that a term which is left out of an estimate shows.
var reaches = [][2]float64{{thin, thin}, {thin, 0.1}, {0.1, thin}}

func prove(t *testing.T, space *handmade.Space, c *spline.Certificate) *signs.Proof {
	t.Helper()
	proof, failure, err := signs.NewProver(locallink.Alone(), space.Layout).Prove(c)
	if proof == nil {
		t.Fatalf("the certificate is refused: %v %v", failure, err)
	}
	return proof
}

// forKnownProblems runs a test on each, with each reach. It is told how wide bounds on u may be.
func forKnownProblems(t *testing.T, test func(t *testing.T, known handmade.Known, p *signs.Proof, width float64)) {
	const highestBarrier = 40
	for name, known := range handmade.KnownProblems {
		space := handmade.NewSpace(known.Sketch)
		for _, reach := range reaches {
			t.Run(fmt.Sprint(name, reach), func(t *testing.T) {
				proof := prove(t, space, space.Around(known.U, known.W, reach[0], reach[1]))
				test(t, known, proof, highestBarrier*(reach[0]+reach[1]))
			})
		}
	}
}

// expect fails the test unless bounds hold a constant formula and are narrow enough. An empty one wants the whole line.
func expect(t *testing.T, what any, got interval.Interval, want string, width float64) {
	t.Helper()
	if want == "" {
		if got != interval.Entire() {
			t.Errorf("%v is %v, and should not be bounded", what, got)
		}
		return
	}
	value := handmade.Formula(want).Value
	slack := roundoff * value.Mag()
	if !(got.Lo <= value.Lo+slack && value.Hi-slack <= got.Hi && got.Width() <= width) {
		t.Errorf("%v is %v, and should hold %s = %v within a width of %v", what, got, want, value, width)
	}
}

// integrals are all that an Integrator gives.
type integrals struct {
	mean   interval.Interval
	fluxes Fluxes
	own    []interval.Interval
}

// integrate fails the test unless all ranks find the same.
func integrate(t *testing.T, ranks int, p *signs.Proof) integrals {
	t.Helper()
	found, err := handmade.OnRanks(ranks, func(c comm.Comm) (all integrals, err error) {
		in := NewIntegrator(c, p)
		for i := range p.Cover().Layout.Patches[0].Integrands {
			integral, err := in.Integral(i)
			if err != nil {
				return all, err
			}
			all.own = append(all.own, integral)
		}
		if all.mean, err = in.Mean(); err != nil {
			return all, err
		}
		all.fluxes, err = in.Fluxes()
		return all, err
	})
	if err != nil {
		t.Fatal(err)
	}
	for rank, all := range found {
		if all.mean != found[0].mean || all.fluxes != found[0].fluxes || !slices.Equal(all.own, found[0].own) {
			t.Fatalf("rank %d finds %v, and rank 0 %v", rank, all, found[0])
		}
	}
	return found[0]
}

func expectFluxes(t *testing.T, got Fluxes, known handmade.Known, width float64) {
	t.Helper()
	var want [len(got)]string
	copy(want[:], strings.Split(known.Fluxes, "; "))
	want[patch.Shape], want[Together] = known.Shape, known.Together
	for side := range got {
		expect(t, fmt.Sprint("flux ", side), got[side], want[side], width)
	}
}

func TestTheMeanAndTheFluxesOfKnownSolutions(t *testing.T) {
	const gain = 200 // of Green's formula: the sizes of k, b and the measure
	forKnownProblems(t, func(t *testing.T, known handmade.Known, p *signs.Proof, width float64) {
		ranks := 3
		if width < 0.1 {
			ranks = 1
		}
		all := integrate(t, ranks, p)
		expect(t, "the mean", all.mean, strings.Split(known.Summary, "; ")[2], width)
		expectFluxes(t, all.fluxes, known, gain*width)
	})
}

// The solution is 0, and lies at one edge of bounds that close on the Dirichlet sides. So the flux of s is not 0, and
// each problem needs another term in e of Green's formula to make up for that.
func TestEachTermOfGreensFormulaIsThere(t *testing.T) {
	const arch = "(x - 1)*(2 - x)"
	for name, test := range map[string]struct {
		sketch
		bump string
	}{
		"slope of k":      {sketch{K: "x"}, arch},
		"velocity":        {sketch{Velocity: "1"}, arch},
		"divergence":      {sketch{Velocity: "x - 1.5"}, arch},
		"tube":            {sketch{Geometry: grid.Cylindrical}, arch},
		"shell":           {sketch{Geometry: grid.Spherical, K: "1/x"}, arch},
		"radial velocity": {sketch{Geometry: grid.Cylindrical, Velocity: "1", Sides: "flux 0; 0"}, arch + " + 1.1*(2 - x)"},
		"reaction":        {sketch{F: "u"}, arch},
		"jump in k":       {sketch{K: "if(x < 1.5, 1, 4)"}, arch + " + (0.5 - abs(x - 1.5))/8"},
		"jump in b":       {sketch{Velocity: "if(x < 1.5, 1, 0)"}, arch + " + (0.5 - abs(x - 1.5))/8"},
		"Robin and drift": {sketch{Velocity: "-2", Sides: "flux -u; 0"}, "2 - x"},
	} {
		test.Domain, test.Sides = "1, 2", cmp.Or(test.Sides, "0")
		space := handmade.NewSpace(test.sketch)
		for _, reach := range [][2]float64{{1e-6, 1}, {1, 1e-6}} {
			fluxes := integrate(t, 1, prove(t, space, space.Around("0", test.bump+" + 1e-6", reach[0], reach[1]))).fluxes
			for side := range 2 {
				expect(t, fmt.Sprint(name, reach, side), fluxes[side], "0", 20)
			}
		}
	}
}

func TestFluxesHoldForEveryValueOfAParameter(t *testing.T) {
	for name, test := range map[string]struct {
		sketch
		shape, barrier string    // the solution is p times the first
		fluxes         [2]string // for p = 1
	}{
		"plain":    {sketch{Sides: "0; p"}, "x", "2 - x^2", [2]string{"-1", "1"}},
		"k(x)":     {sketch{K: "1 + x", Sides: "0; p*log(2)"}, "log(1 + x)", "2 - x^2", [2]string{"-1", "1"}},
		"velocity": {sketch{Velocity: "1", Sides: "p; p*exp(1)"}, "exp(x)", "1 + x", [2]string{"-1", "exp(1)"}},
		"spreading velocity": {
			sketch{Velocity: "2/(1 + x)", Sides: "p; 8*p"}, "(1 + x)^3", "1 + x", [2]string{"-3", "12"},
		},
		"tube": {
			sketch{Geometry: grid.Cylindrical, Domain: "1, 2", Velocity: "2/x", Sides: "p; 4*p"},
			"x^2", "x", [2]string{"-4*pi", "16*pi"},
		},
		"layers": {
			sketch{K: "if(x < 0.5, 1, 4)", Sides: "0; 0.625*p"}, "min(x, 0.375 + x/4)", "2 - x^2", [2]string{"-1", "1"},
		},
		"reaction": {sketch{F: "u", Sides: "p; p*exp(1)"}, "exp(x)", "1", [2]string{"-1", "exp(1)"}},
		"Robin":    {sketch{Sides: "p; flux -u"}, "1 - x/2", "2 - x^2 + x", [2]string{"0.5", "-0.5"}},
	} {
		t.Run(name, func(t *testing.T) {
			space, margin := handmade.NewSpace(test.sketch), fmt.Sprintf("1e-4*(%s + 9)", test.barrier)
			c := space.Between(fmt.Sprintf("%s - %s", test.shape, margin), fmt.Sprintf("1.25*(%s) + %s", test.shape, margin))
			fluxes := integrate(t, 2, prove(t, space, c)).fluxes
			for side, flux := range test.fluxes {
				expect(t, side, fluxes[side], fmt.Sprintf("p*(%s)", flux), 3*math.Abs(handmade.Formula(flux).Value.Hi)+1)
			}
		})
	}
}

// With k = u and u = √(1 + 3·p·x), the flux is 1.5·p.
func TestGreensFormulaWithAConductivityInU(t *testing.T) {
	space := handmade.NewSpace(sketch{K: "u", Sides: "1; sqrt(1 + 3*p)"})
	c := space.Between("sqrt(1 + 3*x - 1e-3*(2 - x^2))", "sqrt(1 + 3.75*x + 1e-3*(2 - x^2))")
	fluxes := integrate(t, 1, prove(t, space, c)).fluxes
	expect(t, "xmin", fluxes[0], "-1.5*p", 0.45)
	expect(t, "xmax", fluxes[1], "1.5*p", 0.45)
}

// The flux through each side is infinite, and those of two that meet cancel at the corner.
func TestSidesWhoseValuesJumpHaveOnlyATotal(t *testing.T) {
	const ridge = "1e-3*(3 - x^2 - y^2)"
	space := handmade.NewSpace(sketch{Domain: handmade.Square, F: "1e-4", Sides: "1; 0"})
	all := integrate(t, 2, prove(t, space, space.Between("-"+ridge, "1 - x + "+ridge)))
	expectFluxes(t, all.fluxes, handmade.Known{Together: "1e-4"}, 1e-15)
	expect(t, "the mean", all.mean, "0.25", 0.51)
}

func TestIntegralsOfKnownSolutions(t *testing.T) {
	for _, test := range []struct{ known, integrands, values string }{
		{"Robin", "1; u^2; x*exp(u); if(x < 0.3, u, 0); abs(u - 0.25); p*u", "1; 0.2; (exp(1) - 1)/2; 0.009; 0.25; p/3"},
		{"Robin", "if(u < 0.25, 1, 0); sqrt(u); 1/u; log(x - 2); 1/(u - 0.5)", "0.5; ; ; ; "},
		{"ball", "1; u", "4*pi/3; 4*pi/5"},
		{"tube", "1; u/x", "3*pi; 2*pi*(2*log(2) - 1)"},
		{"rod", "1; u*y", "pi; 7*pi/12"},
		{"L", "1; u", "0.75; 0.375"},
		{"cube", "u*x", "1/12 + 1/6"},
	} {
		known := handmade.KnownProblems[test.known]
		known.Integrands = test.integrands
		if strings.Contains(test.integrands, "x < 0.3") { // the barrier needs a ridge on that break
			known.W += " - abs(x - 0.3)/8"
		}
		space := handmade.NewSpace(known.Sketch)
		for i, reach := range reaches {
			all := integrate(t, 1+i, prove(t, space, space.Around(known.U, known.W, reach[0], reach[1])))
			for n, want := range strings.Split(test.values, "; ") {
				expect(t, fmt.Sprint(test.known, reach, n), all.own[n], want, 0.15+1000*(reach[0]+reach[1]))
			}
		}
	}
}

func TestTheRangeMakesARootIntegrable(t *testing.T) {
	space := handmade.NewSpace(sketch{Sides: "0; 1", Integrands: "sqrt(u); sqrt(1 - u); 1/u"})
	c := space.Around("x", "2 - x^2", thin, thin)
	c.Range.Lo = 0
	all := integrate(t, 2, prove(t, space, c))
	for n, want := range []string{"2/3", "", ""} {
		expect(t, n, all.own[n], want, 0.01)
	}
}

// A range that is not proved must not narrow anything.
func TestAWrongRangeIsNotUsed(t *testing.T) {
	space := handmade.NewSpace(sketch{F: "2", Sides: "0", Integrands: "sqrt(u)"})
	c := space.Around("x^2 - x", "2 - x^2", thin, thin)
	c.Range.Lo = -0.1
	p := prove(t, space, c)
	minimum, _ := Extremes(p)
	expect(t, "the minimum", minimum, "-0.25", 1e-4)
	expect(t, "the centre", at(p, "0.5").Bounds[0], "-0.25", 1e-4)
	expect(t, "the integral", integrate(t, 1, p).own[0], "", 0)
}
