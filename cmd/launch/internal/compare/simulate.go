package compare

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/comm/simlink"
	"github.com/pincer/pincer/jobs"
)

// A Model says what things cost. Where ranks never wait, they and the broker compete
// for the processors, so without barriers a message may have other costs.
type Model struct {
	simlink.Model
	FreeOverhead float64 `json:"barrier_free_overhead_seconds"`
	FreeLatency  float64 `json:"barrier_free_latency_seconds"`
	calibratedOn string  // a transport, or ""
}

// Simulator returns a runner in virtual time. Each repeat has the next seed.
func Simulator(ctx context.Context, costs Model) Runner {
	return func(job *jobs.Job, ranks, repeat int, options jobs.Options) (result *jobs.Result, err error) {
		model := costs.Model
		if job.Listens() {
			model.Overhead, model.Latency = costs.FreeOverhead, costs.FreeLatency
		}
		model.Seed += uint64(repeat)
		options.Neighbours = ranks - 1
		err = simlink.Run(ctx, model, ranks, func(w *comm.World) error {
			own, err := job.With()
			if err != nil {
				return err
			}
			r, err := jobs.Run(ctx, w, own, options)
			if w.Rank() == 0 {
				result = r
			}
			return err
		})
		return result, err
	}
}

// strip is a job of two rows that gains slowly, so that two ranks do little but exchange them.
const strip = `kind = "enclose"
grid = { points = [%d, 2], domain = [[0, 1], [0, 100]] }
equation.f = "u"
boundary.all = 1
solver = { method = "red-black", start = [0, 1], max_seconds = 0.3 }`

// Calibrate measures the costs of a model that are not given, on the runner's transport:
// an update by the
// job itself on one rank, and messages by two ranks with barriers on short and
// long strips. An iteration there sends three, and waits for two in turn.
// Without barriers, a short run of the job on two ranks shows them: what is not
// sweeping is overhead, and a rank sends one message in the time that one travels.
func Calibrate(model *Model, job *jobs.Job, run Runner, given func(flag string) bool) (err error) {
	// each returns the median of three runs, its seconds per iteration, and the part of those spent computing.
	each := func(ranks int, job *jobs.Job, jobErr error) (median *jobs.Result, seconds, computing float64) {
		runs := make([]*jobs.Result, 3)
		for repeat := range runs {
			if err = cmp.Or(err, jobErr); err == nil {
				runs[repeat], err = run(job, ranks, repeat, jobs.Options{})
			}
			if err == nil && runs[repeat].Status == jobs.Interrupted {
				err = ErrInterrupted
			}
		}
		if err != nil {
			return nil, 0, 0
		}
		per := func(r *jobs.Result, seconds float64) float64 { return seconds / float64(max(r.Iterations, 1)) }
		slices.SortFunc(runs, func(a, b *jobs.Result) int {
			return cmp.Compare(per(a, a.SolveSeconds), per(b, b.SolveSeconds))
		})
		median = runs[1]
		return median, per(median, median.SolveSeconds), per(median, median.PerRank[0].ComputeSeconds)
	}
	onStrip := func(ranks, length int) (seconds, computing float64) {
		job, err := jobs.Parse(jobs.Source{Path: "strip", Text: fmt.Sprintf(strip, length)})
		_, seconds, computing = each(ranks, job, err)
		return seconds, computing
	}
	const short, long, bytesPerHaloPoint = 64, 8192, 8
	brief, briefErr := job.With("solver.mode=barrier", "solver.method="+job.Method(), "solver.max_seconds=0.5")
	alone, sweep, _ := each(1, brief, briefErr)
	shortTime, computing := onStrip(2, short)
	shortWork, _ := onStrip(1, short)
	longTime, _ := onStrip(2, long)
	longWork, _ := onStrip(1, long)
	brief, briefErr = job.With("solver.max_seconds=0.5")
	free, _, _ := each(2, brief, briefErr)
	if err != nil {
		return err
	}
	var messages, overhead float64
	for _, rank := range free.PerRank {
		messages, overhead = messages+float64(rank.Messages), overhead+rank.ComputeSeconds-float64(rank.Iterations)*sweep/2
	}
	set := func(flag string, cost *float64, measured float64) {
		if !given(flag) {
			*cost = measured
		}
	}
	set("update", &model.Update, sweep/float64(alone.Unknowns()))
	set("overhead", &model.Overhead, max(computing-shortWork/2, 0)/3)
	set("latency", &model.Latency, (shortTime-computing)/2)
	set("overhead", &model.FreeOverhead, max(overhead, 0)/messages)
	set("latency", &model.FreeLatency, max(2*free.SolveSeconds/messages-model.FreeOverhead-sweep/4, 0))
	set("bandwidth", &model.Bandwidth, 2*bytesPerHaloPoint*(long-short)/max(longTime-(longWork-shortWork)/2-shortTime, 1e-6))
	model.calibratedOn = free.Transport
	return nil
}
