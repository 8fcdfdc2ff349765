package vcycle

import "github.com/pincer/pincer/kernels/internal/arith/approx"

// A level is uniform if every point inside the ring is an unknown and each axis
// has one weight. It is plain if c is also small beside the weights. Then its
// sweeps read no weights and divide by a constant, which makes them twice as fast.

// uniformity is the weight along each axis, or all zeros.
type uniformity [3]float32

func (u uniformity) sum() float32 { return 2 * (u[0] + u[1] + u[2]) }

// halved returns the weights after halving an axis, as halve makes them. With an
// even number of points, the last one ends up nearer to the ring than the others.
func (u uniformity) halved(s shape, axis int) uniformity {
	if s.inner(axis).Len()%2 == 0 {
		return uniformity{}
	}
	for i := range u {
		u[i] *= 2
	}
	u[axis] /= 4
	return u
}

// smallC is the largest size of c on a plain level, relative to the diagonal.
const smallC = 0.02

// sweepPlain is sweep for a plain level. Its defect is that of any e, and not
// only of one that started from zero.
func (l *level) sweepPlain(s stage, colour, k int) {
	w, rows, half, busy := l.uniform, l.inner(acrossRows), l.half(), l.busy()
	keep, gain := float32(1), 1/w.sum()
	switch s {
	case smooth:
		gain *= l.omega
	case defect:
		keep, gain = 0, 1
	}
	e, r, c := l.e.Data, l.r.Data, l.c.Data
	for j := rows.Lo; j < rows.Hi; j++ {
		parity, row := (colour+j+k)&1, l.e.offset(j, k)
		at, before := row+parity*half, row+(1-parity)*(half-1)
		dst, back, on := e[at:at+busy], at-l.e.layerSize, at+l.e.layerSize
		if s == defect {
			dst = l.defect[(2*j+parity)*half:][:busy]
			clear(l.defect[(2*j+1-parity)*half:][:busy])
		}
		switch {
		case s == start:
			approx.Times(dst, gain, r[at:])
			clear(e[row+(1-parity)*half:][:busy])
		case l.flat():
			approx.RelaxConstant4(dst, keep, e[at:], gain, r[at:], c[at:], w[alongRow], e[before:], e[before+1:], w[acrossLayers], e[back:], e[on:])
		default:
			approx.RelaxConstant6(dst, keep, e[at:], gain, r[at:], c[at:], w[alongRow], e[before:], e[before+1:], w[acrossLayers], e[back:], e[on:],
				w[acrossRows], e[at-2*half:], e[at+2*half:])
		}
		l.trim(dst, parity)
	}
}

// trim puts zeros back where half a row has no unknowns.
func (s shape) trim(half []float32, parity int) {
	if parity == 0 {
		half[0] = 0
	}
	for i := (s[alongRow] - parity) / 2; i < len(half); i++ {
		half[i] = 0
	}
}
