package main

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/comm/simlink"
	"github.com/pincer/pincer/jobs"
)

// A simulation is what `launch simulate` prints.
type simulation struct {
	Model simlink.Model
	Runs  [2]struct {
		Seconds    float64
		Iterations int `json:"iterations_max"`
	}
}

// thousand sets the estimates of docs/cluster.md beside the simulator, with the costs that NATS has here.
// It needs 10 GB of memory.
func thousand(b *bench) {
	simulate := func(settings ...string) simulation {
		return decode[simulation](b, slices.Insert(job("dirichlet", settings...), 1, "simulate"))
	}
	var costs simlink.Model
	for _, transport := range []string{"auto", "nats"} {
		costs = simulate(points(256, 256), "solver.tolerance=0.99", "-n=2", "--calibrate", "--transport="+transport).Model
		b.row("--transport %s\t%.2g µs to send\t%.2g µs of latency\t%.2g GB/s",
			transport, 1e6*costs.Overhead, 1e6*costs.Latency, costs.Bandwidth/1e9)
	}
	for _, ranks := range []int{256, 1000} {
		const n, rows, iterations = 2047, 4, 20
		s := simulate(points(n, rows*ranks), fmt.Sprint("solver.max_iterations=", iterations), fmt.Sprint("-n=", ranks),
			fmt.Sprintf("--update=%.0fns", 1e9*costs.Update), fmt.Sprintf("--overhead=%.0fns", 1e9*costs.Overhead),
			fmt.Sprintf("--latency=%.0fns", 1e9*costs.Latency), fmt.Sprint("--bandwidth=", costs.Bandwidth))
		b.estimate(fmt.Sprintf("an iteration of red-black, %d ranks", ranks),
			redBlackEstimate(s.Model, ranks, n, rows), s.Runs[0].Seconds/iterations)
	}
	for _, c := range []struct{ ranks, n int }{{256, 2047}, {256, 4095}, {384, 4095}} {
		if b.err != nil {
			return
		}
		var r *jobs.Result
		r, b.err = simulateMultigrid(costs, c.ranks, c.n)
		if b.err == nil {
			inner := r.PerRank[c.ranks/2]
			b.row("multigrid, %d², %d ranks\t%d cycles\t\t"+
				"an inner rank sends %d messages and %d·N bytes, and rank 0 %d and %.2g MB",
				c.n, c.ranks, r.Iterations, inner.Messages, inner.Bytes/int64(c.n),
				r.PerRank[0].Messages, float64(r.PerRank[0].Bytes)/1e6)
			b.estimate("  its messages", multigridEstimate(costs, c.ranks, c.n), r.SolveSeconds)
		}
	}
	b.row("estimate for multigrid's messages, 32767², 1000 ranks\t%.2g s", multigridEstimate(costs, 1000, 32767))
}

func (b *bench) estimate(what string, estimated, simulated float64) {
	b.atMost(what+": the estimate's error", math.Abs(estimated/simulated-1), 0.3,
		fmt.Sprintf("%.3g s estimated and %.3g s simulated", estimated, simulated))
}

// collectiveSeconds is the way up a tree with two roots and four children to a rank, across, and down.
func collectiveSeconds(m simlink.Model, ranks int) float64 {
	const children = 4
	depth := 0.0
	for reached := 2; reached < ranks; reached = 2 + children*reached {
		depth++
	}
	return (2*depth+1)*m.Latency + ((1+children)*depth+1)*m.Overhead
}

func redBlackEstimate(m simlink.Model, ranks, n, rows int) float64 {
	const bytesPerPoint = 32
	return float64(n*rows)*m.Update + float64(bytesPerPoint*n)/m.Bandwidth + 2*m.Latency + collectiveSeconds(m, ranks)
}

// multigridEstimate is for three cycles. In each, rank 0 sends every rank its part of the gathered grid.
func multigridEstimate(m simlink.Model, ranks, n int) float64 {
	const bytesPerPoint, cycles, coarseBytes, collectives = 520, 3, 9000, 12
	handingOut := float64(cycles*ranks) * max(coarseBytes/m.Bandwidth, m.Overhead)
	return float64(bytesPerPoint*n)/m.Bandwidth + handingOut + collectives*collectiveSeconds(m, ranks)
}

// simulateMultigrid runs the model problem in virtual time, in which only messages cost
// any. `launch simulate` does not, since multigrid has no two modes to compare.
func simulateMultigrid(costs simlink.Model, ranks, n int) (result *jobs.Result, err error) {
	err = simlink.Run(context.Background(), costs, ranks, func(w *comm.World) error {
		job, err := jobs.Read("jobs/examples/large.toml", []string{points(n, n), "solver.tolerance=1e-7"})
		if err != nil {
			return err
		}
		r, err := jobs.Run(context.Background(), w, job, jobs.Options{})
		if w.Rank() == 0 {
			result = r
		}
		return err
	})
	return result, err
}
