package fleet

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strconv"
	"time"

	"go.uber.org/zap"

	"github.com/pincer/pincer/cmd/internal/cli"
	"github.com/pincer/pincer/jobs"
)

// ErrAbandoned says that an interrupted run was ended without its bounds.
var ErrAbandoned = errors.New("stopped by a signal before any bounds were gathered; run it again to finish")

// An event is a report of a rank, or its end.
type event struct {
	report
	rank  int
	ended bool
	err   error // of a rank that has ended
}

type fleet struct {
	lifelines []io.Writer
	events    chan event
	log       *zap.Logger
}

// Run starts orders.Size ranks, and returns when none is left. The first signal
// asks them to stop with the bounds so far, and a second one ends them at once.
func Run(ctx context.Context, orders Orders, signals <-chan os.Signal, progress func(jobs.Progress)) (*jobs.Result, error) {
	// On Linux a rank is killed when the thread that started it ends.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	ctx, kill := context.WithCancel(ctx)
	defer kill()
	f := &fleet{events: make(chan event), log: cli.Logger(orders.Verbose).With(zap.String("job", orders.NATS.JobID))}
	var failures []error
	for orders.Rank = 0; orders.Rank < orders.Size && failures == nil; orders.Rank++ {
		if err := f.start(ctx, orders); err != nil {
			failures = append(failures, fmt.Errorf("cannot start rank %d: %w", orders.Rank, err))
			kill()
		}
	}
	var result *jobs.Result
	var interrupted time.Time
	for running := len(f.lifelines); running > 0; {
		select {
		case <-signals:
			// One Ctrl-C may come twice: from the terminal, and from a parent that passes it on.
			const echo = 200 * time.Millisecond
			if interrupted.IsZero() {
				interrupted = time.Now()
				f.interrupt()
			} else if time.Since(interrupted) > echo {
				kill()
			}
		case e := <-f.events:
			switch {
			case e.Progress != nil:
				progress(*e.Progress)
			case e.Result != nil:
				result = e.Result
			case e.ended:
				if running--; e.err != nil && (ctx.Err() == nil || e.Error != "") {
					failures = append(failures, e.failure())
					kill()
				}
			}
		}
	}
	switch {
	case result != nil:
		return result, nil
	case !interrupted.IsZero() && !slices.ContainsFunc(failures, isReported):
		return nil, ErrAbandoned
	}
	return nil, jobs.Join(distinct(failures)...)
}

// A reported failure is one that a rank explained before it ended.
type reported struct{ error }

func (r reported) Unwrap() error { return r.error }

func isReported(err error) bool {
	_, ok := errors.AsType[reported](err)
	return ok
}

func (e event) failure() error {
	exit, _ := errors.AsType[*exec.ExitError](e.err)
	switch {
	case e.Error == "":
		return fmt.Errorf("rank %d died (%w); if the system killed it, it may have run out of memory", e.rank, e.err)
	case exit != nil && exit.ExitCode() == 2:
		return reported{&jobs.Fault{Message: e.Error}}
	default:
		return reported{errors.New(e.Error)}
	}
}

// distinct keeps one of the errors that several ranks report alike.
func distinct(errs []error) (kept []error) {
	for _, err := range errs {
		if !slices.ContainsFunc(kept, func(other error) bool { return other.Error() == err.Error() }) {
			kept = append(kept, err)
		}
	}
	return kept
}

func (f *fleet) start(ctx context.Context, orders Orders) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	// The arguments after the first are for those who look at the list of processes.
	command := exec.CommandContext(ctx, self, Subcommand, "--rank", strconv.Itoa(orders.Rank), "--size", strconv.Itoa(orders.Size))
	command.Stderr, command.SysProcAttr = os.Stderr, dieWithParent()
	lifeline, err := command.StdinPipe()
	if err != nil {
		return err
	}
	output, err := command.StdoutPipe()
	if err == nil {
		err = command.Start()
	}
	if err != nil {
		return err
	}
	f.log.Debug("started", zap.Int("rank", orders.Rank), zap.Int("pid", command.Process.Pid))
	f.lifelines = append(f.lifelines, lifeline)
	_ = json.NewEncoder(lifeline).Encode(orders) // a rank that has died already is reported by watch
	go f.watch(orders.Rank, command, output)
	return nil
}

// watch passes on a rank's reports, and then its end with its last error.
func (f *fleet) watch(rank int, command *exec.Cmd, output io.Reader) {
	end := event{rank: rank, ended: true}
	for reports := json.NewDecoder(output); ; {
		var r report
		if reports.Decode(&r) != nil {
			break
		}
		end.Error = r.Error
		f.events <- event{report: r, rank: rank}
	}
	end.err = command.Wait()
	f.events <- end
}

func (f *fleet) interrupt() {
	f.log.Info("asking the ranks to stop")
	for _, lifeline := range f.lifelines {
		_ = json.NewEncoder(lifeline).Encode(true) // it may have ended by now
	}
}
