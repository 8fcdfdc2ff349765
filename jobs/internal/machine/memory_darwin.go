package machine

import (
	"math"

	"golang.org/x/sys/unix"
)

// Limits returns the one limit that the system enforces: the memory that the host has.
func Limits() []Limit {
	host := Limit{Available: math.Inf(1)}
	if size, err := unix.SysctlUint64("hw.memsize"); err == nil {
		host.Available = float64(size)
	}
	boot, _ := unix.Sysctl("kern.bootsessionuuid") // without it, all hosts count as one
	host.Pool = "host " + boot
	return []Limit{host}
}

// OOMKills returns 0, since the system keeps no such count.
func OOMKills() int64 { return 0 }
