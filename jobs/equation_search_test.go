package jobs

import (
	"strings"
	"testing"
)

// u = sinh(300·x)/(x·sinh(300)) is below 1e-100 around the centre, where a barrier must still be positive.
func TestAPelletWithADeepCoreMeetsItsTolerance(t *testing.T) {
	t.Parallel()
	s := trial{text: rod, set: "grid.geometry=spherical; equation.f=90000*u; boundary.all=1; " +
		"output.at=[0.995, 0]; solver.tolerance=1e-8"}.proved(t)
	mustHoldRounded(t, "u", s.At[0].Bounds, "0.2242514172346028")
}

// The diagonal is a mirror of the shape, which takes u to 1 − u.
func TestAShapeMayMeetInsulatedSides(t *testing.T) {
	t.Parallel()
	s := trial{text: rod, set: "grid.domain=[[0,2],[0,2]]; grid.inside=x > 1 or y > 1; equation.f=0; boundary.all=0.5; " +
		"boundary.xmin={flux=0}; boundary.ymin={flux=0}; boundary.xmax=0; boundary.ymax=1; " +
		"output.at=[[1.5,1.5]]; solver.tolerance=1e-2"}.proved(t)
	mustHold(t, "u on the diagonal", s.At[0].Bounds, "0.5")
}

// u(0, y) = ambient + 100/h + 5, which ranges from 272 to 333.
func TestARangedTransferWithARangedAmbientIsSharp(t *testing.T) {
	t.Parallel()
	const wall = "equation.f=-1000; parameters.h=[5,25]; parameters.a=[263,308]; boundary.all={flux=0}; " +
		`boundary.xmax={transfer="h", ambient="a"}; `
	for _, set := range []string{"grid.domain=[0,0.1]; output.at=[0]", "grid.domain=[[0,0.1],[0,1]]; output.at=[[0,0.5]]"} {
		c := trial{text: rod, set: wall + set}
		b := c.proved(t).At[0].Bounds
		if !(271 < b.Lower && b.Lower <= 272 && 333 <= b.Upper && b.Upper < 334) {
			t.Errorf("%s: %v", set, b)
		}
		if v := check(t, c.save(t)); !v.Proved {
			t.Errorf("%s: %s", set, v.Message)
		}
	}
}

func TestWhatAConductivityLacksIsNamed(t *testing.T) {
	t.Parallel()
	for k, want := range map[string]string{
		"1 - u":             "equation.k is not proved positive for u = 2",
		"if(u < 1, 2, 0.5)": "continuous near x = ",
	} {
		s := trial{text: rod, set: "equation.f=0; boundary.xmax=2; equation.k=" + k}.run(t)
		if s.Exists || !strings.Contains(s.Message, want) {
			t.Errorf("%s: %s", k, s.Text())
		}
	}
}

// u = 1e-12·((x − 0.2)/0.8)⁴ beyond x = 0.2. No side has a value from which to learn that size.
func TestATinyDeadCoreIsFoundWithoutAGivenValue(t *testing.T) {
	t.Parallel()
	s := trial{text: rod, set: "equation.f=18.75e-6*sqrt(u); boundary.xmin={transfer=100, ambient=0}; " +
		"boundary.xmax={transfer=4, ambient=2.25e-12}; output.at=[0.6]; solver.tolerance=1e-17"}.proved(t)
	mustHold(t, "u", s.At[0].Bounds, "6.25e-14")
}
