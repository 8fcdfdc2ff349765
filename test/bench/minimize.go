package main

import (
	"bufio"
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/pincer/pincer/test/rhanizar"
)

// asProgram is the argument that makes this command a user's program.
const asProgram = "program"

// sleepAndPrint answers for the point in a file, or for each that it is fed.
func sleepAndPrint(args []string) {
	input := os.Stdin
	if len(args) > 0 {
		input, _ = os.Open(args[0]) // without it nothing is printed, and the job fails
	}
	for lines := bufio.NewScanner(input); lines.Scan(); {
		f, sum := 1.0, 0.0
		for word := range strings.FieldsSeq(lines.Text()) {
			x, _ := strconv.ParseFloat(word, 64)
			f, sum = f+(x-1)*(x-1)*(1+(x-1)*(x-1)/10), sum+x-1
		}
		time.Sleep(20 * time.Millisecond)
		fmt.Println(f + sum*sum)
	}
}

func minimising(b *bench) {
	self, _ := os.Executable() // likewise
	path := b.write("job.toml", fmt.Sprintf("kind = 'minimize'\nproblem = { n = 12, start = 0, command = [%q, %q] }", self, asProgram))
	for _, setting := range []string{"problem.persistent=true", "problem.persistent=false"} {
		if m := b.converged(1, jobAt(path, setting), jobAt(path, setting, "-n=6")); b.err == nil {
			b.atLeast("one rank ÷ six, 20 ms a value, n = 12, "+setting, m[0].SolveSeconds/m[1].SolveSeconds, 3,
				fmt.Sprintf("%s; %d values in %d rounds", seconds(m[0], m[1]), m[1].Evaluations, m[1].Rounds))
		}
	}
	if m := b.converged(1, job("chain", "problem.n=2000"))[0]; b.err == nil {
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
				row += strings.TrimSuffix(fmt.Sprintf("\t%d, %.0e, %s", *m.Gradients, rhanizar.Distance(e, m.X), m.Status), ", converged")
			}
		}
		b.row("%s", row)
	}
}
