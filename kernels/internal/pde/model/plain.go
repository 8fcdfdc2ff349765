package model

import (
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/tape"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
	"github.com/pincer/pincer/kernels/interval"
)

// A Box has an interval for each of x, y, z and u.
type Box [grid.U + 1]interval.Interval

// At implements expr.Box.
func (b Box) At(v expr.Var) (interval.Interval, bool) { return b[v], true }

// Plainly encloses a formula in x, y, z and u on each box, in plain intervals.
// It gives the whole line where the formula is not proved defined.
func Plainly(n *expr.Node, boxes []Box) []interval.Interval {
	values := make([]interval.Interval, len(boxes))
	if len(boxes) == 0 {
		return values
	}
	width := min(chunk, len(boxes))
	t := tape.Compile(width, n)
	for v := range expr.Var(len(Box{})) {
		*t.Input(v) = spline.NewSpan(width)
	}
	for first := 0; first < len(boxes); first += width {
		part := boxes[first:min(first+width, len(boxes))]
		for v := range expr.Var(len(Box{})) {
			input := *t.Input(v)
			for lane := 0; lane < len(part) && n.Has(v); lane++ {
				input.Set(lane, part[lane][v])
			}
		}
		t.Run(len(part))
		for lane := range part {
			values[first+lane] = orEntire(t.Output(0).At(lane))
		}
	}
	return values
}
