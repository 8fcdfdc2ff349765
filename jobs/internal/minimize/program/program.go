package program

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/pincer/pincer/jobs/child"
)

// A Program prints numbers for a point. One goroutine at a time may use it, but any may call Err and Warning.
type Program struct {
	Command []string
	Dir     string
	Timeout time.Duration // for one point; 0 for none
	// Persistent keeps it running, and feeds it a line for each point. Otherwise it
	// is run for each, with the path of a file that holds that line.
	Persistent bool
	// Values is how many numbers it must print. It may print up to MostValues, with
	// the constraints that the job has formulas for.
	Values, MostValues int

	janitor *janitor
	running *process
	warning atomic.Pointer[string]
	fault   atomic.Pointer[error]
}

type process struct {
	*exec.Cmd
	input  io.WriteCloser
	lines  chan string
	stderr child.Tail
}

// SignalLag is how much sooner than its rank a program may get a scheduler's signal.
const SignalLag = time.Second

// Evaluate returns what the program prints for a point, or why it is bad.
//
// A scheduler signals all processes of a job, in any order. So a program that SIGTERM
// or SIGINT has ended says nothing about its point. If the run goes on, it is run again.
func (p *Program) Evaluate(ctx context.Context, x []float64) ([]float64, error) {
	var line []byte
	for _, value := range x {
		line = append(strconv.AppendFloat(line, value, 'g', -1, 64), ' ')
	}
	line[len(line)-1] = '\n'
	numbers, err := p.attempt(ctx, line)
	if !terminated(err) {
		return numbers, err
	}
	select {
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	case <-time.After(SignalLag):
	}
	numbers, err = p.attempt(ctx, line)
	if terminated(err) {
		err = fmt.Errorf("twice %w", err)
	}
	return numbers, err
}

// terminated reports whether SIGTERM or SIGINT has ended a program, or the command that its shell ran.
func terminated(err error) bool {
	const bySignal = 128 // plus its number, is the exit code of such a shell
	exit, ok := errors.AsType[*exec.ExitError](err)
	if !ok {
		return false
	}
	signal := syscall.Signal(exit.ExitCode() - bySignal)
	if status, ok := exit.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		signal = status.Signal()
	}
	return signal == syscall.SIGTERM || signal == syscall.SIGINT
}

// CutShort reports whether a failure in a log is that of a program that was terminated
// and not run again. Only earlier versions have logged such failures.
func CutShort(failure string) bool {
	how, _, _ := strings.Cut(failure, ", and said: ")
	how, ended := strings.CutPrefix(how, "ended with ")
	bySignal := []string{"signal: terminated", "signal: interrupt", "exit status 143", "exit status 130"}
	return ended && slices.Contains(bySignal, how)
}

func (p *Program) attempt(ctx context.Context, line []byte) (_ []float64, err error) {
	if p.janitor == nil {
		if p.janitor, err = newJanitor(!p.Persistent); err != nil {
			return nil, err
		}
	}
	if p.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, p.Timeout, fmt.Errorf("took more than the timeout of %v", p.Timeout))
		defer cancel()
	}
	if p.Persistent {
		return p.ask(ctx, line)
	}
	return p.once(ctx, line)
}

func (p *Program) once(ctx context.Context, line []byte) ([]float64, error) {
	file, err := os.CreateTemp(p.janitor.dir, "pincer-point-*.txt")
	if err != nil {
		return nil, err
	}
	defer os.Remove(file.Name()) //nolint:errcheck // the program may have removed it
	_, err = file.Write(line)
	if err = errors.Join(err, file.Close()); err != nil {
		return nil, err
	}
	r := p.prepare(file.Name())
	printed := &output{child.Tail{Bytes: mostOutput}}
	r.Stdout = printed
	if err := p.start(r); err != nil {
		return nil, err
	}
	defer context.AfterFunc(ctx, func() { child.KillAll(r.Cmd) })()
	if err := p.wait(r); err != nil && !errors.Is(err, exec.ErrWaitDelay) {
		return nil, r.failure(ctx, err, printed.String())
	}
	numbers, err := p.values(printed.String())
	if err != nil {
		return nil, r.failure(ctx, err, "")
	}
	return numbers, nil
}

func (p *Program) prepare(args ...string) *process {
	r := &process{Cmd: exec.Command(p.Command[0], slices.Concat(p.Command[1:], args)...)}
	const outputGrace = 100 * time.Millisecond // after its end, for children that keep its output open
	r.Dir, r.Stderr, r.WaitDelay = p.Dir, &r.stderr, outputGrace
	r.Env = slices.DeleteFunc(r.Environ(), func(variable string) bool { return strings.HasPrefix(variable, "NATS_") })
	return r
}

func (p *Program) start(r *process) error {
	p.janitor.starting(r.Cmd)
	if err := child.Start(r.Cmd, true); err != nil {
		p.janitor.ended()
		return fmt.Errorf("cannot be started: %w", err)
	}
	p.janitor.started(r.Cmd)
	return nil
}

// wait also kills what a program that has failed leaves running.
func (p *Program) wait(r *process) error {
	defer p.janitor.ended()
	err := r.Wait()
	if _, failed := errors.AsType[*exec.ExitError](err); failed {
		child.KillOrphans(r.Cmd)
	}
	return err
}

// failure adds the program's last output to an error.
func (r *process) failure(ctx context.Context, err error, output string) error {
	if ctx.Err() != nil {
		err = context.Cause(ctx)
	} else if _, exited := errors.AsType[*exec.ExitError](err); exited {
		err = fmt.Errorf("ended with %w", err)
	}
	const mostQuoted = 1000 // bytes
	if last := cmp.Or(r.stderr.String(), output); last != "" {
		return fmt.Errorf("%w, and said: %s", err, strings.ToValidUTF8(last[max(len(last)-mostQuoted, 0):], ""))
	}
	return err
}

// Close ends a persistent program, and returns how it ended. It removes the folder of the point files.
func (p *Program) Close() error {
	err := p.stop()
	if p.janitor != nil {
		p.janitor.close()
		p.janitor = nil
	}
	return err
}
