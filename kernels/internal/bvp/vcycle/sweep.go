package vcycle

import (
	"github.com/pincer/pincer/kernels/internal/arith/approx"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
)

const (
	red = iota
	black
)

// A stage is what a sweep does to the points of one colour.
type stage int

const (
	fromZero    stage = iota // Gauss–Seidel, with zeros at the neighbours
	gaussSeidel              // e = (r + Σ w·e_q)/diagonal
	residual                 // after those two, all that is left of r − J·e is Σ w·e_q at the red points
	overRelax                // Gauss–Seidel, over-relaxed
)

// around is the weights of half a row, and an array at its neighbours.
type around struct{ w, q [6][]float32 }

// findNeighbours fills in the neighbours of the even (0) or odd (1) points of a row.
func (l *level) findNeighbours(n *around, a *array, j, k, parity int) {
	half, here := a.row/2, site{j, k}
	at := parity * half
	row, before := a.from(j, k), at+layout.Before(parity, half)
	n.w[0], n.q[0] = l.toPrevious(alongRow, here, parity), row[before:]
	n.w[1], n.q[1] = l.faces[alongRow].of(here)[at:], row[before+1:]
	n.w[2], n.q[2] = l.toPrevious(AcrossLayers, here, parity), a.from(j, k-1)[at:]
	n.w[3], n.q[3] = l.faces[AcrossLayers].of(here)[at:], a.from(j, k+1)[at:]
	if !l.flat() {
		n.w[4], n.q[4] = l.toPrevious(acrossRows, here, parity), a.from(j-1, k)[at:]
		n.w[5], n.q[5] = l.faces[acrossRows].of(here)[at:], a.from(j+1, k)[at:]
	}
}

// sweep does a stage for one colour of layer k.
func (l *level) sweep(s stage, colour, k int) {
	if l.byRows {
		l.sweepRows(s, colour, k)
		return
	}
	if l.sweepsConstant {
		l.sweepConstant(s, colour, k)
		return
	}
	var n around
	w, q, rows, half, used := &n.w, &n.q, l.inner(acrossRows), l.half(), l.used()
	for j := rows.Lo; j < rows.Hi; j++ {
		parity := (colour + j + k) & 1
		at := parity * half
		e, r, d := l.e.from(j, k)[at:at+used], l.r.from(j, k)[at:], l.diagonal.from(j, k)[at:]
		if s == fromZero {
			approx.Divide(e, r, d)
			continue
		}
		if s == residual {
			e = l.residual[2*j*half+at:][:used]
			clear(l.residual[2*j*half+half-at:][:used])
		}
		l.findNeighbours(&n, l.e, j, k, parity)
		switch flat := l.flat(); {
		case s == overRelax && flat:
			approx.SOR4(e, l.omega, r, w[0], q[0], w[1], q[1], w[2], q[2], w[3], q[3], d)
		case s == overRelax:
			approx.SOR6(e, l.omega, r, w[0], q[0], w[1], q[1], w[2], q[2], w[3], q[3], w[4], q[4], w[5], q[5], d)
		case s == gaussSeidel && flat:
			approx.GaussSeidel4(e, r, w[0], q[0], w[1], q[1], w[2], q[2], w[3], q[3], d)
		case s == gaussSeidel:
			approx.GaussSeidel6(e, r, w[0], q[0], w[1], q[1], w[2], q[2], w[3], q[3], w[4], q[4], w[5], q[5], d)
		case flat:
			approx.OffDiagonal4(e, w[0], q[0], w[1], q[1], w[2], q[2], w[3], q[3])
		default:
			approx.OffDiagonal6(e, w[0], q[0], w[1], q[1], w[2], q[2], w[3], q[3], w[4], q[4], w[5], q[5])
		}
	}
}

// apply stores the system's matrix times p in layer k. Taking differences
// first keeps a small c from being lost beside the weights.
func (l *level) apply(dst, c, p *array, k int) {
	var n around
	w, q, rows := &n.w, &n.q, l.inner(acrossRows)
	for j := rows.Lo; j < rows.Hi; j++ {
		for parity := range 2 {
			at := parity * l.half()
			l.findNeighbours(&n, p, j, k, parity)
			out, centre := dst.from(j, k)[at:at+l.used()], p.from(j, k)[at:]
			own, unknown := c.from(j, k)[at:], l.unknown.row(j, k)[at:]
			if l.flat() {
				approx.Apply4(out, centre, own, unknown, w[0], q[0], w[1], q[1], w[2], q[2], w[3], q[3])
			} else {
				approx.Apply6(out, centre, own, unknown,
					w[0], q[0], w[1], q[1], w[2], q[2], w[3], q[3], w[4], q[4], w[5], q[5])
			}
		}
	}
}
