//go:build !linux

package fleet

import "syscall"

// dieWithParent leaves it to the lifeline.
func dieWithParent() *syscall.SysProcAttr { return nil }
