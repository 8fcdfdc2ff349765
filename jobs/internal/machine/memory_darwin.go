package machine

import (
	"math"

	"golang.org/x/sys/unix"
)

// Memory returns the bytes that the machine has, or +Inf if they cannot be found out.
func Memory() float64 {
	if size, err := unix.SysctlUint64("hw.memsize"); err == nil {
		return float64(size)
	}
	return math.Inf(1)
}
