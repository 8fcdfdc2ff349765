package cli

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"github.com/pincer/pincer/jobs"
)

// Show prints an answer, with a result's warnings on standard error, and returns
// the error that sets the exit code.
func Show(a jobs.Answer, asJSON bool) error {
	if result, ok := a.(*jobs.Result); ok {
		for _, warning := range result.Warnings {
			fmt.Fprintln(os.Stderr, "warning:", warning)
		}
	}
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
	encoder := zapcore.NewConsoleEncoder(zap.NewDevelopmentEncoderConfig())
	return zap.New(zapcore.NewCore(encoder, zapcore.Lock(os.Stderr), level))
}

// Main runs a command and returns its exit code.
func Main(command *cobra.Command, args []string) int {
	for i, arg := range args {
		if count, ok := strings.CutPrefix(arg, "-np"); ok && (count == "" || count[0] == '=') { // as mpirun spells it
			args[i] = "-n" + count
		}
	}
	command.SetArgs(args)
	command.Version = jobs.Version()
	command.SilenceErrors, command.SilenceUsage = true, true
	command.SetFlagErrorFunc(func(_ *cobra.Command, err error) error { return Usage("%v; see --help", err) })
	err := command.Execute()
	if code, quiet := errors.AsType[Exit](err); quiet || err == nil {
		return int(code)
	}
	fmt.Fprintln(os.Stderr, err)
	return jobs.ExitCode(err)
}
