package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/pincer/pincer/cmd/internal/cli"
	"github.com/pincer/pincer/cmd/launch/internal/compare"
	"github.com/pincer/pincer/cmd/launch/internal/fleet"
	"github.com/pincer/pincer/jobs"
)

// A comparer sets barrier mode against barrier-free mode.
type comparer struct {
	launcher
	compare.Experiment
	list string
}

func (c *comparer) command(
	command *cobra.Command, list string, repeat int, choose func(ctx context.Context) error,
) *cobra.Command {
	c.declare(command.Flags())
	c.DeclareOut(command.Flags())
	command.Flags().StringVarP(&c.list, "ranks", "n", list, "the numbers of ranks, as a `list` such as 1,2,4 or 1..20")
	command.Flags().IntVar(&c.Repeat, "repeat", repeat, "how often to run each; the median counts")
	command.Args, command.ValidArgsFunction = cobra.ArbitraryArgs, jobFiles
	command.RunE = func(command *cobra.Command, args []string) error {
		err := c.read(args)
		if err == nil {
			err = choose(command.Context())
		}
		var comparison *compare.Comparison
		if err == nil {
			comparison, err = c.Do(c.Out)
		}
		if errors.Is(err, fleet.ErrAbandoned) || errors.Is(err, compare.ErrInterrupted) {
			fmt.Fprintln(os.Stderr, compare.ErrInterrupted)
			return cli.Exit(jobs.Interrupted.ExitCode())
		} else if err != nil {
			return err
		}
		return cli.Show(comparison, c.JSON)
	}
	return command
}

func (c *comparer) read(args []string) error {
	const mostRepeats = 1000
	var faults [5]error
	faults[0] = c.prepare()
	if c.Ranks, faults[1] = parseList(c.list); faults[1] == nil {
		c.plan.Slow, faults[2] = c.Apply(slices.Max(c.Ranks))
	}
	if c.Repeat < 1 || c.Repeat > mostRepeats {
		faults[3] = cli.Usage("--repeat must be from 1 to %d", mostRepeats)
	}
	if job, err := c.Read(args); err == nil {
		if err := needModes(job); err != nil {
			return err
		}
	}
	c.Mode = "barrier-free" // whose default method serves both
	job, err := c.Read(args)
	faults[4] = err
	if err := jobs.Join(faults[:]...); err != nil {
		return err
	}
	c.Job = job
	return job.Check(c.plan.Local(1), 1)
}

// needModes refuses a job that cannot run without barriers by any method.
func needModes(job *jobs.Job) error {
	switch {
	case job.Kind() == "minimize":
		return cli.Usage("a minimisation has no modes to compare; " +
			"give a job of the kind enclose, or linear with method = \"fixed-point\"")
	case job.ProvedFor() == jobs.ForEquation:
		return cli.Usage(`prove = "equation" always runs with barriers, so it has no modes to compare; ` +
			`choose prove = "grid", with grid.points`)
	}
	return nil
}

// parseList reads numbers and ranges, and returns them in order, each once.
func parseList(list string) (counts []int, err error) {
	for part := range strings.SplitSeq(list, ",") {
		from, to, isRange := strings.Cut(part, "..")
		if !isRange {
			to = from
		}
		first, firstErr := strconv.Atoi(strings.TrimSpace(from))
		last, lastErr := strconv.Atoi(strings.TrimSpace(to))
		if firstErr != nil || lastErr != nil || first < 1 || first > last || last > jobs.MaxRanks {
			return nil, cli.Usage("-n %s: expected numbers from 1 to %d, as in 1,2,4 or 1..20", list, jobs.MaxRanks)
		}
		for n := first; n <= last; n++ {
			counts = append(counts, n)
		}
	}
	slices.Sort(counts)
	return slices.Compact(counts), nil
}

func (c *comparer) real(ctx context.Context) compare.Runner {
	return func(job *jobs.Job, ranks, _ int, options jobs.Options) (*jobs.Result, error) {
		return c.launch(ctx, job, ranks, options)
	}
}

func compareCommand() *cobra.Command {
	c := new(comparer)
	return c.command(&cobra.Command{
		Use: "compare [flags] JOB.toml", Short: "Set barrier mode against barrier-free mode, on real ranks",
		Example: "  launch compare -n 1,2,4 job.toml\n  launch compare -n 2 --delay 1ms --slow 1=4 --out modes job.toml",
	}, "1,2", 3, func(ctx context.Context) error {
		c.Run, c.Cores = c.real(ctx), c.plan.Slots()
		return nil
	})
}

func simulateCommand() *cobra.Command {
	c := new(comparer)
	var model compare.Model
	var update, latency, overhead time.Duration
	var calibrate bool
	command := &cobra.Command{
		Use: "simulate [flags] JOB.toml", Short: "Set the two modes against each other in virtual time, on any number of ranks",
		Example: "  launch simulate -n 1..20 job.toml\n" +
			"  launch simulate -n 8,64 --calibrate --jitter 0.2 --loss 0.01 --seed 7 job.toml",
	}
	flags := command.Flags()
	flags.DurationVar(&update, "update", time.Microsecond, "the time to update one point")
	flags.DurationVar(&latency, "latency", 0, "the time that a message travels")
	flags.DurationVar(&overhead, "overhead", 0, "the time that a rank spends on sending one")
	flags.Float64Var(&model.Bandwidth, "bandwidth", 0,
		"the bytes a second that each rank can send, as in 1.25e9; 0 for no limit")
	flags.Float64Var(&model.Jitter, "jitter", 0, "work and messages take from 1 to 1 + this times as long, at random")
	flags.Float64Var(&model.Loss, "loss", 0, "the share of messages that are lost, as in 0.1")
	flags.Uint64Var(&model.Seed, "seed", 1, "of the random choices; each repeat takes the next")
	flags.BoolVar(&calibrate, "calibrate", false, "measure the costs that are not given, on real ranks")
	return c.command(command, "1..8", 1, func(ctx context.Context) (err error) {
		validTimes := update > 0 && min(latency, overhead) >= 0 && max(update, latency, overhead) <= 10*time.Second
		validNoise := model.Jitter >= 0 && model.Jitter <= 100 && model.Loss >= 0 && model.Loss <= 0.5
		validBandwidth := model.Bandwidth == 0 || model.Bandwidth >= 1e3 && model.Bandwidth < 1e18
		if !validTimes || !validNoise || !validBandwidth {
			return cli.Usage("expected times up to 10s, an --update above 0, --jitter from 0 to 100, --loss from 0 to 0.5, " +
				"and --bandwidth 0 or from 1e3")
		}
		model.Update, model.Slow = update.Seconds(), c.plan.Slow
		model.Latency, model.Overhead = latency.Seconds(), overhead.Seconds()
		model.FreeLatency, model.FreeOverhead = model.Latency, model.Overhead
		if calibrate {
			c.plan.Slow, c.plan.Delay = nil, 0
			err = compare.Calibrate(&model, c.Job, c.real(ctx), flags.Changed)
		}
		model.Latency, model.FreeLatency = model.Latency+c.Delay.Seconds(), model.FreeLatency+c.Delay.Seconds()
		ctx, interrupt := context.WithCancelCause(ctx)
		go func() {
			<-c.plan.Signals
			interrupt(compare.ErrInterrupted)
		}()
		c.Model, c.Run = &model, compare.Simulator(ctx, model)
		return err
	})
}
