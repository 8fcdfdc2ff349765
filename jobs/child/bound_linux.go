package child

import (
	"os/exec"
	"runtime"
	"sync"
	"syscall"
)

// starter runs functions on one thread that never ends, since Linux sends the
// signal when the thread that started a process does.
var starter = sync.OnceValue(func() chan<- func() {
	work := make(chan func())
	go func() {
		runtime.LockOSThread()
		for f := range work {
			f()
		}
	}()
	return work
})

// Start starts a process that is killed when this one ends, however that comes.
// With apart set it gets a session of its own, out of reach of the terminal.
func Start(command *exec.Cmd, apart bool) error {
	command.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL, Setsid: apart}
	started := make(chan error)
	starter() <- func() { started <- command.Start() }
	return <-started
}
