package jobs

import (
	"strings"
	"testing"

	"github.com/pincer/pincer/jobs/examples"
)

// rod is u″ = −3·exp(u) on [0, 1], with u = 0 at both ends.
const rod = `kind = "enclose"
[grid]
domain = [0, 1]
[equation]
f = "-3 * exp(u)"
[boundary]
all = 0
[solver]
prove = "equation"
`

func t4() string {
	text, _ := examples.Text("t4")
	return text
}

// refusalOf returns the fault that stops a job before any rank starts.
func refusalOf(t *testing.T, c trial) string {
	t.Helper()
	job, err := Parse(c.source())
	if err == nil {
		err = job.Check(1, 1)
	}
	if err == nil || ExitCode(err) != BadInput {
		t.Fatalf("%s is not refused as bad input: %v", c.set, err)
	}
	return err.Error()
}

func TestWhatTheEquationDoesNotCoverIsRefusedWithAdviceThatWorks(t *testing.T) {
	dir := t.TempDir()
	write(t, dir, "k.csv", "1,2,3\n1,2,3\n1,2,3\n")
	const square = `kind = "enclose"
equation.f = -1
boundary.all = 0
grid.domain = [[0, 1], [0, 1]]
solver.prove = "equation"
`
	for key, value := range map[string]string{
		"fields.k":        `"k.csv"`,
		"solver.method":   `"red-black"`,
		"solver.operator": `"krawczyk"`,
		"solver.jacobian": `"slope"`,
		"solver.mode":     `"barrier-free"`,
		"solver.start":    `"multigrid"`,
		"equation.k":      `"if(x + y < 1, 1, 2)"`,
		"grid.inside":     `"(x - 0.5)^2 + (y - 0.5)^2 < 0.2"`,
	} {
		c := trial{text: square + key + " = " + value, dir: dir}
		message := refusalOf(t, c)
		const advice = `choose prove = "grid" and give grid.points`
		if !strings.Contains(message, "job.toml:6: "+key+": ") || !strings.HasSuffix(message, advice) {
			t.Error(message)
		}
		c.set = "grid.points=[3,3]"
		if message := refusalOf(t, c); !strings.HasSuffix(message, `choose prove = "grid"`) {
			t.Error(message)
		}
		c.set += "; solver.prove=grid"
		c.proved(t)
	}
}

func TestFormulasThatFailSomewhereInTheDomainAreRefusedWithThePlace(t *testing.T) {
	for set, want := range map[string][2]string{
		"equation.k=x":         {"equation.k: it must be positive", "x = 0"},
		"equation.f=1/(1 - x)": {"equation.f: it must be defined and finite", "x = 1"},
	} {
		if message := refusalOf(t, trial{text: rod, set: set}); !strings.Contains(message, want[0]) ||
			!strings.Contains(message, want[1]) {
			t.Errorf("%s: %s", set, message)
		}
	}
}

func TestTheGridIsNotAdvisedWhereItWouldFailToo(t *testing.T) {
	message := refusalOf(t, trial{text: rod, set: "grid.inside=x > 2"})
	if !strings.Contains(message, "grid.inside") || strings.Contains(message, "prove") {
		t.Error(message)
	}
}

func TestMistakesInAJobWithoutPointsNameTheKeyThatItHas(t *testing.T) {
	for set, want := range map[string]string{
		"solver.prove=equatoin":                   `did you mean "equation"`,
		"solver.prove=grid":                       "grid.points: is missing",
		"grid.domain=":                            "grid.domain: is missing, and so is grid.points",
		"grid.domain=1":                           "grid.domain: expected a pair",
		"grid.domain=[]":                          "grid.domain: expected a pair",
		"grid.domain=[[0,1],[0,1],[0,1],[0,1]]":   "one to three axes",
		"grid.domain=[0,1,2]":                     "the two ends of an axis",
		"boundary.zmin=0":                         "add a pair to grid.domain",
		"equation.f=z":                            "a pair to grid.domain",
		"grid.geometry=spherical":                 "give grid.domain one pair",
		"output.probes=[[1,1]]":                   "give coordinates in output.at",
		"output.at=[[0.7,0.2]]":                   "outside the domain",
		"grid.points=[3,3]; grid.domain=[[0,1]]":  "for each of the 2 axes",
		"solver.start=[1,0]; solver.mode=barrier": "the wrong way round",
	} {
		if message := refusalOf(t, trial{text: t4(), set: set}); !strings.Contains(message, want) {
			t.Errorf("%s: %s", set, message)
		}
	}
}

func TestARunThatWasNotCheckedRefusesAShapeToo(t *testing.T) {
	_, err := trial{text: t4(), set: "boundary.all=0; grid.inside=x + y < 1", ranks: 2}.try(t)
	if err == nil || ExitCode(err) != BadInput || !strings.Contains(err.Error(), `prove = "grid"`) {
		t.Error(err)
	}
}
