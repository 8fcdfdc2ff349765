package child

import "github.com/pincer/pincer/jobs/internal/machine"

// OOMKills returns a count that rises whenever the kernel kills a child for want of
// memory. The child itself shows only that it got SIGKILL.
func OOMKills() int64 { return machine.OOMKills() }
