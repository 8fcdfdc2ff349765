//go:build !linux

package child

import (
	"os/exec"
	"syscall"
)

// Start starts a process, which must notice the end of this one by its standard
// input. With apart set it gets a session of its own, out of reach of the terminal.
func Start(command *exec.Cmd, apart bool) error {
	command.SysProcAttr = &syscall.SysProcAttr{Setsid: apart}
	return command.Start()
}

func startBlocked(command *exec.Cmd) error { return Start(command, true) }

// killSession does nothing, since only Linux lists the members of a session in files.
func killSession(int) {}
