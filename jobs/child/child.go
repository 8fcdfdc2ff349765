package child

import (
	"cmp"
	"os/exec"
	"strings"
	"sync"
	"syscall"
)

// A Tail keeps the last of what a process writes, to explain its end.
type Tail struct {
	Bytes int // how many; 4096 if this is 0
	mutex sync.Mutex
	text  []byte
}

func (t *Tail) Write(data []byte) (int, error) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.text = append(t.text, data...)
	t.text = t.text[max(len(t.text)-cmp.Or(t.Bytes, 4<<10), 0):]
	return len(data), nil
}

// String returns the text without control characters that a terminal would obey.
func (t *Tail) String() string {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		if r < ' ' && r != '\n' && r != '\t' {
			return -1
		}
		return r
	}, strings.ToValidUTF8(string(t.text), "?")))
}

// KillAll kills a process that was started apart and has not been waited for,
// with all that it has started.
func KillAll(command *exec.Cmd) {
	if command.Process.Signal(syscall.Signal(0)) == nil {
		KillOrphans(command)
	}
}

// KillOrphans kills what is left of the session of a process that was started apart
// and has only just ended. The id of a session is not given out again while it has members.
func KillOrphans(command *exec.Cmd) {
	_ = syscall.Kill(-command.Process.Pid, syscall.SIGKILL) // there may be none
	killSession(command.Process.Pid)
}
