package main

import (
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
)

// transport sets two ranks against one, and shared memory against NATS.
func transport(b *bench) {
	for _, c := range []struct {
		name   string
		job    command
		rounds int
		target float64
	}{
		{"red-black, 128², to 1e-2", job("dirichlet", points(128, 128), "solver.tolerance=1e-2"), 9, 1.3},
		{"red-black, 256², to 0.5", job("dirichlet", points(256, 256), "solver.tolerance=0.5"), 9, 1.7},
		{"multigrid, 1023²", solve(points(1023, 1023)), 21, 1.4},
		{"multigrid, 4095²", solve(points(4095, 4095)), 9, 1.7},
		{"projection, n = 6000", jobAt(b.randomSystem(6000), unproved), 7, 1.7},
	} {
		m := b.medians(c.rounds, c.job, slices.Concat(c.job, command{"-n=2"}), sideBySide(c.job))
		b.atLeast("one rank ÷ two, "+c.name, m[0].SolveSeconds/m[1].SolveSeconds, c.target,
			fmt.Sprintf("%s; two jobs side by side gain %.3g", seconds(m[0], m[1]), 2*m[0].SolveSeconds/m[2].SolveSeconds))
	}
	for _, c := range []struct {
		name   string
		job    command
		rounds int
		target float64
	}{
		{"4 ranks, red-black, 30²", job("dirichlet", "-n=4"), 9, 10},
		{"64 ranks, red-black, 64², to 0.9", job("dirichlet", points(64, 64), "solver.tolerance=0.9", "-n=64"), 3, 1},
		{"64 ranks, multigrid, 2047²", solve("-n=64"), 3, 1},
	} {
		m := b.medians(c.rounds, slices.Concat(c.job, command{"--transport=nats"}), c.job)
		b.atLeast("NATS ÷ shared memory, "+c.name, m[0].SolveSeconds/m[1].SolveSeconds, c.target, seconds(m[0], m[1]))
	}
	bytesSent(b)
}

// sideBySide runs a command twice at once, and prints the output of the one that ends last. That shows
// what the second core is worth without any message, which on a shared machine can be far from 2.
func sideBySide(c command) command {
	const script = `last=$(mktemp); run() { out=$("$@"); echo "$out" >"$last.$n"; mv "$last.$n" "$last"; }
		n=1 run "$@" & n=2 run "$@"; wait; cat "$last"; rm "$last"`
	return slices.Concat(command{"sh", "-c", script, "sh"}, c)
}

// bytesSent is what an inner rank of multigrid sends each neighbour.
func bytesSent(b *bench) {
	for _, n := range []int{1023, 4095} {
		m := b.converged(1, solve(points(n, n), "-n=8"))[0]
		if b.err == nil {
			b.atMost(fmt.Sprintf("bytes for each point of a row, multigrid, %d², 8 ranks", n),
				float64(m.PerRank[4].Bytes)/float64(2*n), 290, fmt.Sprint(m.Iterations, " cycles"))
		}
	}
}

// hosts reports what the test of the launcher's link measures, since only tests can make hosts.
func hosts(b *bench) {
	const what = "% of the bytes between four hosts that pass the launcher"
	test := exec.Command("go", "test", "-count=1", "-v", "-run", "TestHalosGoFromHostToHost", "./test/cluster")
	output, err := test.Output()
	match := regexp.MustCompile(`the launcher's link carries ([\d.]+)%: (.*)`).FindSubmatch(output)
	if match == nil {
		b.expect(err == nil, "%v\n%s", err, output)
		b.skip(what, "needs root, sshd and nftables")
		return
	}
	percent, _ := strconv.ParseFloat(string(match[1]), 64) // the pattern is a number's
	b.atMost(what, percent, 5, string(match[2]))
}
