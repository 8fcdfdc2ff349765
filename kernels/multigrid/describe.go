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

// outline returns what the V-cycle needs to know of a system besides its weights.
func outline(p *certify.Prover, ranks int) vcycle.Grid {
	g, ring := vcycle.Grid{Size: [3]int{1, 1, 3}}, layout.Window(p.System, p.Layers())
	for i, axis := range cycleAxes[p.Dim] {
		if axis != noAxis {
			g.Size[i] = ring[axis].Len()
			g.Strength[i] = math.Pow(p.Steps[0].Value.Mid()/p.Steps[axis].Value.Mid(), 2)
		}
	}
	g.Own = partition.Range{Lo: 1, Hi: g.Size[2] - 1}.Shares(ranks)
	if p.Dim == 1 {
		clear(g.Own[1:])
	}
	return g
}

// rowStart returns the position in the slab of the cycle's row j of layer k.
func rowStart(p *certify.Prover, j, k int) int {
	ring := layout.Window(p.System, p.Layers())
	start := grid.Point{ring[0].Lo, ring[1].Lo, ring[2].Lo}
	switch p.Dim {
	case 3:
		start[1], start[2] = start[1]+j, start[2]+k
	case 2:
		start[1] += k
	}
	return p.Position(start)
}

// describe presents a symmetric system's weights, divided by unit, to the V-cycle.
func describe(p *certify.Prover, unit float64, ranks int) vcycle.Grid {
	rows := &rowReader{
		prover: p, unit: unit, previous: [4]int{-1, -1, -1, -1},
		everywhere: slices.Repeat([]int8{-1}, layout.ChunkSize), sizes: vector.NewSpan(layout.ChunkSize),
	}
	g := outline(p, ranks)
	g.Row = rows.read
	for i, axis := range cycleAxes[p.Dim] {
		if axis == noAxis {
			continue
		}
		rows.weights[i] = p.Compile(p.Weights[axis])
		if isBox(p.System) {
			g.Constant[i] = float32(p.Weights[axis].Value.Mid() / unit)
		}
	}
	return g
}

// describeGeneral is describe for any weights. It asks for those of each of the slab's chunks once.
func describeGeneral(p *certify.Prover, weights weigher, unit float64, ranks int) vcycle.Grid {
	g, previous := outline(p, ranks), -1
	g.General = func(row *vcycle.GeneralRow, j, k int) {
		start := rowStart(p, j, k)
		readMask(row.Unknown, p.UnknownMask, start, previous)
		previous = start
		p.Rows.RowChunks(start, func(first, n int) bool {
			w, unknown := weights(first, n), p.UnknownMask[first:]
			for i, axis := range cycleAxes[p.Dim] {
				if axis != noAxis {
					approx.Pack(row.Previous[i][first-start:][:n], unknown, w[2*axis], 0, 1/unit, 0)
					approx.Pack(row.Next[i][first-start:][:n], unknown, w[2*axis+1], 0, 1/unit, 0)
				}
			}
			return true
		})
	}
	return g
}

// A rowReader is a vcycle.Grid's Row.
type rowReader struct {
	prover   *certify.Prover
	unit     float64
	weights  [3]*slab.Formulas // by the cycle's axis
	previous [4]int            // by what was asked for: the position of the last row, or −1

	everywhere []int8
	sizes      vector.Span
}

func (r *rowReader) read(row []float32, what, j, k int) (same bool) {
	p := r.prover
	if p.Dim == 1 && (k == 0 || what == vcycle.AcrossLayers) { // a line has no other rows, and no weights to them
		clear(row)
		return false
	}
	first, previous := rowStart(p, j, k), r.previous[what]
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
