package supervisor

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"syscall"
	"time"

	"github.com/pincer/pincer/cmd/internal/crash"
	"github.com/pincer/pincer/jobs"
	"github.com/pincer/pincer/jobs/child"
)

// workerVariable marks the worker, and holds the descriptors of its lifeline and its standard error.
const workerVariable = "PINCER_WORKER"

// Run runs main in a worker, and returns the exit code. It runs main in this process
// if no worker can be started, or if the user wants the runtime's own reports.
func Run(name string, main func() int) int {
	if becomeWorker() || crash.TracesWanted() {
		return main()
	}
	signals := notify()
	watch := crash.NewWatch(os.Stderr, false)
	worker, lifeline, err := startWorker(watch)
	if err != nil {
		signal.Stop(signals)
		return main()
	}
	go func() {
		for range signals {
			_, _ = lifeline.Write([]byte{0}) // the worker may have ended
		}
	}()
	_ = worker.Wait() // its state says more
	return conclude(name, worker.ProcessState, watch.End(worker.ProcessState))
}

// startWorker passes descriptors under the numbers that they have here. ExtraFiles
// would take 3 and 4, which the user may have named, as in /dev/fd/3.
func startWorker(watch *crash.Watch) (worker *exec.Cmd, lifeline *os.File, err error) {
	self, err := os.Executable()
	if err != nil {
		return nil, nil, err
	}
	stderr, err := syscall.Dup(syscall.Stderr)
	if err != nil {
		return nil, nil, err
	}
	defer syscall.Close(stderr) //nolint:errcheck // nothing was written to it
	var pipe [2]int
	if err := syscall.Pipe(pipe[:]); err != nil {
		return nil, nil, err
	}
	defer syscall.Close(pipe[0]) //nolint:errcheck // likewise
	syscall.CloseOnExec(pipe[1])
	lifeline = os.NewFile(uintptr(pipe[1]), "lifeline")

	worker = &exec.Cmd{Path: self, Args: os.Args, Stdin: os.Stdin, Stdout: os.Stdout, Stderr: watch, WaitDelay: time.Second}
	worker.Env = append(os.Environ(), fmt.Sprintf("%s=%d %d", workerVariable, pipe[0], stderr))
	return worker, lifeline, child.Start(worker, false)
}

// becomeWorker takes up the descriptors from the supervisor, if this process has one.
func becomeWorker() bool {
	var lifeline, stderr int
	if _, err := fmt.Sscan(os.Getenv(workerVariable), &lifeline, &stderr); err != nil {
		return false
	}
	_ = os.Unsetenv(workerVariable) // a user's program may run Pincer too
	syscall.CloseOnExec(lifeline)
	syscall.CloseOnExec(stderr)
	os.Stderr = os.NewFile(uintptr(stderr), "/dev/stderr")
	_ = syscall.SetNonblock(lifeline, true) // or else the read takes a thread
	go followLifeline(os.NewFile(uintptr(lifeline), "lifeline"))
	return true
}

// conclude reports a worker that has not ended by itself, and returns the exit code.
func conclude(name string, state *os.ProcessState, end crash.End) int {
	const bySignal = 128 // plus its number, is what a shell reports
	killer := crash.Signal(state)
	switch {
	case end.Fatal != "":
		fmt.Fprintln(os.Stderr, name, end.Fatal)
	case killer == syscall.SIGINT || killer == syscall.SIGTERM: // it had nothing to save yet
		return jobs.Interrupted.ExitCode()
	case killer == syscall.SIGPIPE:
		return bySignal + int(killer)
	case killer != 0 || end.LastOutput != "" && !state.Success():
		fmt.Fprintf(os.Stderr, "%s has died (%s)\n", name, cmp.Or(end.LastOutput, state.String()))
	default:
		return state.ExitCode()
	}
	return jobs.Failed.ExitCode()
}
