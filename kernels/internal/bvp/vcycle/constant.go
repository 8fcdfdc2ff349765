package vcycle

import (
	"github.com/pincer/pincer/kernels/internal/arith/approx"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
)

// A level has constant weights if every point inside the ring is an unknown and each axis
// has one weight. If c is also small beside them, its sweeps are damped Richardson steps,
//
//	e += ω·(r − J·e)/Σw,
//
// with c in the residual but not in the divisor. They read no weights, which makes them twice as fast.

// constantWeights are the weight along each axis, or all zeros.
type constantWeights [3]float32

func (u constantWeights) sum() float32 { return 2 * (u[0] + u[1] + u[2]) }

// halved returns the weights after halving an axis, as halve makes them. With an
// even number of points, the last one ends up nearer to the ring than the others.
func (u constantWeights) halved(s shape, axis int) constantWeights {
	if s.inner(axis).Len()%2 == 0 {
		return constantWeights{}
	}
	for i := range u {
		u[i] *= 2
	}
	u[axis] /= 4
	return u
}

// smallC is the largest size of c for sweepConstant, relative to Σw.
const smallC = 0.02

// sweepConstant is the fast path of sweep. Its residual is that of any e, and not
// only of one that started from zero.
func (l *level) sweepConstant(s stage, colour, k int) {
	w, rows, half, used := l.axisWeights, l.inner(acrossRows), l.half(), l.used()
	keep, gain := float32(1), 1/w.sum()
	switch s {
	case overRelax:
		gain *= l.omega
	case residual:
		keep, gain = 0, 1
	}
	e, r, c := l.e.Data, l.r.Data, l.c.Data
	for j := rows.Lo; j < rows.Hi; j++ {
		parity, row := (colour+j+k)&1, l.e.offset(j, k)
		at := row + parity*half
		before := at + layout.Before(parity, half)
		dst, back, on := e[at:at+used], at-l.e.layerSize, at+l.e.layerSize
		if s == residual {
			dst = l.residual[(2*j+parity)*half:][:used]
			clear(l.residual[(2*j+1-parity)*half:][:used])
		}
		switch {
		case s == fromZero:
			approx.Times(dst, gain, r[at:])
			clear(e[row+(1-parity)*half:][:used])
		case l.flat():
			approx.RelaxConstant4(dst, keep, e[at:], gain, r[at:], c[at:],
				w[alongRow], e[before:], e[before+1:], w[AcrossLayers], e[back:], e[on:])
		default:
			approx.RelaxConstant6(dst, keep, e[at:], gain, r[at:], c[at:],
				w[alongRow], e[before:], e[before+1:], w[AcrossLayers], e[back:], e[on:],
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
