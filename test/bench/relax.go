package main

import (
	"fmt"
	"strconv"

	"github.com/pincer/pincer/kernels/isa"
)

func sweeps(n, iterations int, more ...string) command {
	return job("dirichlet", append(more, points(n, n), fmt.Sprint("solver.max_iterations=", iterations))...)
}

// relaxation compares the time of one red-black update. Ours includes setting
// up and both proofs; the peer's is its sweeps alone.
func relaxation(b *bench) {
	boost := b.compile("boost",
		`g++ -O3 -march=native -frounding-math -o "$0" test/bench/peers/boost.cpp`, "g++ and libboost-dev")
	if boost == "" {
		return
	}
	same := b.race(1, command{boost, "30", "1e-6", "9999"}, job("dirichlet"))
	b.expect(same[0].Iterations == same[1].Iterations, "the peer takes %d iterations and we %d",
		same[0].Iterations, same[1].Iterations)
	for _, c := range []struct {
		n, theirs, ours int
		target          float64
	}{{256, 300, 4000, 10}, {2048, 5, 100, 5}} {
		for _, set := range isa.Supported()[1:] {
			m := b.race(3, command{boost, strconv.Itoa(c.n), "0", strconv.Itoa(c.theirs)},
				sweeps(c.n, c.ours, "--kernel="+set.String()))
			theirs, ours := 1e9*m[0].SolveSeconds/float64(c.theirs*c.n*c.n), m[1].cost()/float64(c.ours)
			b.atLeast(fmt.Sprintf("Boost.Interval ÷ %v, %d²", set, c.n), theirs/ours, c.target*float64(set)/float64(isa.AVX512),
				fmt.Sprintf("%.3g ns and %.3g ns an update", theirs, ours))
		}
	}
}

func ranks(b *bench) {
	const n, iterations = 2048, 200
	m := b.race(7, sweeps(n, iterations), sweeps(n, iterations, "-n=2"), sweeps(n, iterations, "-n=2", "--mode=barrier-free"))
	b.atLeast("one rank ÷ two, barrier, 2048²", m[0].SolveSeconds/m[1].SolveSeconds, 1.6, seconds(m[0], m[1]))
	done := 0.0 // without barriers, the limit stops the slower rank short
	for _, r := range m[2].PerRank {
		done += float64(r.Iterations) / (2 * iterations)
	}
	b.atLeast("one rank ÷ two, barrier-free, 2048²", done*m[0].SolveSeconds/m[2].SolveSeconds, 1.6,
		fmt.Sprintf("%s, for %.0f%% of the updates", seconds(m[0], m[2]), 100*done))
	for _, method := range []string{"red-black", "zebra", "jacobi"} {
		r := b.race(1, sweeps(n, 2, "solver.method="+method))[0]
		b.atMost("bytes per unknown, "+method, r.bytes/r.unknowns(), 48, "the whole process")
	}
	tiny := b.race(5, job("dirichlet", "-n=4", points(4, 4)))[0]
	b.atMost("seconds from start to exit, 4² on four ranks", tiny.wall, 0.3, "")
}
