package jobs

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/test/oracle"
)

var everything = oracle.Features{Materials: true, Fluxes: true, Shapes: true, Fields: true, Ranges: true}

// solutions returns the oracle's for both ends of the job's range, and for a rate
// that jumps between them from point to point.
func solutions(job *oracle.Job) (all [][]*big.Float, unknowns []int) {
	for choice := range 3 {
		job.Rate = func(p oracle.Place) *big.Float { return job.Rates[[]int{0, 1, p.Index[0] % 2}[choice]] }
		u, at := job.Solve(0.5)
		if u == nil {
			return nil, nil
		}
		all, unknowns = append(all, u), at
		if job.Rates[0].Cmp(job.Rates[1]) == 0 {
			break
		}
	}
	return all, unknowns
}

func checkSummary(t *testing.T, s solved, u []*big.Float, unknowns []int) {
	t.Helper()
	least, greatest, sum := u[unknowns[0]], u[unknowns[0]], oracle.Of(0)
	for _, at := range unknowns {
		sum = oracle.Add(sum, u[at])
		if u[at].Cmp(least) < 0 {
			least = u[at]
		}
		if u[at].Cmp(greatest) > 0 {
			greatest = u[at]
		}
	}
	for bounds, x := range map[*Bounds]*big.Float{s.Minimum: least, s.Maximum: greatest,
		s.Mean: oracle.Div(sum, oracle.Of(float64(len(unknowns))))} {
		if !(solved{lower: []float64{float64(bounds.Lower)},
			upper: []float64{float64(bounds.Upper)}}.misses([]*big.Float{x}) < 0) {
			t.Errorf("the summary %v does not hold %.20g", bounds, x)
		}
	}
}

func randomRelaxation(r *rand.Rand) string {
	pick := func(choices ...string) string { return choices[r.IntN(len(choices))] }
	return fmt.Sprintf("solver.method=%s; solver.operator=%s; solver.jacobian=%s; "+
		"solver.mode=%s; solver.start=%s; solver.max_iterations=400",
		pick(relaxMethods...), pick(operators...), pick("derivative", "slope"), pick("barrier",
			"barrier-free"), pick("", "[-3, 9]", "multigrid"))
}

func TestRandomProblemsHoldTheOraclesSolution(t *testing.T) {
	for seed := range cases(120) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			r := rand.New(rand.NewPCG(4, uint64(seed)))
			with := everything
			if seed%4 == 0 { // plain problems have kernels of their own
				with = oracle.Features{Ranges: true}
			}
			job := oracle.RandomJob(r, with)
			exact, unknowns := solutions(job)
			for exact == nil { // a shape may leave no unknowns
				job = oracle.RandomJob(r, with)
				exact, unknowns = solutions(job)
			}
			c := trial{text: job.Text, dir: t.TempDir(), ranks: 1 + r.IntN(4)}
			write(t, c.dir, "data.csv", job.Field)
			tight := c.proved(t)
			if size := max(1, tight.Maximum.Upper); !tight.Ranged && tight.MaxWidth > 1e-13*size {
				t.Errorf("multigrid leaves the width %g\n%s", tight.MaxWidth, c.text)
			}
			c.set = randomRelaxation(r)
			relaxed := c.run(t)
			if !relaxed.Exists {
				t.Fatalf("%s\n%s%s", relaxed.Text(), c.text, c.set)
			}
			for _, s := range []solved{tight, relaxed} {
				for _, u := range exact {
					if at := s.misses(u); at >= 0 {
						t.Fatalf("%s: [%v, %v] does not hold %.25g at %v\n%s%s", s.Method,
							s.lower[at], s.upper[at], u[at], job.Index(at), c.text, c.set)
					}
					checkSummary(t, s, u, unknowns)
				}
			}
			for at := range tight.lower {
				if tight.lower[at] > relaxed.upper[at] || tight.upper[at] < relaxed.lower[at] {
					t.Fatalf("the two methods' bounds do not overlap at %v", job.Index(at))
				}
			}
		})
	}
}
