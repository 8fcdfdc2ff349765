package child

import (
	"os/exec"
	"runtime"
	"sync"
	"syscall"

	"golang.org/x/sys/unix"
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
func Start(command *exec.Cmd, apart bool) error { return start(command, apart, unix.Sigset_t{}) }

// startBlocked starts a process apart, with SIGINT and SIGTERM blocked.
func startBlocked(command *exec.Cmd) error {
	var blocked unix.Sigset_t
	blocked.Val[0] = 1<<(syscall.SIGINT-1) | 1<<(syscall.SIGTERM-1)
	return start(command, true, blocked)
}

func start(command *exec.Cmd, apart bool, blocked unix.Sigset_t) error {
	command.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL, Setsid: apart}
	started := make(chan error)
	starter() <- func() {
		// A process inherits the mask of the thread that starts it. With valid arguments, these calls cannot fail.
		var mask unix.Sigset_t
		_ = unix.PthreadSigmask(unix.SIG_BLOCK, &blocked, &mask)
		err := command.Start()
		_ = unix.PthreadSigmask(unix.SIG_SETMASK, &mask, nil)
		started <- err
	}
	return <-started
}
