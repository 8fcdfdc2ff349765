package grid

import (
	"time"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/partition"
)

// A Goal says how far a method should go.
type Goal struct {
	// Start is the box to search: formulas of the problem for its two ends, or nil.
	Start [2]*expr.Node
	// Tolerance is what every width should get below. With 0, the method goes on
	// while it gains.
	Tolerance     float64
	MaxIterations int           // 0 for no limit
	MaxTime       time.Duration // likewise
	// Interrupted, if set, is asked between iterations whether to stop now.
	Interrupted func() bool
	// Progress, if set, is told the greatest width from time to time. Before
	// there are bounds, it is told the width that a proof would probably give.
	Progress func(iterations int, width float64)
}

// Halt returns why this rank would stop early, or Running.
func (g *Goal) Halt(iterations int, elapsed time.Duration) Stop {
	switch {
	case g.Interrupted != nil && g.Interrupted():
		return Interrupted
	case g.Spent(iterations) != Running:
		return IterationLimit
	case g.MaxTime > 0 && elapsed >= g.MaxTime:
		return TimeLimit
	}
	return Running
}

// Spent is the part of Halt that ranks with the same count agree on unasked.
func (g *Goal) Spent(iterations int) Stop {
	if g.MaxIterations > 0 && iterations >= g.MaxIterations {
		return IterationLimit
	}
	return Running
}

// Report passes progress on, if anyone listens.
func (g *Goal) Report(iterations int, width float64) {
	if g.Progress != nil {
		g.Progress(iterations, width)
	}
}

// A Stop is why a method ended. Of two reasons to halt, the greater counts.
type Stop int

// The reasons.
const (
	Running Stop = iota
	Stalled      // it can gain no more
	TimeLimit
	IterationLimit
	Interrupted
	Met        // every width is below the tolerance
	NoSolution // proved: the start box holds none
)

// An Outcome is what a method has proved. All ranks get the same, except for
// their own Iterations and Bounds.
type Outcome struct {
	Stop       Stop
	Iterations int
	// Exists says that the bounds hold a solution, and Unique that they hold no
	// second one. Without Exists, they still hold every solution in the start box.
	Exists, Unique bool
	// Reason explains whatever was not proved.
	Reason string
	Bounds *Bounds // nil if there are none
}

// Bounds are one rank's part of an enclosure.
type Bounds struct {
	Own partition.Range // its layers of unknowns
	// Read fills lo and hi from consecutive points of a row, which lie in the
	// rank's layers or next to them.
	Read func(first Point, lo, hi []float64)
	// Unknown marks which of such points are the rank's own unknowns.
	Unknown func(first Point, unknown []bool)
}
