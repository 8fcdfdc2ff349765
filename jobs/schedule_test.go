package jobs

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/comm/simlink"
	"github.com/pincer/pincer/test/oracle"
)

func randomModel(r *rand.Rand, ranks int) simlink.Model {
	pick := func(choices ...float64) float64 { return choices[r.IntN(len(choices))] }
	return simlink.Model{
		Update: 1e-6, Latency: pick(0, 1e-6, 1e-4, 0.03), Overhead: pick(0, 0,
			1e-5), Bandwidth: pick(0, 1e6), Jitter: pick(0, 0.3, 20),
		Loss: pick(0, 0, 0.05, 0.3), Slow: map[int]float64{r.IntN(ranks): pick(1, 3, 100)}, Seed: r.Uint64(),
	}
}

func (c trial) simulate(t *testing.T, model simlink.Model) (s solved) {
	t.Helper()
	if err := simlink.Run(t.Context(), model, c.ranks, func(w *comm.World) error { return c.on(w, &s) }); err != nil {
		t.Fatalf("%v\n%s%s on %d ranks, %+v", err, c.text, c.set, c.ranks, model)
	}
	return s
}

// A stall is early unless it reaches the box that one rank cannot narrow further.
func TestNoScheduleGivesAWrongBoundAnEarlyStopOrAHang(t *testing.T) {
	for problem := range 20 {
		t.Run(fmt.Sprint(problem), func(t *testing.T) {
			t.Parallel()
			r := rand.New(rand.NewPCG(6, uint64(problem)))
			job := oracle.RandomJob(r, oracle.Features{})
			for job.Size() > 50 || len(job.Axes) == 1 && job.Size() > 9 {
				job = oracle.RandomJob(r, oracle.Features{})
			}
			exact, _ := job.Solve(0.5)
			for range cases(100) {
				goal, mode := r.IntN(3), []string{"barrier", "barrier-free", "barrier-free", "barrier-free"}[r.IntN(4)]
				c := trial{text: job.Text, ranks: 2 + r.IntN(5),
					set: fmt.Sprintf("solver.mode=%s; solver.method=%s; %s", mode, relaxMethods[r.IntN(3)],
						[]string{"solver.tolerance=1e-5", "solver.tolerance=1e-30", "solver.start=[5,6]"}[goal])}
				model := randomModel(r, c.ranks)
				s := c.simulate(t, model)
				wrong := s.Status != []Status{Converged, Stalled, NoSolution}[goal]
				if wrong || goal < 2 && (s.misses(exact) >= 0 || float64(s.MaxWidth) >= []float64{1e-5, 1e-13}[goal]) {
					t.Fatalf("%s\n%s%s on %d ranks, %+v", s.Text(), c.text, c.set, c.ranks, model)
				}
			}
		})
	}
}

// A part as large as this goes on without waiting for the vote.
func TestLargeSlabsKeepInStep(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 0))
	for _, end := range []string{"solver.tolerance=0.9999", "solver.start=[0.99999,1]", "solver.max_iterations=9"} {
		c := trial{set: "grid.points=[700,330]; equation.f=40*u; " + end, ranks: 7}
		alone, shared := trial{set: c.set}.run(t), c.simulate(t, randomModel(r, c.ranks))
		if !sameBits(alone, shared) || alone.Iterations != shared.Iterations || alone.Status != shared.Status {
			t.Error(alone.Text(), shared.Text())
		}
	}
}
