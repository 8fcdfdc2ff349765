package main

import (
	"fmt"
	"strings"

	"github.com/pincer/pincer/test/rhanizar"
)

func minimising(b *bench) {
	sleeper := b.compile("sleeper", `cc -O2 -o "$0" test/bench/peers/sleeper.c`, "gcc")
	if sleeper == "" {
		return
	}
	path := b.write("job.toml", fmt.Sprintf("kind = 'minimize'\nproblem = { n = 12, start = 0, command = [%q] }", sleeper))
	for _, setting := range []string{"problem.persistent=true", "problem.persistent=false"} {
		m := b.converged(1, jobAt(path, setting), jobAt(path, setting, "-n=6"))
		if b.err == nil {
			b.atLeast("one rank ÷ six, 20 ms a value, n = 12, "+setting, m[0].SolveSeconds/m[1].SolveSeconds, 3,
				fmt.Sprintf("%s; %d values in %d rounds", seconds(m[0], m[1]), m[1].Evaluations, m[1].Rounds))
		}
	}
	m := b.converged(1, job("chain", "problem.n=2000"))[0]
	if b.err == nil {
		b.atMost("seconds for a tridiagonal problem, n = 2000", m.wall, 20, fmt.Sprintf("%d values", m.Evaluations))
	}
}

// constrained prints the gradients and the error of each method on Rhanizar's examples.
func constrained(b *bench) {
	b.row("example\tdefault\tAlgorithm 1\tGM\tAlgorithm 2\tGMO")
	for _, e := range rhanizar.Examples() {
		path, row := b.write("job.toml", e.Job), e.Name
		commands := []command{jobAt(path)}
		for _, variant := range []string{"solver.variant=fixed-step", "solver.variant=optimal-step"} {
			commands = append(commands, jobAt(path, variant), jobAt(path, variant, "solver.accelerate=false"))
		}
		for _, m := range b.race(1, commands...) {
			if b.err == nil {
				row += strings.TrimSuffix(fmt.Sprintf("\t%d, %.0e, %s",
					*m.Gradients, rhanizar.Distance(e, m.X), m.Status), ", converged")
			}
		}
		b.row("%s", row)
	}
}
