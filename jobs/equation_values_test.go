package jobs

import (
	"math"
	"strings"
	"testing"

	"github.com/pincer/pincer/test/oracle"
)

// mustHoldRounded tests bounds on a true value, of which a decimal has all digits but perhaps the last.
func mustHoldRounded(t *testing.T, name string, b Bounds, decimal string) {
	t.Helper()
	_, places, _ := strings.Cut(decimal, ".")
	value, unit := oracle.Decimal(decimal), oracle.PowInt(oracle.Of(10), -len(places))
	if !oracle.Between(float64(b.Lower), oracle.Add(value, unit), math.Inf(1)) ||
		!oracle.Between(math.Inf(-1), oracle.Sub(value, unit), float64(b.Upper)) {
		t.Errorf("%s: %s is not in %v", name, decimal, b)
	}
}

// The values are from closed forms, series, and other methods than Pincer's. T4's and the rod's have tests of their own.
func TestReferenceValuesOfTheEquationLieInTheirBounds(t *testing.T) {
	t.Parallel()
	const square = "grid.domain=[[0,1],[0,1]]; "
	for name, c := range map[string]struct{ set, at, tolerance, value string }{
		"a reactor":     {reactor, "1", "1e-10", "0.374886382727945957"},
		"k(u)":          {risingK, "0.5", "1e-10", "0.650963624447313342"},
		"NAFEMS T2":     {radiating, "0.1", "1e-7", "926.9707453683679117304"},
		"a sphere":      {sphere + "; boundary.all=1", "0", "1e-10", "0.146574281303462424"},
		"a dead core":   {insulatedLeft + "equation.f=25*sqrt(u); boundary.xmax=1", "0.8", "1e-6", "0.2560188612002553"},
		"a cylinder":    {square + cylinder, "[0, 0.5]", "1e-6", "0.10145239688083526"},
		"the model":     {square + "equation.f=u + u^2; boundary.all=1", "[0.5, 0.5]", "1e-6", "0.8731168236992"},
		"Bratu":         {square + "equation.f=-6*exp(u)", "[0.5, 0.5]", "1e-5", "0.79710906275"},
		"torsion":       {square + "equation.f=-1", "[0.5, 0.5]", "1e-6", "0.07367135328151382"},
		"a jump":        {square + "equation.f=0; boundary.xmin=1", "[0.5, 0.5]", "1e-3", "0.2500000000000000"},
		"a heated part": {square + "equation.f=if(x < 0.3 and y < 0.6, -1, 0)", "[0.5, 0.5]", "1e-5", "0.00803365533"},
		"a cylinder with a hot end": {
			square + cylinder + "; equation.f=0; boundary.ymin=1", "[0, 0.3]", "1e-4", "0.602465894490177813",
		},
		"a cube": {"grid.domain=[[0,1],[0,1],[0,1]]; equation.f=-1", "[0.5, 0.5, 0.5]", "1e-2", "0.05621282982943536"},
		"a boundary layer": {
			square + "equation.f=400*sinh(u); boundary.all={flux=0}; boundary.xmin=4", "[0.05, 0.5]", "1e-4", "1.151487151706867",
		},
		"a wall": {
			square + "equation.f=-1; equation.k=if(x < 0.4, 10, 1); boundary.ymin={flux=0}; " +
				"boundary.xmax={transfer=2, ambient=0}; boundary.ymax={transfer=3, ambient=0}",
			"[0.75, 0.75]", "1e-3", "0.0850546941",
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			set := c.set + "; grid.points=; output.probes=; output.at=[" + c.at + "]; solver.tolerance=" + c.tolerance
			s := trial{text: rod, set: set}.run(t)
			if s.Status != Converged {
				t.Fatal(s.Text())
			}
			mustHoldRounded(t, "the value", s.At[0].Bounds, c.value)
			if name == "a sphere" {
				mustHoldRounded(t, "the flux", s.Fluxes["xmax"], "37.73284754181959")
				mustHoldRounded(t, "the mean", *s.Mean, "0.5630033628012619")
			}
		})
	}
}

// ∫u = ∫|∇u|² on this L is a standard test of adaptive finite elements, whose published values share these digits.
func TestTheTorsionOfAnLHasItsKnownEnergy(t *testing.T) {
	t.Parallel()
	s := trial{text: rod, set: "grid.domain=[[-1,1],[-1,1]]; grid.inside=x < 0 or y < 0; equation.f=-1; " +
		"solver.tolerance=1e-4; output.at=[[-0.5,-0.5]]; output.integrals.energy=u"}.proved(t)
	mustHoldRounded(t, "the energy", s.Integrals["energy"], "0.21407580")
	if width := s.Integrals["energy"].Interval().Width(); !(width < 1e-3) {
		t.Errorf("its bounds are %v wide", width)
	}
}
