package fleet

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"

	"github.com/pincer/pincer/cmd/internal/cli"
	"github.com/pincer/pincer/cmd/internal/member"
	"github.com/pincer/pincer/jobs"
)

// Serve is the rank's end of the protocol.
func Serve(ctx context.Context) error {
	// A terminal or a scheduler signals all processes; the launcher speaks for them.
	signal.Ignore(os.Interrupt, syscall.SIGTERM)
	var orders Orders
	input, output := json.NewDecoder(os.Stdin), json.NewEncoder(os.Stdout)
	if err := input.Decode(&orders); err != nil {
		return fmt.Errorf("a rank got no orders from its launcher: %w", err)
	}
	var interrupted atomic.Bool
	go func() {
		for stop := false; input.Decode(&stop) == nil; {
			interrupted.Store(true)
		}
		os.Exit(jobs.Failed.ExitCode())
	}()
	options := jobs.Options{Out: orders.Out, Started: orders.Started, Interrupted: interrupted.Load, Log: cli.Logger(orders.Verbose)}
	if orders.Rank == 0 && orders.Progress {
		options.Progress = func(p jobs.Progress) { _ = output.Encode(report{Progress: &p}) } // the lifeline notices a lost launcher
	}
	result, err := obey(ctx, orders, options)
	switch {
	case err != nil:
		_ = output.Encode(report{Error: err.Error()})
		return cli.Exit(jobs.ExitCode(err))
	case orders.Rank == 0:
		return output.Encode(report{Result: result})
	}
	return nil
}

func obey(ctx context.Context, orders Orders, options jobs.Options) (*jobs.Result, error) {
	job, err := jobs.Parse(orders.Source)
	if err = jobs.Join(err, cli.UseKernel(orders.Kernel)); err != nil {
		return nil, err
	}
	return member.Run(ctx, orders.Seat, job, options)
}
