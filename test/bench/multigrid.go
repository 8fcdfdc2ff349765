package main

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/pincer/pincer/jobs"
)

const (
	fasOptions = "-snes_type fas -snes_fas_type full -fas_levels_snes_type ngs " +
		"-fas_levels_snes_ngs_sweeps 2 -fas_levels_snes_max_it 1 -fas_levels_snes_norm_schedule none"
	fullFAS = fasOptions + " -da_refine 10 -snes_rtol 1e-5"
)

func solve(settings ...string) command { return job("large", settings...) }

// converged is race for jobs that must reach their tolerance.
func (b *bench) converged(rounds int, commands ...command) []measurement {
	all := b.race(rounds, commands...)
	for i, m := range all {
		b.expect(m.Status == jobs.Converged, "%s: %s", commands[i], m.Message)
	}
	return all
}

func (b *bench) compilePETSc() string {
	return b.compile("petsc",
		`mpicc -O3 -march=native -o "$0" test/bench/peers/petsc.c $(pkg-config --cflags --libs petsc)`,
		"libpetsc-real-dev and pkg-config")
}

func multigrid(b *bench) {
	petsc := b.compilePETSc()
	if petsc != "" {
		// A virtual machine may give free memory back to its host within seconds. So each runs
		// twice in a row, and the second run finds its pages at hand.
		peer := append(command{petsc}, strings.Fields(fullFAS)...)
		m := b.race(5, peer, peer, solve(), solve())
		b.expect(b.err != nil || m[3].MaxWidth < 1e-8 &&
			math.Abs(float64(m[1].Probes[0].Lower-m[3].Probes[0].Lower)) < 1e-8, "PETSc's answer is another")
		b.atLeast("PETSc ÷ Pincer, 2047², 1e-8", m[1].SolveSeconds/m[3].SolveSeconds, 10,
			fmt.Sprintf("%s; PETSc takes %.0f bytes per unknown", seconds(m[1], m[3]), m[1].bytes/m[3].unknowns()))
		b.atLeast("  their first runs", m[0].SolveSeconds/m[2].SolveSeconds, 10, seconds(m[0], m[2]))
	}
	m := b.converged(5, solve(), solve("equation.f=-6*exp(u)", "boundary.all=0"),
		solve(points(255, 255, 255)), solve(points(1023, 1023)))
	large := b.converged(9, solve(points(4095, 4095)))
	b.atMost("bytes per unknown, 2047²", m[0].bytes/m[0].unknowns(), 64, "the whole process")
	b.relative("4095² ÷ 1023²", large[0], m[3], 1.5)
	b.relative("Bratu at 6 ÷ model, 2047²", m[1], m[0], 4)
	b.relative("255³ ÷ 2047²", m[2], m[0], 3)
	for _, n := range []int{30, 255, 1023, 2047} {
		m := b.converged(5, solve(points(n, n), "solver.tolerance="), solve(points(n, n)))
		b.relative(fmt.Sprintf("last bits ÷ 1e-8, %d²", n), m[0], m[1], 3)
		b.atMost("  its greatest width", float64(m[0].MaxWidth), 1e-15, "")
	}
	bandwidth(b)
}

func (b *bench) relative(what string, m, base measurement, most float64) {
	b.atMost(what, m.cost()/base.cost(), most,
		fmt.Sprintf("%.0f ns and %.0f ns per unknown; %d cycles", m.cost(), base.cost(), m.Iterations))
}

// bandwidth times the third cycle of a solve, as the difference between two runs
// that are cut short, and compares what it moves with a plain copy.
func bandwidth(b *bench) {
	// Down and up, each level reads r and c and rewrites e. It also writes the next r, and reads the next e.
	const bytesPerUnknown = (2*16 + 2) * 4.0 / 3
	const size = 256 << 20
	from, to, copying := make([]byte, size), make([]byte, size), 0.0
	for range 5 {
		began := time.Now()
		copy(to, from)
		copying, from, to = max(copying, 2*size/time.Since(began).Seconds()), to, from
	}
	cut := func(cycles int) command {
		return solve(points(4095, 4095), fmt.Sprint("solver.max_iterations=", cycles))
	}
	m := b.race(7, cut(1), cut(3))
	cycle := (m[1].cost() - m[0].cost()) / 2
	b.line("a cycle's share of the memory bandwidth, 4095²", bytesPerUnknown/cycle*1e9/copying, "", true,
		fmt.Sprintf("%.1f ns and %.0f bytes per unknown; a copy moves %.1f GB/s", cycle, bytesPerUnknown, copying/1e9))
}

// A variant is the model problem with other settings.
type variant struct {
	name     string
	settings []string
}

func (b *bench) variants(base []string, most float64, variants []variant) {
	commands := []command{solve(base...)}
	for _, v := range variants {
		commands = append(commands, solve(append(base[:len(base):len(base)], v.settings...)...))
	}
	m := b.converged(5, commands...)
	for i, v := range variants {
		b.relative(v.name, m[i+1], m[0], most)
	}
}

// shapes compares other grids of about a million points with 1023².
func shapes(b *bench) {
	b.variants([]string{points(1023, 1023)}, 3, []variant{
		{"1024²", []string{points(1024, 1024)}},
		{"1021 × 1031, primes", []string{points(1021, 1031)}},
		{"1700 × 629", []string{points(1700, 629)}},
		{"cells 100 times as wide", []string{"grid.domain=[[0,100],[0,1]]"}},
		{"cells 100 times as tall", []string{"grid.domain=[[0,1],[0,100]]"}},
		{"101 × 103 × 97", []string{points(101, 103, 97)}},
		{"a line of 1,000,003", []string{points(1_000_003)}},
	})
}

// problems compares materials, sides and shapes with the model problem, at 1023².
func problems(b *bench) {
	b.variants([]string{points(1023, 1023)}, 8, []variant{
		{"k = 1 + x·y", []string{"equation.k=1 + x*y"}},
		{"k jumps from 1000 to 1", []string{"equation.k=if(x < 0.5, 1000, 1)"}},
		{"a round inclusion, 1000 to 1", []string{"equation.k=if((x - 0.4)^2 + (y - 0.5)^2 < 0.05, 1000, 1)"}},
		{"a chequer of 1000 and 1", []string{"equation.k=if((x - 0.3)*(y - 0.6) < 0, 1000, 1)"}},
		{"a flux on three sides", []string{"boundary.all={flux=0}", "boundary.xmin=1"}},
		{"a flux on all sides", []string{"boundary.all={flux=0.25}"}},
		{"transfer on all sides", []string{"boundary.all={transfer=2, ambient=1}"}},
		{"a disc", []string{"grid.inside=(x - 0.5)^2 + (y - 0.5)^2 < 0.24"}},
		{"an L", []string{"grid.inside=x < 0.5 or y < 0.5"}},
		{"a plate with holes", []string{"grid.inside=sin(4*pi*x)^2 * sin(4*pi*y)^2 < 0.7"}},
	})
}

func checking(b *bench) {
	saved := b.dir + "/saved"
	b.converged(1, solve(points(255, 255), "solver.tolerance=", "--out="+saved))
	m := b.race(1, command{"bin/launch", "check", "--json", saved})[0]
	b.atMost("seconds to check 255² at the last bits", m.wall, 60, "")
}
