package multigrid

import (
	"math"
	"slices"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/approx"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/certify"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/kernels/internal/bvp/vcycle"
	"github.com/pincer/pincer/partition"
)

const noAxis = -1

// cycleAxes has, by dimension, the grid's axis for each of the cycle's three. The cycle's
// last axis is the one that slabs cut, and a line is a plane of one row.
var cycleAxes = [...][3]int{1: {0, noAxis, noAxis}, 2: {0, noAxis, 1}, 3: {0, 1, 2}}

// describe presents a system's weights, divided by unit, to the V-cycle.
func describe(p *certify.Prover, unit float64, ranks int) vcycle.Grid {
	rows := &rowReader{
		prover: p, unit: unit, ring: layout.Window(p.System, p.Layers()), previous: [4]int{-1, -1, -1, -1},
		everywhere: slices.Repeat([]int8{-1}, layout.ChunkSize), sizes: vector.NewSpan(layout.ChunkSize),
	}
	g := vcycle.Grid{Size: [3]int{1, 1, 3}, Row: rows.read}
	for i, axis := range cycleAxes[p.Dim] {
		if axis == noAxis {
			continue
		}
		rows.weights[i] = p.Compile(p.Weights[axis])
		g.Size[i] = rows.ring[axis].Len()
		g.Strength[i] = math.Pow(p.Steps[0].Value.Mid()/p.Steps[axis].Value.Mid(), 2)
		if isBox(p.System) {
			g.Constant[i] = float32(p.Weights[axis].Value.Mid() / unit)
		}
	}
	g.Own = partition.Range{Lo: 1, Hi: g.Size[2] - 1}.Shares(ranks)
	if p.Dim == 1 {
		clear(g.Own[1:])
	}
	return g
}

// A rowReader is a vcycle.Grid's Row.
type rowReader struct {
	prover   *certify.Prover
	unit     float64
	ring     grid.Box          // the unknowns of all ranks, and a ring around them
	weights  [3]*slab.Formulas // by the cycle's axis
	previous [4]int            // by what was asked for: the position of the last row, or −1

	everywhere []int8
	sizes      vector.Span
}

func (r *rowReader) read(row []float32, what, j, k int) (same bool) {
	p, start := r.prover, grid.Point{r.ring[0].Lo, r.ring[1].Lo, r.ring[2].Lo}
	switch {
	case p.Dim == 3:
		start[1], start[2] = start[1]+j, start[2]+k
	case p.Dim == 2:
		start[1] += k
	case k == 0 || what == vcycle.AcrossLayers: // a line has no other rows, and no weights to them
		clear(row)
		return false
	}
	first, previous := p.Position(start), r.previous[what]
	r.previous[what] = first
	if what == vcycle.Unknown {
		return readMask(row, p.UnknownMask, first, previous)
	}
	onlyOfX := p.Weights[cycleAxes[p.Dim][what]].Uses&^expr.SetOf(grid.I) == 0
	if previous >= 0 && onlyOfX {
		return true
	}
	layout.Split(0, len(row), func(from, n int) bool {
		r.weights[what].Run(first+from, n)
		// Away from the unknowns a weight may be negative, and must do no harm.
		sizes := r.sizes.Cut(0, n)
		vector.Abs(sizes, r.weights[what].Output(0))
		approx.Pack(row[from:from+n], r.everywhere, sizes, 0, 1/r.unit, 0)
		return true
	})
	return false
}

// readMask fills a row with 1 at unknowns and 0 elsewhere, unless it is the same as the previous one.
func readMask(row []float32, mask []int8, first, previous int) (same bool) {
	if previous >= 0 && vector.SameFlags(mask[first:][:len(row)], mask[previous:][:len(row)]) {
		return true
	}
	for i := range row {
		row[i] = float32(-mask[first+i])
	}
	return false
}
