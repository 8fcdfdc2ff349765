package jobs

import (
	"math"
	"strings"
	"testing"

	"github.com/pincer/pincer/test/rhanizar"
)

func TestTheDefaultSolvesRhanizarsExamples(t *testing.T) {
	for _, e := range rhanizar.Examples() {
		s := trial{text: e.Job}.minimum(t)
		t.Log(e.Name, *s.Gradients, s.Evaluations, rhanizar.Distance(e, s.X))
		if rhanizar.Distance(e, s.X) > 1e-8 || *s.Gradients > 1000 || *s.MaxViolation > 1e-9 {
			t.Errorf("%s:\n%s", e.Name, s.Text())
		}
	}
}

func TestThePublishedAlgorithmsBeatTheirBaselines(t *testing.T) {
	for _, e := range rhanizar.Examples() {
		for _, variant := range []string{"solver.variant=fixed-step", "solver.variant=optimal-step"} {
			if !e.Convex {
				continue
			}
			fast, plain := trial{text: e.Job, set: variant}.minimum(t), trial{text: e.Job,
				set: variant + "; solver.accelerate=false"}.minimum(t)
			t.Log(e.Name, variant, *fast.Gradients, *plain.Gradients)
			if *fast.Gradients >= *plain.Gradients || max(rhanizar.Distance(e, fast.X), rhanizar.Distance(e, plain.X)) > 1e-8 {
				t.Errorf("%s, %s:\n%s%s", e.Name, variant, fast.Text(), plain.Text())
			}
		}
	}
}

// The problems, their usual starts and their least values are those of Hock and
// Schittkowski, "Test Examples for Nonlinear Programming Codes" (1981).
func TestNonconvexProblems(t *testing.T) {
	for number, c := range map[int]struct {
		start, f, constraints string
		least                 float64
	}{
		6:  {"-1.2, 1", "(1 - a)^2", `"10*(b - a^2) == 0"`, 0},
		7:  {"2, 2", "log(1 + a^2) - b", `"(1 + a^2)^2 + b^2 == 4"`, -math.Sqrt(3)},
		10: {"-10, 10", "a - b", `"-3*a^2 + 2*a*b - b^2 + 1 >= 0"`, -1},
		14: {"2, 2", "(a - 2)^2 + (b - 1)^2", `"a - 2*b + 1 == 0", "a^2/4 + b^2 <= 1"`, 9 - 2.875*math.Sqrt(7)},
		18: {"2, 2", "0.01*a^2 + b^2", `"a*b >= 25", "a^2 + b^2 >= 25", "a >= 2", "a <= 50", "b >= 0", "b <= 50"`, 5},
		19: {"20.1, 5.84", "(a - 10)^3 + (b - 20)^3",
			`"(a - 5)^2 + (b - 5)^2 >= 100", "(b - 5)^2 + (a - 6)^2 <= 82.81", ` +
				`"a >= 13", "a <= 100", "b >= 0", "b <= 100"`, -6961.81388},
		23: {"3, 1", "a^2 + b^2", `"a + b >= 1", "a^2 + b^2 >= 1", "9*a^2 + b^2 >= 9", "a^2 >= b", "b^2 >= a"`, 2},
		26: {"-2.6, 2, 2", "(a - b)^2 + (b - c)^4", `"(1 + b^2)*a + c^4 == 3"`, 0},
		27: {"2, 2, 2", "0.01*(a - 1)^2 + (b - a^2)^2", `"a + c^2 + 1 == 0"`, 0.04},
		29: {"1, 1, 1", "-a*b*c", `"a^2 + 2*b^2 + 4*c^2 <= 48"`, -16 * math.Sqrt2},
		37: {"10, 10, 10", "-a*b*c",
			`"a + 2*b + 2*c <= 72", "a + 2*b + 2*c >= 0", "a >= 0", "b >= 0", "c >= 0", "a <= 42", "b <= 42", "c <= 42"`, -3456},
		39: {"2, 2, 2, 2", "-a", `"b - a^3 - c^2 == 0", "a^2 - b - d^2 == 0"`, -1},
		40: {"0.8, 0.8, 0.8, 0.8", "-a*b*c*d", `"a^3 + b^2 == 1", "a^2*d == c", "d^2 == b"`, -0.25},
		64: {"1, 1, 1", "5*a + 50000/a + 20*b + 72000/b + 10*c + 144000/c",
			`"4/a + 32/b + 120/c <= 1", "a >= 1e-5", "b >= 1e-5", "c >= 1e-5"`, 6299.842428},
		71: {"1, 5, 5, 1", "a*d*(a + b + c) + c",
			`"a*b*c*d >= 25", "a^2 + b^2 + c^2 + d^2 == 40", "min(a, b, c, d) <= 5", ` +
				`"a >= 1", "b >= 1", "c >= 1", "d >= 1", "b <= 5", "c <= 5"`, 17.0140173},
		78: {"-2, 1.5, 2, -1, -1", "a*b*c*d*e",
			`"a^2 + b^2 + c^2 + d^2 + e^2 == 10", "b*c == 5*d*e", "a^3 + b^3 == -1"`, -2.91970041},
		100: {
			"1, 2, 0, 4, 0, 1, 1", "(a - 10)^2 + 5*(b - 12)^2 + c^4 + 3*(d - 11)^2 + 10*e^6 + 7*f^2 + g^4 - 4*f*g - 10*f - 8*g",
			`"2*a^2 + 3*b^4 + c + 4*d^2 + 5*e <= 127", "7*a + 3*b + 10*c^2 + d - e <= 282", ` +
				`"23*a + b^2 + 6*f^2 - 8*g <= 196", "4*a^2 + b^2 - 3*a*b + 2*c^2 + 5*f - 11*g <= 0"`, 680.6300573,
		},
		106: { // badly scaled
			"5000, 5000, 5000, 200, 350, 150, 225, 425", "a + b + c",
			`"0.0025*(d + f) <= 1", "0.0025*(e + g - d) <= 1", "0.01*(h - e) <= 1", ` +
				`"a*f - 833.33252*d - 100*a + 83333.333 >= 0", "b*g - 1250*e - b*d + 1250*d >= 0", ` +
				`"c*h - 1250000 - c*e + 2500*e >= 0", ` +
				`"a >= 100", "b >= 1000", ` +
				`"c >= 1000", "d >= 10", "e >= 10", "f >= 10", "g >= 10", "h >= 10", "a <= 10000", "b <= 10000", "c <= 10000"`,
			7049.24802, // a little below the book's 7049.330923
		},
	} {
		names := `"a", "b", "c", "d", "e", "f", "g", "h"`[:5*strings.Count(c.start, ",")+3]
		s := minimising("problem.start=[" + c.start + "]; problem.names=[" + names +
			"]; problem.objective=" + c.f + "; problem.constraints=[" + c.constraints + "]").run(t)
		t.Log(number, *s.Gradients, s.Evaluations)
		if s.Status != Converged || math.Abs(float64(s.Value)-c.least) > 1e-7*max(math.Abs(c.least), 1) ||
			*s.MaxViolation > 1e-7 {
			t.Errorf("problem %d:\n%s", number, s.Text())
		}
	}
}

func TestConstraintsThatLeaveNoMinimum(t *testing.T) {
	const problem = "problem.start=[1,2]; problem.objective="
	for _, variant := range []string{"augmented", "fixed-step"} {
		minimising(problem+`x[1]^2 + x[2]^2; problem.constraints=["x[2] <= 9", "x[1] >= 3", "2*x[1] <= 2"]; `+
			`solver.variant=`+variant).run(t).says(t, Stalled, "infeasible: the worst, \"")
	}
	minimising(problem+`x[1]; problem.constraints=["x[2] >= 0", "x[1]^2 + x[2]^2 == -1"]`).run(t).says(t,
		Stalled, `"x[1]^2 + x[2]^2 == -1"`)
	minimising(problem+`x[1] + x[2]; problem.constraints=["x[2] >= 0"]`).run(t).says(t, Stalled, "no minimum")
	minimising(problem+`exp(-x[1]); problem.constraints=["x[2] >= 0"]`).run(t).says(t, Stalled, "")
	minimising(problem+`7; problem.constraints=["x[2] >= 0"]`).run(t).says(t, Stalled, "plateau")
}

func TestMultipliers(t *testing.T) {
	s := minimising(`problem.start=[0,0]; problem.objective=50*(x[1]^2 + x[2]^2); ` +
		`problem.constraints=["3*x[1] >= 3", "x[2] == 2", "x[1] <= 7"]`).minimum(t)
	for j, want := range []float64{100.0 / 3, -200, 0} {
		if math.Abs(float64(s.Multipliers[j])-want) > 1e-6 {
			t.Error(s.Text())
		}
	}
}
