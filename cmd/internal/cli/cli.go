// Package cli is what the commands launch and rank have in common: their flags,
// their logs and how they end.
package cli

import (
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"github.com/pincer/pincer/jobs"
	"github.com/pincer/pincer/kernels/isa"
)

// Flags are those that both commands take.
type Flags struct {
	Set                     []string
	Mode, Out, NATS, Kernel string
	JSON, Verbose           bool
}

// Declare adds the flags to a command's.
func (f *Flags) Declare(flags *pflag.FlagSet) {
	flags.StringArrayVar(&f.Set, "set", nil, "override a job key, as `KEY=VALUE`; repeatable, and KEY= removes the key")
	flags.StringVar(&f.Mode, "mode", "", "`barrier` or barrier-free; overrides solver.mode")
	flags.StringVar(&f.Out, "out", "", "save the result, the job and the bounds in this `folder`")
	flags.StringVar(&f.NATS, "nats", "", "the `URL` of a NATS server; also taken from NATS_URL")
	flags.StringVar(&f.Kernel, "kernel", "", "force the `avx512`, avx2 or portable kernels (default: the best that the processor has)")
	flags.BoolVar(&f.JSON, "json", false, "print the result as JSON")
	flags.BoolVarP(&f.Verbose, "verbose", "v", false, "log what each rank does, on standard error")
}

// Load applies the flags, and reads the job that the arguments name.
func (f *Flags) Load(args []string) (*jobs.Job, error) {
	if len(args) != 1 {
		return nil, Usage("expected one job file, not %d; see --help", len(args))
	}
	if f.NATS == "" {
		f.NATS = os.Getenv("NATS_URL")
	}
	overrides := f.Set
	if f.Mode != "" {
		overrides = append(overrides, "solver.mode="+f.Mode)
	}
	job, err := jobs.Read(args[0], overrides)
	return job, jobs.Join(UseKernel(f.Kernel), err)
}

// UseKernel forces the kernels of that name, unless it is empty.
func UseKernel(name string) error {
	if name == "" {
		return nil
	}
	set, err := isa.Named(name)
	if err != nil {
		return Usage("--kernel: %v", err)
	}
	isa.Use(set)
	return nil
}

// Show prints an answer, and returns the error that sets the exit code.
func Show(a jobs.Answer, asJSON bool) error {
	text := []byte(a.Text())
	if asJSON {
		text = jobs.JSON(a)
	}
	if _, err := os.Stdout.Write(text); err != nil {
		return err
	}
	return Exit(a.ExitCode())
}

// Usage returns an error in how a command was called.
func Usage(format string, args ...any) error {
	return &jobs.Fault{Message: fmt.Sprintf(format, args...)}
}

// An Exit ends a command with that code, and without a message.
type Exit int

func (e Exit) Error() string { return fmt.Sprint("exit code ", int(e)) }

// Logger returns a log on standard error. Unless verbose, it shows only trouble.
func Logger(verbose bool) *zap.Logger {
	level := zap.WarnLevel
	if verbose {
		level = zap.DebugLevel
	}
	return zap.New(zapcore.NewCore(zapcore.NewConsoleEncoder(zap.NewDevelopmentEncoderConfig()), zapcore.Lock(os.Stderr), level))
}

// Signals returns the requests to stop: Ctrl-C, or a scheduler's SIGTERM.
func Signals() <-chan os.Signal {
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	return signals
}

// Main runs a command and returns its exit code.
func Main(command *cobra.Command, args []string) int {
	for i, arg := range args {
		if count, ok := strings.CutPrefix(arg, "-np"); ok && (count == "" || count[0] == '=') { // as mpirun spells it
			args[i] = "-n" + count
		}
	}
	command.SetArgs(args)
	command.SilenceErrors, command.SilenceUsage = true, true
	command.SetFlagErrorFunc(func(_ *cobra.Command, err error) error { return Usage("%v; see --help", err) })
	err := command.Execute()
	if code, quiet := errors.AsType[Exit](err); quiet || err == nil {
		return int(code)
	}
	fmt.Fprintln(os.Stderr, err)
	return jobs.ExitCode(err)
}
