package main

import (
	"fmt"
	"math"
)

// peerTolerance is how near to our bounds the unproved answer of a peer must be, at one point.
const peerTolerance = 1e-8

func (m measurement) agreesWith(ours measurement) bool {
	return m.Probes != nil && math.Abs(float64(m.Probes[0].Lower-ours.Probes[0].Lower)) < peerTolerance
}

// strongest sets multigrid beside the fastest unproved solvers that we know for each problem.
// Our time is the whole run's, from the launcher's start; theirs is the solve alone.
func strongest(b *bench) {
	report := func(what string, peer command, ours command, goal float64) {
		m := b.medians(7, peer, ours)
		b.expect(b.err != nil || m[0].agreesWith(m[1]), "%s has another answer", peer)
		b.line(what, m[0].SolveSeconds/m[1].Seconds, fmt.Sprint("the goal is ", goal), true,
			fmt.Sprintf("%.3g s and %.3g s, of which %.3g s to solve", m[0].SolveSeconds, m[1].Seconds, m[1].SolveSeconds))
	}
	fftw := b.compile("fftw", `cc -O3 -march=native -o "$0" test/bench/peers/fftw.c -lfftw3 -lm`, "libfftw3-dev")
	if fftw != "" {
		report("FFTW ÷ Pincer, 2047², 1e-8", command{fftw, "2047", "3", b.dir + "/wisdom"}, solve(), 5)
	}
	hypre := b.compile("hypre",
		`mpicc -O3 -march=native -I/usr/include/hypre -o "$0" test/bench/peers/hypre.c -lHYPRE`, "libhypre-dev")
	if hypre == "" {
		return
	}
	for _, c := range []struct{ name, k string }{{"smooth", "1 + x*y"}, {"halves", "if(x < 0.5, 1000, 1)"}} {
		ours := solve(points(1023, 1023), "equation.k="+c.k, "output.probes=[[768,512]]")
		if peer := b.cheapestHypre(command{hypre, "1023", c.name}, b.converged(1, ours)[0]); peer != nil {
			report("hypre ÷ Pincer, 1023², k = "+c.k, peer, ours, 1)
		}
	}
}

// cheapestHypre adds the steps and the tolerance with which it takes the fewest cycles to agree with us.
func (b *bench) cheapestHypre(hypre command, ours measurement) (cheapest command) {
	fewest := math.MaxInt
	for _, steps := range []string{"2", "3", "4"} {
		for _, tolerance := range []string{"1e-1", "2e-2", "5e-3", "1e-3", "1e-4"} {
			c := append(hypre[:len(hypre):len(hypre)], steps, tolerance)
			if m := b.race(1, c)[0]; b.err == nil && m.agreesWith(ours) && m.Iterations < fewest {
				cheapest, fewest = c, m.Iterations
			}
		}
	}
	b.expect(cheapest != nil, "%s never agrees", hypre)
	return cheapest
}
