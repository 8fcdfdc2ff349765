package until

import "time"

// A Goal says how far a method should go.
type Goal struct {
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
	Paused       // for a checkpoint; no method ends so
	Stalled      // it can gain no more
	TimeLimit
	IterationLimit
	EvaluationLimit
	Interrupted
	Met        // every width is below the tolerance
	NoSolution // proved: the start box holds none
)
