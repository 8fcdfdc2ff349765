package main

import (
	"context"
	"crypto/rand"
	"os"
	"time"

	"github.com/google/shlex"
	"github.com/spf13/pflag"

	"github.com/pincer/pincer/cmd/internal/cli"
	"github.com/pincer/pincer/cmd/internal/supervisor"
	"github.com/pincer/pincer/cmd/launch/internal/fleet"
	"github.com/pincer/pincer/cmd/launch/internal/hostfile"
	"github.com/pincer/pincer/cmd/launch/internal/progress"
	"github.com/pincer/pincer/cmd/launch/internal/wire"
	"github.com/pincer/pincer/comm/natslink"
	"github.com/pincer/pincer/jobs"
)

// A launcher runs jobs on real ranks, as its flags say.
type launcher struct {
	cli.Flags
	hostfile, ssh string
	silence       time.Duration
	plan          fleet.Plan
}

func (l *launcher) declare(flags *pflag.FlagSet) {
	l.DeclareJob(flags)
	l.DeclareNATS(flags)
	flags.StringVar(&l.hostfile, "hostfile", "", "start the ranks on the hosts in this `file`, over ssh")
	flags.StringVar(&l.ssh, "ssh", "", "the `command` that reaches a host, as in 'ssh -F file'")
	flags.StringVar(&l.plan.Advertise, "advertise", "",
		"the `address` at which the hosts reach this machine (default: the one that ssh comes from)")
	flags.DurationVar(&l.silence, "silence", 20*time.Second, "how long a rank or a host may be silent before it is replaced")
}

// prepare reads what the flags name.
func (l *launcher) prepare() error {
	const echo = 200 * time.Millisecond // too short for two presses of Ctrl-C
	p := &l.plan
	p.Started, p.Signals = time.Now(), supervisor.Signals(echo)
	p.Kernel, p.Verbose, p.Delay = l.Kernel, l.Verbose, l.Delay
	p.CheckpointEvery, p.Pulse = l.CheckpointEvery, wire.Pulse(l.silence)
	var faults [5]error
	p.NATS, faults[0] = l.NATS()
	p.OnlyNATS, faults[4] = l.OnlyNATS()
	if l.hostfile != "" {
		p.Hosts, faults[1] = hostfile.Read(l.hostfile)
	}
	if words, err := shlex.Split(l.ssh); err != nil || l.ssh != "" && len(words) == 0 {
		faults[2] = cli.Usage("--ssh: expected a command, with its quotes closed")
	} else if len(words) > 0 {
		p.SSH = words
	}
	const leastSilence = 100 * time.Millisecond
	if l.silence < leastSilence {
		faults[3] = cli.Usage("--silence must be at least %v", leastSilence)
	}
	return jobs.Join(faults[:]...)
}

// checkServer reports a wrong address or secret at once; the ranks would wait for the server.
func (l *launcher) checkServer(ctx context.Context) error {
	if l.plan.NATS.URL == "" || l.plan.Hosts != nil {
		return nil
	}
	config := l.plan.NATS
	config.JobID = rand.Text()
	link, err := natslink.Connect(ctx, config, 0, 1)
	if err == nil {
		link.Close()
	}
	return err
}

// launch runs a job once. Of the options it takes Store, Bare and Trace.
func (l *launcher) launch(ctx context.Context, job *jobs.Job, ranks int, options jobs.Options) (*jobs.Result, error) {
	if err := l.checkServer(ctx); err != nil {
		return nil, err
	}
	plan, line := l.plan, progress.New(os.Stderr)
	plan.Source, plan.Files, plan.Size, plan.NATS.JobID = job.Source, job.Files(), ranks, rand.Text()[:12]
	plan.Store, plan.Bare, plan.Trace = options.Store, options.Bare, options.Trace
	if line.Visible() {
		plan.Show = line.Show
	}
	defer line.Clear()
	return fleet.Run(ctx, plan)
}
