package machine

import "math"

// A Limit bounds the memory of some processes together.
type Limit struct {
	// Available is how many more bytes they may take.
	Available float64
	// Pool is the same text in just those processes that share the limit, on any
	// host. It is empty for a limit that each process has to itself.
	Pool string
	// Name says what sets the limit, for a message. It is empty for the host's own memory.
	Name string
}

// Memory returns the bytes that this process may still take, or +Inf if they cannot be found out.
func Memory() float64 {
	least := math.Inf(1)
	for _, limit := range Limits() {
		least = min(least, limit.Available)
	}
	return least
}
