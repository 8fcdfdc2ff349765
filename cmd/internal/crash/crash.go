package crash

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"

	"github.com/pincer/pincer/jobs/child"
)

// TracesWanted reports whether the user has asked for the runtime's own reports.
func TracesWanted() bool { return os.Getenv("GOTRACEBACK") != "" }

var (
	// reportStart matches the first line of the runtime's report on a crash or on a signal such as SIGABRT.
	reportStart = regexp.MustCompile(`^(panic: |fatal error: |runtime: |unexpected fault address|SIG[A-Z]+: )`)
	cause       = regexp.MustCompile(`(?m)^(panic|fatal error): .*`)
	noMemory    = regexp.MustCompile(`(?m)^fatal error: .*(out of memory|allocate memory|failed to reserve)`)
	// processorFault matches a signal that the processor has raised. One that kill has sent has the code 0.
	processorFault = regexp.MustCompile(`^SIG(SEGV|BUS|ILL|FPE): .*\nPC=.* sigcode=[1-9]`)
	// nilInRuntime matches how the garbage collector dies when it is refused memory for its own queues.
	nilInRuntime = regexp.MustCompile(`^SIGSEGV: .*\nPC=.* sigcode=1 addr=0x0\n\ngoroutine 0 .*\nruntime\.`)
	// frame matches a line of a stack that is in Pincer's own code, and captures its file and line number.
	frame = regexp.MustCompile(`(?m)^\t(?:\S*/)?((?:cmd/(?:launch|rank|internal)|comm|jobs|kernels)/\S+\.go:\d+)`)
)

const (
	// reportBytes of a report are enough for its cause and the stack that failed.
	reportBytes = 16 << 10
	// longestLine is held back at most while its end is awaited.
	longestLine = 64 << 10
)

const outOfMemory = "ran out of memory; raise its limit, add hosts to share the job, or make the job smaller"

// A Watch is the standard error of a child. It passes on all but the runtime's report.
type Watch struct {
	out      io.Writer
	traces   bool
	oomKills atomic.Int64 // when the child was last known to be alive

	mutex   sync.Mutex
	partial []byte // a line without its end
	report  []byte
}

// NewWatch returns the watch for a child that is about to start. With traces, it passes on the report too.
func NewWatch(out io.Writer, traces bool) *Watch {
	w := &Watch{out: out, traces: traces}
	w.Alive()
	return w
}

// Alive notes that the processes which the kernel has killed so far were others.
func (w *Watch) Alive() { w.oomKills.Store(child.OOMKills()) }

// Write never fails, so that a closed log cannot stop the child.
func (w *Watch) Write(data []byte) (int, error) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	text := append(w.partial, data...)
	w.partial = nil
	for line := range bytes.Lines(text) {
		if line[len(line)-1] != '\n' && len(line) < longestLine {
			w.partial = bytes.Clone(line)
		} else {
			w.take(line)
		}
	}
	return len(data), nil
}

func (w *Watch) take(line []byte) {
	inReport := w.report != nil || reportStart.Match(line)
	if inReport && len(w.report) < reportBytes {
		w.report = append(w.report, line...)
	}
	if !inReport || w.traces {
		_, _ = w.out.Write(line)
	}
}

// An End explains why a child has died.
type End struct {
	// Fatal is set if the child would die in the same way again. It is a sentence
	// without its subject, such as "ran out of memory; ...".
	Fatal string
	// LastOutput is the first line of the runtime's report, if there was one.
	LastOutput string
}

// End is called once the child has been waited for. The state is nil if it is not known.
func (w *Watch) End(state *os.ProcessState) End {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if w.partial != nil {
		w.take(append(w.partial, '\n'))
		w.partial = nil
	}
	var end End
	end.LastOutput, _, _ = strings.Cut(string(w.report), "\n")
	oomKilled := Signal(state) == syscall.SIGKILL && child.OOMKills() > w.oomKills.Load()
	switch {
	case oomKilled || noMemory.Match(w.report) || nilInRuntime.Match(w.report):
		end.Fatal = outOfMemory
	case cause.Match(w.report):
		end.Fatal = internalError(string(cause.Find(w.report)), w.report)
	case processorFault.Match(w.report):
		end.Fatal = internalError(end.LastOutput, w.report)
	}
	return end
}

func internalError(what string, report []byte) string {
	place := ""
	if match := frame.FindSubmatch(report); match != nil {
		place = " at " + string(match[1])
	}
	return fmt.Sprintf("has hit a bug%s (%.300s); please report it, with the trace that GOTRACEBACK=all gives", place, what)
}

// Signal returns the signal that has killed a process, or 0.
func Signal(state *os.ProcessState) syscall.Signal {
	if state == nil {
		return 0
	}
	if status, ok := state.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		return status.Signal()
	}
	return 0
}
