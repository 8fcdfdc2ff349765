package functional

import (
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/partition"
)

// A Region knows which points are inside the shape, in a rank's layers and next to them.
// Without a shape, all are.
type Region struct {
	system  *grid.System
	balance grid.Balance
	box     grid.Box
	inside  []bool // by the offset in box, or nil
}

// NewRegion decides the shape by the very code that the methods use.
func NewRegion(s *grid.System, own partition.Range) *Region {
	r := &Region{system: s, balance: s.Balance()}
	if s.Inside == nil || own.Len() == 0 {
		return r
	}
	shapeless := *s // or the slab would sample the shape a second time
	shapeless.Inside = nil
	b := slab.New(&shapeless, own, layout.NewRows(s, own))
	byPosition := make([]bool, b.Len())
	b.Sample(s.Inside, func(first int, truth vector.Span) {
		for i, lo := range truth.Lo() {
			byPosition[first+i] = lo == 1
		}
	})
	r.box = b.Grid()
	r.inside = make([]bool, r.box.Len())
	for p := range r.box.Rows {
		slab.Gather(b, byPosition, p, r.inside[r.box.Offset(p):][:r.box[0].Len()])
	}
	return r
}

func (r *Region) has(p grid.Point) bool { return r.inside == nil || r.inside[r.box.Offset(p)] }

// edgeOf returns a test of whether the point so far along a row has a neighbour outside the shape.
func (r *Region) edgeOf(first grid.Point) func(i int) bool {
	var rows [][]bool
	for axis := 1; axis < r.system.Dim; axis++ {
		for _, direction := range [2]int{-1, 1} {
			q := first
			q[axis] += direction
			if r.box.Has(q) {
				rows = append(rows, r.inside[r.box.Offset(q):])
			}
		}
	}
	start := r.box.Offset(first)
	return func(i int) bool {
		for _, row := range rows {
			if !row[i] {
				return true
			}
		}
		x := first[0] + i
		return x > r.box[0].Lo && !r.inside[start+i-1] || x+1 < r.box[0].Hi && !r.inside[start+i+1]
	}
}
