package jobs

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer/jobs/internal/spec"
)

// runBriefly runs a job if it is accepted, small and calls no program. It must end with a fault or a result that
// keeps the promises of docs/results.md.
func runBriefly(t *testing.T, c trial) {
	t.Helper()
	const mostBytes = 4 << 20
	c.set = strings.TrimPrefix(c.set+"; solver.max_seconds=0.05", "; ")
	job, err := Parse(c.source())
	if err == nil {
		need, _ := job.checked.Task.Memory(1)
		runsProgram := slices.ContainsFunc(job.checked.Spec.Typed("problem"), func(row []string) bool {
			return spec.Plain(row[0]) == "command"
		})
		if need > mostBytes || runsProgram {
			return
		}
		err = job.Check(1, 1)
	}
	var s solved
	if err == nil {
		s, err = c.try(t)
	}
	if err != nil {
		if ExitCode(err) != BadInput {
			t.Errorf("this is no fault of the job: %v", err)
		}
		return
	}
	if !json.Valid(JSON(s.Result)) || s.Status != Converged && s.Message == "" || s.Unique && !s.Exists {
		t.Errorf("the result breaks a promise:\n%s", s.Text())
	}
	for at, lower := range s.lower {
		if s.Exists && !(lower <= s.upper[at]) {
			t.Fatalf("[%v, %v] is said to hold a solution:\n%s", lower, s.upper[at], s.Text())
		}
	}
}

// The fuzzer changes a whole job and its data.
func FuzzRunJob(f *testing.F) {
	f.Add(fitJob+"missing = 'skip'\nconstraints = ['a <= 2']\n", "t,y\n1,3\n2,\n", "")
	f.Add(systemJob+"uncertainty = 0.01\n[output]\nprobes = [[1, 2]]\n", ",p,q\np,2,1\nq,0,4\n", "1,5\n2,5\n")
	f.Add(systemJob+"[solver]\nmethod = 'fixed-point'\n",
		"%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 0.5\n", "1\n2\n")
	f.Add(fieldJob+"xmin = { flux = 1 }\n[solver]\nmethod = 'zebra'\nstart = [-9, 9]\n", "1,2\n3,4\n", "")
	f.Add("kind = 'minimize'\n[problem]\nn = 3\nstart = 'i'\nequations = 'x[i] - 1'\n", "", "")
	f.Fuzz(func(t *testing.T, text, first, second string) {
		if strings.ContainsAny(text, `/\`) {
			return // it could name any file; FuzzRunFormula divides
		}
		runBriefly(t, withFiles(t, text, "", "d.csv", first, "a.csv", first, "b.csv", second))
	})
}

// The fuzzer changes one formula, which stands in each place that takes one.
func FuzzRunFormula(f *testing.F) {
	places := []trial{
		{text: fitJob, set: "problem.residual="},
		{text: "kind = 'minimize'\n[problem]\nnames = ['a', 'y']\nstart = [1, 2]\n", set: "problem.objective="},
		{text: fitJob, set: "problem.constraints=['a <= 9']; problem.residual="},
		{text: fieldJob, set: "equation.f="},
		{text: fieldJob, set: "solver.method=red-black; solver.jacobian=slope; equation.f="},
		{text: fieldJob, set: "equation.k="},
		{text: fieldJob, set: "boundary.all="},
		{text: fieldJob, set: "grid.inside="},
	}
	for place, formula := range []string{
		"(y - a*t)/y", "(a - 1)^2 + sum(i, 1, n, x[i]^4)/y^2", "y - exp(a*t)", "m*u + u^3", "if(u < 0, -1, sinh(u)) - x",
		"1 + m*x*y", "log(2 + x)/(1 + y)", "x < 0.5 or y >= 1/2",
	} {
		f.Add(uint8(place), formula)
	}
	f.Fuzz(func(t *testing.T, place uint8, formula string) {
		if strings.Contains(formula, ";") {
			return // it would start another override
		}
		c := places[int(place)%len(places)]
		runBriefly(t, withFiles(t, c.text, c.set+formula, "d.csv", "t,y\n1,3\n2,5\n"))
	})
}
