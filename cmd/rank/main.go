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
	"github.com/pincer/pincer/comm/scheduler"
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

func (r *rank) seat() (seat member.Seat, err error) {
	var faults [4]error
	place, err := r.Complete(os.Getenv)
	if err != nil {
		faults[0] = cli.Usage("%v", err)
	}
	if seat.NATS, faults[1] = r.NATS(); seat.NATS.URL == "" || place.Size > jobs.MaxRanks || r.wait <= 0 || r.resume && r.Out == "" {
		faults[2] = cli.Usage("a rank needs --nats, a --size of at most %d, a positive --wait, and --out with --resume", jobs.MaxRanks)
	}
	seat.Slow, faults[3] = r.Apply(place.Size)
	seat.Rank, seat.Size, seat.NATS.JobID, seat.Patience, seat.NATS.Patience, seat.Delay = place.Rank, place.Size, place.JobID, r.wait, r.wait, r.Delay
	return seat, jobs.Join(faults[:]...)
}

func (r *rank) run(ctx context.Context, args []string) error {
	seat, err := r.seat()
	job, jobErr := r.Read(args)
	if err = jobs.Join(err, jobErr); err != nil {
		return err
	}
	options := jobs.Options{
		CheckpointEvery: r.CheckpointEvery, FindNeighbours: true, Interrupted: func() bool { return r.stop.Err() != nil },
	}
	if seat.Rank == 0 && r.Out != "" {
		open := job.OpenFolder
		if r.resume {
			open = job.ReopenFolder
		}
		// Through the store, the other ranks hear of a fault here too.
		folder, err := open(r.Out)
		if options.Store = func(jobs.Request) ([]byte, error) { return nil, err }; err == nil {
			defer folder.Close()
			options.Store = folder.Do
		}
	}
	// A signal ends the wait for the server, but not the connection, which is needed to save.
	connection, hangUp := context.WithCancelCause(ctx)
	defer hangUp(nil)
	keepConnection := context.AfterFunc(r.stop, func() { hangUp(errors.New("this rank was still connecting")) })
	m, err := member.Connect(connection, seat, cli.Logger(r.Verbose))
	keepConnection()
	if err != nil {
		return r.report(seat, job, nil, err)
	}
	defer m.Link.Close()

	// The others learn even of a panic. After a result, they stay until it has been shown.
	err = errors.New("it has crashed; see its own output")
	defer func() { m.Leave(err) }()
	var result *jobs.Result
	result, err = m.Run(ctx, job, options)
	return r.report(seat, job, result, err)
}

// report shows the result on rank 0, and returns the error that sets the exit code.
func (r *rank) report(seat member.Seat, job *jobs.Job, result *jobs.Result, err error) error {
	if err != nil && (r.stop.Err() == nil || jobs.ExitCode(err) == jobs.BadInput) {
		return err
	}
	if err != nil {
		const advice = "a signal came, and no result could be gathered (%v); run it again, with --resume if it had --out"
		result = job.Unfinished(seat.Size, jobs.Interrupted, fmt.Sprintf(advice, err))
	}
	if seat.Rank > 0 {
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
