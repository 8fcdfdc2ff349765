package main

import (
	"context"
	"crypto/rand"
	"errors"
	"os"
	"runtime"
	"time"

	"github.com/spf13/cobra"

	"github.com/pincer/pincer/cmd/internal/cli"
	"github.com/pincer/pincer/cmd/launch/internal/fleet"
	"github.com/pincer/pincer/cmd/launch/internal/progress"
	"github.com/pincer/pincer/comm/broker"
	"github.com/pincer/pincer/comm/natslink"
	"github.com/pincer/pincer/jobs"
)

func runCommand() *cobra.Command {
	var flags cli.Flags
	var ranks int
	command := &cobra.Command{
		Use:   "launch [flags] JOB.toml",
		Short: "Compute guaranteed bounds on the solution of a boundary value problem.",
		Example: `  launch example dirichlet > job.toml
  launch -n 4 job.toml
  launch --set 'grid.points=[1023,1023]' --set solver.method=multigrid --out result job.toml`,
		Args: cobra.ArbitraryArgs,
		RunE: func(command *cobra.Command, args []string) error { return run(command.Context(), &flags, ranks, args) },
	}
	flags.Declare(command.Flags())
	command.Flags().IntVarP(&ranks, "ranks", "n", 1, "the number of ranks; also -np")
	return command
}

func run(ctx context.Context, flags *cli.Flags, ranks int, args []string) error {
	started, signals := time.Now(), cli.Signals()
	job, err := flags.Load(args)
	if ranks < 1 || ranks > jobs.MaxRanks {
		err = jobs.Join(cli.Usage("-n must be from 1 to %d, not %d", jobs.MaxRanks, ranks), err)
	}
	if err == nil {
		err = job.Check(ranks)
	}
	if err == nil && flags.Out != "" {
		err = job.PrepareFolder(flags.Out)
	}
	if err != nil {
		return err
	}
	line := progress.New(os.Stderr)
	orders := fleet.Orders{
		Source: job.Source, Out: flags.Out, Kernel: flags.Kernel, Verbose: flags.Verbose, Started: started, Progress: line.Visible(),
	}
	orders.Size, orders.NATS = ranks, natslink.Config{URL: flags.NATS, JobID: rand.Text()[:12]}
	result, err := launch(ctx, orders, signals, line.Show)
	line.Clear()
	switch {
	case err == nil:
		return cli.Show(result, flags.JSON)
	case errors.Is(err, fleet.ErrAbandoned):
		return cli.Show(job.Unfinished(ranks, jobs.Interrupted, err.Error()), flags.JSON)
	case flags.JSON && jobs.ExitCode(err) == jobs.Failed.ExitCode():
		_ = cli.Show(job.Unfinished(ranks, jobs.Failed, err.Error()), flags.JSON) // err sets the same code
	}
	return err
}

// launch runs the ranks, on a server of its own unless the orders name one.
func launch(ctx context.Context, orders fleet.Orders, signals <-chan os.Signal, progress func(jobs.Progress)) (*jobs.Result, error) {
	if orders.NATS.URL == "" {
		// Idle threads of the server would spin on the ranks' processors.
		const ranksPerThread = 4
		runtime.GOMAXPROCS(max(min(orders.Size, runtime.NumCPU())/ranksPerThread, 1))
		server, err := broker.Start()
		if err != nil {
			return nil, err
		}
		defer server.Stop()
		orders.NATS = server.Config(orders.NATS.JobID)
	}
	return fleet.Run(ctx, orders, signals, progress)
}

// rankCommand is what launch starts for each rank: itself, so that nothing
// else needs to be built or installed.
func rankCommand() *cobra.Command {
	return &cobra.Command{
		Use: fleet.Subcommand, Hidden: true, DisableFlagParsing: true,
		RunE: func(command *cobra.Command, _ []string) error { return fleet.Serve(command.Context()) },
	}
}
