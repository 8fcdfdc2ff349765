package main

import (
	"fmt"
	"math"
	"slices"
)

// A comparison is what `launch compare` and `launch simulate` print for one number of ranks.
type comparison struct {
	Runs [2]struct{ Seconds float64 } // with barriers, and without
}

func compared(b *bench, subcommand string, settings ...string) comparison {
	return decode[comparison](b, slices.Insert(job("dirichlet", append(settings, "-n=2")...), 1, subcommand))
}

func modes(b *bench) {
	for _, c := range []struct {
		name     string
		settings []string
		target   float64
	}{
		{"64², --delay 1ms", []string{points(64, 64), "--delay=1ms", "--repeat=1"}, 10},
		{"64², NATS", []string{points(64, 64), "--repeat=5", "--transport=nats"}, 1},
		{"256², to 1e-2, NATS", []string{points(256, 256), "solver.tolerance=1e-2", "--transport=nats"}, 1},
		{"1024², to 0.999, NATS", []string{points(1024, 1024), "solver.tolerance=0.999", "--transport=nats"}, 1},
		// Through shared memory a barrier costs next to nothing, so there is no target.
		{"64²", []string{points(64, 64), "--repeat=5"}, 0},
		{"256², to 1e-2", []string{points(256, 256), "solver.tolerance=1e-2"}, 0},
		{"256², to 1e-2, --slow 1=4", []string{points(256, 256), "solver.tolerance=1e-2", "--slow=1=4"}, 1.3},
	} {
		runs := compared(b, "compare", c.settings...).Runs
		what, ratio := "barrier ÷ barrier-free, "+c.name, runs[0].Seconds/runs[1].Seconds
		detail := fmt.Sprintf("%.3g s and %.3g s", runs[0].Seconds, runs[1].Seconds)
		if c.target == 0 {
			b.line(what, ratio, "", true, detail)
		} else {
			b.atLeast(what, ratio, c.target, detail)
		}
	}
}

// simulator sets the calibrated simulator beside two real ranks.
func simulator(b *bench) {
	for _, c := range []struct {
		name     string
		settings []string
	}{
		{"64²", []string{points(64, 64)}},
		{"256², to 1e-2", []string{points(256, 256), "solver.tolerance=1e-2"}},
		{"30², --delay 1ms", []string{"--delay=1ms"}},
	} {
		predicted, measured := compared(b, "simulate", append(c.settings, "--calibrate")...).Runs,
			compared(b, "compare", c.settings...).Runs
		for i, mode := range []string{"barrier", "barrier-free"} {
			b.atMost(fmt.Sprintf("error of the prediction, %s, %s", c.name, mode),
				math.Abs(predicted[i].Seconds/measured[i].Seconds-1), 0.3,
				fmt.Sprintf("%.3g s predicted and %.3g s measured", predicted[i].Seconds, measured[i].Seconds))
		}
	}
}
