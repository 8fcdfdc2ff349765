package fleet

import "syscall"

// dieWithParent also ends a rank that is stopped, and so cannot see its lifeline close.
func dieWithParent() *syscall.SysProcAttr { return &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL} }
