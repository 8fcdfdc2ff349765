package vcycle

import (
	"github.com/pincer/pincer/kernels/internal/arith/approx"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
)

// Where a fast flow runs along the grid, the points of a streamline are linked only to each other. Errors that
// differ from one streamline to the next are then neither smoothed by point sweeps nor seen on a coarser grid.
// The cure is to solve whole rows, red and black in turn, and to coarsen only across them. A cycle
// then costs about five times as much.

// factorRow eliminates along a row, as line does, and stores the inverses of the pivots in place of the diagonal.
func (l *level) factorRow(at site) {
	next, previous, unknown := l.faces[alongRow].of(at), l.previous[alongRow].of(at), l.unknown.of(at)
	c, inverses := l.c.from(at.j, at.k), l.diagonal.from(at.j, at.k)
	sinks := [...][]float32{
		l.sink.of(at), l.faces[acrossRows].of(at), l.previous[acrossRows].of(at),
		l.faces[AcrossLayers].of(at), l.previous[AcrossLayers].of(at),
	}
	carried, half := 1.0, l.half() // the fraction of the weight to the previous point that stays on the diagonal
	for i := 1; i < l.shape[alongRow]-1; i++ {
		p := layout.EvenOdd(i, half)
		excess := float64(carried*float64(previous[p])) + float64(c[p]) +
			float64(sinks[0][p]+sinks[1][p]+sinks[2][p]+sinks[3][p]+sinks[4][p])
		pivot := excess + float64(next[p])
		inverses[p], carried = 0, 1
		if unknown[p] != 0 && pivot > leastPivot {
			inverses[p], carried = float32(1/pivot), excess/pivot
		}
	}
}

// sweepRows is sweep with whole rows for points.
func (l *level) sweepRows(s stage, colour, k int) {
	rows, size := l.inner(acrossRows), l.rowSize()
	for j := rows.Lo; j < rows.Hi; j++ {
		at, e, residualRow := site{j, k}, l.e.from(j, k)[:size], l.residual[j*size:][:size]
		switch {
		case (j+k)&1 != colour:
			if s == residual {
				clear(residualRow)
			}
		case s == residual:
			l.addOtherRows(residualRow, l.unknown.zeros, at)
		case s == fromZero:
			copy(e, l.r.from(j, k))
			l.solveRow(e, at)
		default:
			l.addOtherRows(e, l.r.from(j, k), at)
			l.solveRow(e, at)
		}
	}
}

// addOtherRows stores a + Σ w·e_q, over the neighbours that are not in the row.
func (l *level) addOtherRows(dst, a []float32, at site) {
	for axis := acrossRows; axis <= AcrossLayers; axis++ {
		if l.shape[axis] > 1 {
			before, after := at.moved(axis, -1), at.moved(axis, 1)
			approx.Mix(dst, a, l.previous[axis].of(at), l.e.from(before.j, before.k),
				l.faces[axis].of(at), l.e.from(after.j, after.k))
			a = dst
		}
	}
}

// solveRow turns a right side into the solution.
func (l *level) solveRow(x []float32, at site) {
	next, previous, inverses := l.faces[alongRow].of(at), l.previous[alongRow].of(at), l.diagonal.from(at.j, at.k)
	half, last := l.half(), l.shape[alongRow]-2
	var carried float32
	for i := 1; i <= last; i++ {
		p := layout.EvenOdd(i, half)
		carried = float32(x[p]*inverses[p]) + float32(float32(previous[p]*inverses[p])*carried)
		x[p] = carried
	}
	carried = 0
	for i := last; i > 0; i-- {
		p := layout.EvenOdd(i, half)
		carried = x[p] + float32(float32(next[p]*inverses[p])*carried)
		x[p] = carried
	}
}
