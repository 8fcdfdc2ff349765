package main

import (
	"bufio"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/isa"
)

// randomSystem writes a job whose matrix has normal entries.
func (b *bench) randomSystem(n int) (job string) {
	header := fmt.Sprintf("%-117s\n", fmt.Sprintf("{'descr': '<f8', 'fortran_order': False, 'shape': (%d, %d), }", n, n))
	file, err := os.OpenFile(b.write("a.npy", "\x93NUMPY\x01\x00\x76\x00"+header), os.O_WRONLY|os.O_APPEND, 0)
	b.err = errors.Join(b.err, err)
	if err != nil {
		return ""
	}
	out := bufio.NewWriterSize(file, 1<<20)
	for row := range randomRows(n) {
		_, _ = out.Write(comm.Bytes(row)) // Flush reports it
	}
	b.err = errors.Join(b.err, out.Flush(), file.Sync(), file.Close())
	return b.write("job.toml", "kind = 'linear'\nsystem.matrix = 'a.npy'\n")
}

func randomRows(n int) func(func([]float64) bool) {
	return func(yield func([]float64) bool) {
		random, row := rand.New(rand.NewPCG(1, 2)), make([]float64, n)
		for range n {
			for j := range row {
				row[j] = random.NormFloat64()
			}
			if !yield(row) {
				return
			}
		}
	}
}

const unproved = "solver.verify=false"

func largeSystems(b *bench) {
	const n, band = 6000, 1_000_000
	path := b.randomSystem(n)
	m := b.converged(1, jobAt(path, unproved))
	b.atMost("peak memory ÷ the matrix's size, n = 6000", m[0].bytes/(8*n*n), 0.6, "the whole process")

	var text strings.Builder
	fmt.Fprintln(&text, "%%MatrixMarket matrix coordinate real general\n", band, band, 3*band-2, "\n1 1 4")
	for i := 2; i <= band; i++ {
		fmt.Fprintf(&text, "%d %d -1.25\n%d %d 4.1\n%d %d 0.7\n", i, i-1, i, i, i-1, i)
	}
	tridiagonal := b.converged(1, jobAt(path, "system.matrix="+b.write("band.mtx", text.String())))[0]
	b.atMost("seconds to prove a tridiagonal system of a million", tridiagonal.wall,
		20, fmt.Sprintf("%.2g s of them after reading it", tridiagonal.SolveSeconds))
}

func denseSystems(b *bench) {
	const n = 2000
	path := b.randomSystem(n)
	commands := []command{jobAt(path, unproved), jobAt(path)}
	// These variables would hold OpenBLAS to a slower kernel.
	if peer := b.compile("dgesv", `cc -O2 -o "$0" test/bench/peers/dgesv.c -lopenblas`,
		"gcc and libopenblas-dev"); peer != "" {
		commands = append(commands, command{
			"env", "-u", "OPENBLAS_CORETYPE", "-u", "OPENBLAS_L2_SIZE",
			"OPENBLAS_NUM_THREADS=1", peer, b.dir + "/a.npy", fmt.Sprint(n),
		})
	}
	m := b.race(7, commands...)
	b.expect(m[1].Exists, "no proof: %s", m[1].Message)
	if b.err != nil {
		return
	}
	agrees := func(name string, x float64) {
		b.expect(math.Abs(x/float64(m[1].Probes[0].Lower)-1) < 1e-8, "%s has the answer %v, outside %v",
			name, x, m[1].Probes[0])
	}
	agrees("Pincer", float64(m[0].Values[0].X))
	gonum, x := gonumLU(b, n)
	agrees("gonum", x)
	b.atLeast("gonum's LU ÷ Pincer, n = 2000", gonum/m[0].SolveSeconds,
		4, fmt.Sprintf("%.3g s and %.3g s", gonum, m[0].SolveSeconds))
	if len(m) > 2 {
		agrees("OpenBLAS", float64(m[2].Values[0].X))
		b.expect(isa.Current() != isa.AVX512 || slices.Contains([]string{"SkylakeX", "Cooperlake", "SapphireRapids"},
			m[2].Kernel), "OpenBLAS runs its %s kernel, not its best", m[2].Kernel)
		b.atLeast("OpenBLAS's dgesv ÷ Pincer, n = 2000", m[2].SolveSeconds/m[0].SolveSeconds,
			0.5, seconds(m[2], m[0])+"; its kernel is "+m[2].Kernel)
	}
	b.atMost("with the proof ÷ without, n = 2000", m[1].SolveSeconds/m[0].SolveSeconds, 10, seconds(m[1], m[0]))
}

// gonumLU returns the best time on one thread, and x[1].
func gonumLU(b *bench, n int) (best, first float64) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	var values []float64
	for row := range randomRows(n) {
		values = append(values, row...)
	}
	best = math.Inf(1)
	for range 3 {
		var lu mat.LU
		var x mat.VecDense
		began := time.Now()
		lu.Factorize(mat.NewDense(n, n, values))
		b.err = errors.Join(b.err, lu.SolveVecTo(&x, false, mat.NewVecDense(n, slices.Repeat([]float64{1}, n))))
		best, first = min(best, time.Since(began).Seconds()), x.AtVec(0)
	}
	return best, first
}
