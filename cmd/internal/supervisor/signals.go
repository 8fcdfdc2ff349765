package supervisor

import (
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/pincer/pincer/jobs"
)

// relayed takes the signals that have reached the supervisor. It is nil until Signals is called.
var relayed atomic.Pointer[chan os.Signal]

func notify() chan os.Signal {
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	return signals
}

func followLifeline(lifeline *os.File) {
	for {
		if _, err := lifeline.Read(make([]byte, 1)); err != nil {
			os.Exit(jobs.Failed.ExitCode())
		}
		listener := relayed.Load()
		if listener == nil { // the command has nothing to save
			os.Exit(jobs.Interrupted.ExitCode())
		}
		*listener <- os.Interrupt
	}
}

// Signals returns the requests to stop: Ctrl-C, or a scheduler's SIGTERM. The first
// value asks to stop and save, and a second to end at once. It may be called once.
//
// One request often comes as several signals: from the terminal or the scheduler,
// and from a parent that passes it on. Those within echo of the first count as one.
func Signals(echo time.Duration) <-chan os.Signal {
	direct := notify()
	fromSupervisor := make(chan os.Signal, 2)
	relayed.Store(&fromSupervisor)
	requests := make(chan os.Signal, 2)
	var asked atomic.Bool
	// A signal to the process group comes by both ways, however far apart. So each way is timed by itself.
	for _, way := range []chan os.Signal{direct, fromSupervisor} {
		go func() {
			first := <-way
			began := time.Now()
			if !asked.Swap(true) {
				requests <- first
			}
			for again := range way {
				if time.Since(began) > echo {
					requests <- again
				}
			}
		}()
	}
	return requests
}

// OutliveSignals makes this process pay no heed to requests to stop. A terminal or a
// scheduler signals all processes of a job, and the launcher speaks for them. Unlike
// signal.Ignore, this is not inherited by the programs that the process starts.
func OutliveSignals() { notify() }
