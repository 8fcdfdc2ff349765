package cli

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/pincer/pincer/comm/natslink"
	"github.com/pincer/pincer/jobs"
	"github.com/pincer/pincer/kernels/isa"
)

// Flags are those that more than one command takes. A command declares the groups that it uses.
type Flags struct {
	Set               []string
	Mode, Out, Kernel string
	JSON, Verbose     bool
	CheckpointEvery   time.Duration

	nats      natslink.Paths
	transport string
	slow      []string
	Delay     time.Duration
}

// DeclareJob adds the flags that say what to run and how to show it.
func (f *Flags) DeclareJob(flags *pflag.FlagSet) {
	flags.StringArrayVar(&f.Set, "set", nil, "override a job key, as `KEY=VALUE`; repeatable, and KEY= removes the key")
	flags.StringVar(&f.Kernel, "kernel", "",
		"force the `avx512`, avx2 or portable kernels (default: the best that the processor has)")
	flags.BoolVar(&f.JSON, "json", false, "print the result as JSON")
	flags.BoolVarP(&f.Verbose, "verbose", "v", false, "log what each rank does, on standard error")
	flags.StringArrayVar(&f.slow, "slow", nil, "for experiments: rank R computes F times slower, as `R=F`; repeatable")
	flags.DurationVar(&f.Delay, "delay", 0, "for experiments: each message between ranks takes this much longer, as in 1ms")
}

// DeclareRun adds the flags of a single run.
func (f *Flags) DeclareRun(flags *pflag.FlagSet) {
	flags.StringVar(&f.Mode, "mode", "", "`barrier` or barrier-free; overrides solver.mode")
	flags.DurationVar(&f.CheckpointEvery, "checkpoint-every", 30*time.Second,
		"how often a run that is saved keeps a checkpoint; 0 for only at its end")
}

// DeclareOut adds --out.
func (f *Flags) DeclareOut(flags *pflag.FlagSet) {
	flags.StringVar(&f.Out, "out", "", "save the result and a report in this `folder`")
}

// DeclareNATS adds the flags that name a server, and say what it carries.
func (f *Flags) DeclareNATS(flags *pflag.FlagSet) {
	flags.StringVar(&f.transport, "transport", autoTransport,
		"`auto`: ranks on one host pass data through shared memory; nats: all data go through NATS")
	flags.StringVar(&f.nats.URL, "nats", "",
		"the `URL` of a NATS server, or NATS_URL; secrets go in NATS_TOKEN, or NATS_USER and NATS_PASSWORD")
	flags.StringVar(&f.nats.Creds, "nats-creds", "", "the .creds `file` of a NATS user, or NATS_CREDS")
	flags.StringVar(&f.nats.CA, "nats-ca", "",
		"the PEM `file` of the authority that signed the server's certificate, or NATS_CA")
	flags.StringVar(&f.nats.Cert, "nats-cert", "", "the PEM `file` of a client certificate, or NATS_CERT")
	flags.StringVar(&f.nats.Key, "nats-key", "", "the PEM `file` of its key, or NATS_KEY")
}

// NATS returns the server that the flags and the environment name, if any.
func (f *Flags) NATS() (natslink.Config, error) {
	config, err := f.nats.Config()
	if err != nil {
		err = Usage("%v", err)
	}
	return config, err
}

// The values of --transport.
const (
	autoTransport = "auto"
	natsTransport = "nats"
)

// OnlyNATS reports whether the flags keep all data out of shared memory.
func (f *Flags) OnlyNATS() (bool, error) {
	if f.transport != autoTransport && f.transport != natsTransport {
		return false, Usage("--transport: expected %s or %s, not %q", autoTransport, natsTransport, f.transport)
	}
	return f.transport == natsTransport, nil
}

// Overrides returns the job's keys that the flags set.
func (f *Flags) Overrides() []string {
	if f.Mode == "" {
		return f.Set
	}
	return append(slices.Clone(f.Set), "solver.mode="+f.Mode)
}

// Read reads the job that the arguments name.
func (f *Flags) Read(args []string) (*jobs.Job, error) {
	if len(args) != 1 {
		return nil, Usage("expected one job file, not %d; see --help", len(args))
	}
	return jobs.Read(args[0], f.Overrides())
}

// Apply checks the flags against the number of ranks, sets the kernel, and returns
// how much slower some ranks are to be.
func (f *Flags) Apply(ranks int) (slow map[int]float64, err error) {
	const slowest, latest = 1000, 10 * time.Second
	faults, slow := []error{UseKernel(f.Kernel)}, map[int]float64{}
	for _, pair := range strings.FieldsFunc(strings.Join(f.slow, ","), func(r rune) bool { return r == ',' }) {
		left, right, _ := strings.Cut(pair, "=")
		rank, rankErr := strconv.Atoi(strings.TrimSpace(left))
		factor, factorErr := strconv.ParseFloat(strings.TrimSpace(right), 64)
		slow[rank] = factor
		if rankErr != nil || factorErr != nil || rank < 0 || !(factor >= 1 && factor <= slowest) {
			faults = append(faults, Usage("--slow %s: expected a rank and a factor from 1 to %d, as in 1=4", pair, slowest))
		}
	}
	if last := slices.Max(append(slices.Collect(maps.Keys(slow)), 0)); last >= max(ranks, 1) {
		faults = append(faults, Usage("--slow: there is no rank %d among %d; they count from 0", last, ranks))
	}
	if f.Delay < 0 || f.Delay > latest || f.CheckpointEvery < 0 {
		faults = append(faults, Usage("--delay must be from 0 to %v, and --checkpoint-every at least 0", latest))
	}
	return slow, jobs.Join(faults...)
}

// UseKernel forces the kernels of that name, unless it is empty.
func UseKernel(name string) error {
	if name == "" {
		return nil
	}
	set, err := isa.Named(name)
	if err != nil {
		return &jobs.Fault{Key: "--kernel", Message: fmt.Sprint(err)}
	}
	isa.Use(set)
	return nil
}
