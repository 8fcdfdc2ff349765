// Command rank is one rank of a job, for those who start the ranks themselves.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/pincer/pincer/cmd/internal/cli"
	"github.com/pincer/pincer/cmd/internal/member"
	"github.com/pincer/pincer/cmd/internal/supervisor"
	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/comm/scheduler"
	"github.com/pincer/pincer/comm/stack"
	"github.com/pincer/pincer/jobs"
)

type rank struct {
	cli.Flags
	scheduler.Place
	wait   time.Duration
	resume bool
	stop   context.Context // ends at the first signal
}

// echo is how long further signals count as the first. mpirun sends a SIGTERM of its
// own a second after Slurm's has reached both it and its ranks.
const echo = 3 * time.Second

func main() { os.Exit(supervisor.Run("rank", work)) }

func work() int {
	r := &rank{stop: stopOnSignal()}
	command := &cobra.Command{
		Use:   "rank --nats URL --job-id ID [--rank R --size N] [flags] JOB.toml",
		Short: "Run one rank of a job. Rank 0 prints and saves the result.",
		Example: `  srun -n 64 rank --nats nats://head:4222 --out result job.toml
  mpirun -n 4 rank --nats nats://head:4222 --job-id run7 job.toml
  rank --nats nats://head:4222 --job-id run7 --rank 1 --size 2 job.toml`,
		Args: cobra.ArbitraryArgs,
		RunE: func(command *cobra.Command, args []string) error { return r.run(command.Context(), args) },
	}
	flags := command.Flags()
	r.DeclareJob(flags)
	r.DeclareRun(flags)
	r.DeclareOut(flags)
	r.DeclareNATS(flags)
	flags.StringVar(&r.JobID, "job-id", "", "any `text` that the job's ranks share and no other job on the server has")
	flags.IntVar(&r.Rank, "rank", scheduler.Unset, "this rank's number, from 0; -1 takes the scheduler's")
	flags.IntVar(&r.Size, "size", scheduler.Unset, "the number of ranks; -1 takes the scheduler's")
	flags.DurationVar(&r.wait, "wait", time.Minute, "how long to wait for the server and for each rank to turn up")
	flags.BoolVar(&r.resume, "resume", false, "go on from the checkpoint in --out, if it has one")
	return cli.Main(command, os.Args[1:])
}

// configure checks the flags, and completes them from the scheduler's variables.
func (r *rank) configure() (stack.Config, error) {
	place, placeErr := r.Complete(os.Getenv)
	if placeErr != nil {
		placeErr = cli.Usage("%v", placeErr)
	}
	server, serverErr := r.NATS()
	onlyNATS, transportErr := r.OnlyNATS()
	var usageErr error
	if server.URL == "" || place.Size > jobs.MaxRanks || r.wait <= 0 || r.resume && r.Out == "" {
		usageErr = cli.Usage("a rank needs --nats, a --size of at most %d, a positive --wait, and --out with --resume",
			jobs.MaxRanks)
	}
	slow, flagErr := r.Apply(place.Size)
	server.JobID, server.Patience = place.JobID, r.wait
	return stack.Config{
		Options:  comm.Options{Rank: place.Rank, Size: place.Size, Patience: r.wait},
		NATS:     server,
		OnlyNATS: onlyNATS,
		Slow:     slow,
		Delay:    r.Delay,
	}, jobs.Join(placeErr, serverErr, transportErr, usageErr, flagErr)
}

func (r *rank) run(ctx context.Context, args []string) error {
	config, err := r.configure()
	job, jobErr := r.Read(args)
	if err = jobs.Join(err, jobErr); err != nil {
		return err
	}
	options := jobs.Options{
		CheckpointEvery: r.CheckpointEvery, FindNeighbours: true, Interrupted: func() bool { return r.stop.Err() != nil },
	}
	if config.Rank == 0 && r.Out != "" {
		open := job.OpenFolder
		if r.resume {
			open = job.ReopenFolder
		}
		folder, err := open(r.Out)
		if err != nil {
			// The job's first use of the store fails, which ends the other ranks with this error too.
			options.Store = func(jobs.Request) ([]byte, error) { return nil, err }
		} else {
			defer folder.Close()
			options.Store = folder.Do
		}
	}
	// A signal ends the wait for the server, but not the connection, which is needed to save.
	connection, hangUp := context.WithCancelCause(ctx)
	defer hangUp(nil)
	keepConnection := context.AfterFunc(r.stop, func() { hangUp(errors.New("this rank was still connecting")) })
	m, err := member.Connect(connection, config, cli.Logger(r.Verbose))
	keepConnection()
	if err != nil {
		return r.report(config, job, nil, err)
	}
	defer m.Link.Close()

	// The others learn even of a panic. After a result, they stay until it has been shown.
	err = errors.New("it has crashed; see its own output")
	defer func() { m.Leave(err) }()
	var result *jobs.Result
	result, err = m.Run(ctx, job, options)
	return r.report(config, job, result, err)
}

// report shows the result on rank 0, and returns the error that sets the exit code.
func (r *rank) report(config stack.Config, job *jobs.Job, result *jobs.Result, err error) error {
	if err != nil && (r.stop.Err() == nil || jobs.ExitCode(err) == jobs.BadInput) {
		return err
	}
	if err != nil {
		const advice = "a signal came, and no result could be gathered (%v); run it again, with --resume if it had --out"
		result = job.Unfinished(config.Size, jobs.Interrupted, fmt.Sprintf(advice, err))
	}
	if config.Rank > 0 {
		return cli.Exit(result.ExitCode())
	}
	return cli.Show(result, r.JSON)
}

// stopOnSignal returns a context that ends at the first signal. A second one ends the process.
func stopOnSignal() context.Context {
	ctx, stop := context.WithCancel(context.Background())
	signals := supervisor.Signals(echo)
	go func() {
		<-signals
		stop()
		<-signals
		os.Exit(jobs.Interrupted.ExitCode())
	}()
	return ctx
}
