// Command rank is one rank of a job, for those who start the ranks themselves.
package main

import (
	"os"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"github.com/pincer/pincer/cmd/internal/cli"
	"github.com/pincer/pincer/cmd/internal/member"
	"github.com/pincer/pincer/jobs"
)

func main() {
	var flags cli.Flags
	seat := member.Seat{Patience: 2 * time.Minute}
	command := &cobra.Command{
		Use:   "rank --nats URL --job-id ID [--rank R --size N] [flags] JOB.toml",
		Short: "Run one rank of a job. Rank 0 prints and saves the result.",
		Example: `  rank --nats nats://localhost:4222 --job-id run7 --rank 1 --size 2 job.toml &
  rank --nats nats://localhost:4222 --job-id run7 --rank 0 --size 2 job.toml`,
		RunE: func(command *cobra.Command, args []string) error { return run(command, &flags, seat, args) },
	}
	flags.Declare(command.Flags())
	command.Flags().StringVar(&seat.NATS.JobID, "job-id", "", "any `text` that the job's ranks share and no other job on the server has")
	command.Flags().IntVar(&seat.Rank, "rank", 0, "this rank's number, from 0")
	command.Flags().IntVar(&seat.Size, "size", 1, "the number of ranks")
	os.Exit(cli.Main(command, os.Args[1:]))
}

func run(command *cobra.Command, flags *cli.Flags, seat member.Seat, args []string) error {
	const longestID = 200
	job, err := flags.Load(args)
	switch seat.NATS.URL = flags.NATS; {
	case err != nil:
		return err
	case seat.NATS.URL == "" || seat.NATS.JobID == "" || len(seat.NATS.JobID) > longestID:
		return cli.Usage("a rank needs --nats and a --job-id of at most %d bytes; launch provides both by itself", longestID)
	case seat.Rank < 0 || seat.Rank >= seat.Size || seat.Size > jobs.MaxRanks:
		return cli.Usage("--size must be from 1 to %d, and --rank from 0 to one less than that", jobs.MaxRanks)
	case seat.Rank == 0 && flags.Out != "":
		if err := job.PrepareFolder(flags.Out); err != nil {
			return err
		}
	}
	var interrupted atomic.Bool
	signals := cli.Signals()
	go func() {
		<-signals
		interrupted.Store(true)
		<-signals
		os.Exit(jobs.Interrupted.ExitCode())
	}()
	options := jobs.Options{Out: flags.Out, Interrupted: interrupted.Load, Log: cli.Logger(flags.Verbose)}
	result, err := member.Run(command.Context(), seat, job, options)
	switch {
	case err != nil:
		return err
	case seat.Rank > 0:
		return cli.Exit(result.Status.ExitCode())
	}
	return cli.Show(result, flags.JSON)
}
