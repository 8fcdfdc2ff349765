package grid

import (
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/until"
	"github.com/pincer/pincer/partition"
)

// A Goal says where to search, and how far to go.
type Goal struct {
	until.Goal
	// Start is the box to search: formulas of the problem for its two ends, or nil.
	Start [2]*expr.Node
}

// An Outcome is what a method has proved. All ranks get the same, except for
// their own Iterations and Bounds.
type Outcome struct {
	Stop       until.Stop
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
