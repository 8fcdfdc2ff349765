package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"os/exec"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/optimize"

	"github.com/pincer/pincer/jobs"
	"github.com/pincer/pincer/kernels/expr/float"
	"github.com/pincer/pincer/kernels/expr/syntax"
	"github.com/pincer/pincer/test/nist"
)

const debianPython = "/usr/bin/python3"

// regressions runs all minimisers on NIST's problems. Medians are over the runs that each has solved.
func regressions(b *bench) {
	runs, err := nist.Read("../shared/data/nist")
	if err != nil || runs == nil || exec.Command(debianPython, "-c", "import scipy, nlopt").Run() != nil {
		b.skip("nist", "needs NIST's files in ../shared/data/nist, and Debian's python3-scipy and python3-nlopt")
		return
	}
	text, err := json.Marshal(runs)
	b.err = errors.Join(b.err, err)
	all := decode[map[string][]jobs.Search](b,
		command{debianPython, "test/bench/peers/minimisers.py", b.write("runs.json", string(text))})
	for _, r := range runs {
		b.write("data.csv", r.Table)
		m := b.race(1, jobAt(b.write("job.toml", r.Job())))[0]
		if b.err == nil {
			all["Pincer"] = append(all["Pincer"], *m.Search)
			all["gonum's Nelder-Mead"] = append(all["gonum's Nelder-Mead"], nelderMead(b, r))
		}
	}
	solved, medians := map[string]float64{}, map[string]float64{}
	for _, name := range slices.Sorted(maps.Keys(all)) {
		var values, rounds []int
		for i, s := range all[name] {
			if runs[i].Solved(float64(s.Value)) {
				values, rounds = append(values, s.Evaluations), append(rounds, s.Rounds)
			}
		}
		solved[name], medians[name] = float64(len(values)), median(values)
		b.row("%s\t%d of %d\t%g values\t%g rounds", name, len(values), len(runs), medians[name], median(rounds))
	}
	b.atLeast("runs solved", solved["Pincer"], 24, "")
	b.atMost("values ÷ SciPy's Powell", medians["Pincer"]/medians["SciPy's Powell"],
		0.5, "with the tolerances that six digits need")
}

func median(counts []int) float64 {
	slices.Sort(counts)
	if len(counts) == 0 {
		return math.NaN()
	}
	return float64(counts[len(counts)/2]+counts[(len(counts)-1)/2]) / 2
}

func nelderMead(b *bench, r nist.Run) jobs.Search {
	builder, variables := float.NewBuilder(len(r.Start))
	scope := float.Scope{Names: map[string]float.Term{}}
	for i, name := range r.Names {
		scope.Names[name] = variables[i]
	}
	tree, err := syntax.Parse("(y - ("+r.Model+"))^2",
		syntax.Scope{Names: append([]string{"y", "x"}, r.Names...)}, syntax.Value)
	b.err = errors.Join(b.err, err)
	if err != nil {
		return jobs.Search{}
	}
	var squares []float.Term
	for _, row := range strings.Fields(r.Table)[1:] {
		for i, cell := range strings.Split(row, ",") {
			value, _ := strconv.ParseFloat(cell, 64) // Pincer has just read them
			scope.Names["yx"[i:i+1]] = float.Constant(value)
		}
		squares = append(squares, builder.Build(tree, scope))
	}
	program := builder.Program(squares...)
	problem := optimize.Problem{Func: func(x []float64) (sum float64) {
		for _, square := range program.Run(x) {
			sum += square
		}
		if math.IsNaN(sum) {
			return math.Inf(1)
		}
		return sum
	}}
	result, err := optimize.Minimize(problem, r.Start, &optimize.Settings{FuncEvaluations: 20_000}, &optimize.NelderMead{})
	if result == nil {
		b.err = fmt.Errorf("%s: %w", r.Name, err)
		return jobs.Search{}
	}
	return jobs.Search{Value: jobs.Number(result.F), Evaluations: result.FuncEvaluations, Rounds: result.FuncEvaluations}
}
