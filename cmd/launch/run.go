package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/pincer/pincer/cmd/internal/cli"
	"github.com/pincer/pincer/cmd/launch/internal/fleet"
	"github.com/pincer/pincer/jobs"
)

// A runner runs one job to its end.
type runner struct {
	launcher
	ranks int
}

func (r *runner) command(command *cobra.Command, open func(args []string) (*jobs.Job, *jobs.Folder, error)) *cobra.Command {
	r.declare(command.Flags())
	r.DeclareRun(command.Flags())
	command.Flags().IntVarP(&r.ranks, "ranks", "n", 0, "the number of ranks; also -np (default: 1, or a host file's slots)")
	command.Args = cobra.ArbitraryArgs
	command.RunE = func(command *cobra.Command, args []string) error {
		err := r.prepare()
		if !command.Flags().Changed("ranks") {
			r.ranks = 1
			if r.plan.Hosts != nil {
				r.ranks = r.plan.Slots()
			}
		}
		if r.ranks < 1 || r.ranks > jobs.MaxRanks {
			err = jobs.Join(cli.Usage("-n must be from 1 to %d, not %d", jobs.MaxRanks, r.ranks), err)
		}
		job, folder, jobErr := open(args)
		if folder != nil {
			defer folder.Close()
		}
		slow, flagErr := r.Apply(r.ranks)
		r.plan.Slow = slow
		if err = jobs.Join(err, flagErr, jobErr); err != nil {
			return err
		}
		return r.run(command.Context(), job, folder)
	}
	return command
}

func runCommand() *cobra.Command {
	r := new(runner)
	command := r.command(&cobra.Command{
		Use: "launch [flags] JOB.toml",
		Short: "Compute guaranteed bounds on a boundary value problem or a linear system, or minimise a function, " +
			"on many ranks.",
		Example: `  launch example dirichlet > job.toml
  launch -n 4 job.toml
  launch --set 'grid.points=[1023,1023]' --set solver.method=multigrid --out result job.toml
  launch --hostfile hosts --mode barrier-free job.toml`,
		ValidArgsFunction: jobFiles,
	}, func(args []string) (*jobs.Job, *jobs.Folder, error) {
		job, err := r.Read(args)
		return job, nil, err
	})
	r.DeclareOut(command.Flags())
	return command
}

func resumeCommand() *cobra.Command {
	r := new(runner)
	return r.command(&cobra.Command{
		Use: "resume [flags] DIR", Short: "Go on from a saved run, with any number of ranks and either mode",
		Example:           "  launch --out run job.toml   # and Ctrl-C\n  launch resume -n 8 --mode barrier-free run",
		ValidArgsFunction: folders,
	}, func(args []string) (*jobs.Job, *jobs.Folder, error) {
		if len(args) != 1 {
			return nil, nil, cli.Usage("resume takes the one folder that --out named; see --help")
		}
		return jobs.Resume(args[0], r.Overrides())
	})
}

func (r *runner) run(ctx context.Context, job *jobs.Job, folder *jobs.Folder) error {
	err := job.Check(r.plan.Local(r.ranks), r.ranks)
	if err == nil && r.Out != "" {
		if folder, err = job.OpenFolder(r.Out); err == nil {
			defer folder.Close()
		}
	}
	var result *jobs.Result
	var options jobs.Options
	if folder != nil {
		options.Store = folder.Do
	}
	if err == nil {
		result, err = r.launch(ctx, job, r.ranks, options)
	}
	switch {
	case err == nil:
		return cli.Show(result, r.JSON)
	case errors.Is(err, fleet.ErrAbandoned):
		return cli.Show(job.Unfinished(r.ranks, jobs.Interrupted, err.Error()), r.JSON)
	case r.JSON && jobs.ExitCode(err) != jobs.BadInput:
		_ = cli.Show(job.Unfinished(r.ranks, jobs.Failed, err.Error()), true) // err sets the same code
	}
	return err
}
