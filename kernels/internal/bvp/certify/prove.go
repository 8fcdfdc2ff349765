package certify

import (
	"math"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/kernels/interval"
)

// A Box returns a chunk of some box. The result lasts until the next call.
type Box func(first, n int) vector.Span

// An Enclosure is a box that is proved to hold one solution and no other. It is
// good while its guesses and profile stay as they are.
type Enclosure struct {
	Width float64 // the greatest, over all ranks
	Delta float64

	prover       *Prover
	lower, upper *Guess
	v            *Profile
	epsilon      float64
	clipped      vector.Span // the whole box, if Clip has cut it
}

// A Failure says why nothing was proved.
type Failure struct {
	NotLipschitz bool   // the source is not proved Lipschitz; otherwise J·v is not positive
	Place        string // "" if δ outgrew every trial box
}

// Prove looks for an enclosure around the guesses for the two ends, which may be
// the same. trial is a δ that is thought to be large enough.
func (p *Prover) Prove(lower, upper *Guess, v *Profile, trial float64) (*Enclosure, *Failure, error) {
	e := &Enclosure{prover: p, lower: lower, upper: upper, v: v, Delta: trial}
	if err := e.takeDirichlet(); err != nil {
		return nil, nil, err
	}
	const tries = 4
	for range tries {
		// The quotients are bounded on the trial box, which holds that of any smaller δ.
		delta, failure, err := p.margin(e.Box, v, e.epsilon, e.residual)
		if failure != nil || err != nil {
			return nil, failure, err
		}
		if delta <= e.Delta {
			e.Delta = delta
			return e.measure()
		}
		e.Delta = 2 * delta
	}
	return nil, &Failure{}, nil
}

// takeDirichlet brings the halos up to date, and finds ε.
func (e *Enclosure) takeDirichlet() error {
	p, worst := e.prover, []float64{0}
	err := p.ExchangeHalos(e.lower.Hi, e.lower.Lo)
	if err == nil && e.upper != e.lower {
		err = p.ExchangeHalos(e.upper.Hi, e.upper.Lo)
	}
	if err != nil {
		return err
	}
	off := func(value interval.Interval, g *Guess, at int) interval.Interval {
		hi, lo := g.Hi[at], g.low(at, p.zeros)[0]
		if !interval.Point(hi + lo).IsBounded() {
			return interval.Entire()
		}
		return value.Sub(interval.Point(hi)).Sub(interval.Point(lo))
	}
	err = slab.Agree(p.c, p.EachDirichlet(func(at int, value interval.Interval) {
		worst[0] = max(worst[0], off(value, e.upper, at).Hi, -off(value, e.lower, at).Lo)
	}))
	if err == nil {
		err = comm.AllReduce(p.c, worst, comm.Max)
	}
	e.epsilon = worst[0]
	return err
}

// residual returns the least F at the upper guess and the greatest at the lower.
func (e *Enclosure) residual(first, n int) vector.Span {
	p := e.prover
	r := p.Residual(e.lower, first, n)
	if e.upper != e.lower {
		greatest := p.scratch.spare.Hi()
		copy(greatest, r.Hi())
		r = vector.Ends(p.Residual(e.upper, first, n).Lo(), greatest)
	}
	return r
}

// margin returns, on all ranks, a δ ≥ 0 that makes up for the residual r:
//
//	δ·(A·v + g·v) + min(g, 0)·ε ≥ |r|,
//
// where g bounds the source's difference quotients on the box from below.
func (p *Prover) margin(box Box, v *Profile, epsilon float64, residual Box) (float64, *Failure, error) {
	var r vector.Span
	var applied, g, values []float64
	test := func(first, from, n int) (float64, bool) {
		unknown := p.UnknownMask[first+from:][:n]
		return vector.Margin(unknown, r.Cut(from, n), applied[from:], g[from:], values[from:], epsilon)
	}
	load := func(first, n int) {
		g, r = p.Prime(first, box(first, n)), residual(first, n)
		applied, values = p.ApplyToProfile(v, first, n), v.at(first, n)
	}
	worst := []float64{0, 0}
	for first, n := range p.Chunks() {
		load(first, n)
		delta, fails := test(first, 0, n)
		worst[0] = max(worst[0], delta)
		if fails {
			worst[1] = 1
			break
		}
	}
	if err := comm.AllReduce(p.c, worst, comm.Max); err != nil || worst[1] == 0 {
		return worst[0], nil, err
	}
	// The proof has failed; find a point to name, and prefer one where the source is to blame.
	for _, notLipschitz := range []bool{true, false} {
		at, found := p.FirstUnknown(func(first, n int) func(int) bool {
			load(first, n)
			if _, fails := test(first, 0, n); !fails {
				return nil
			}
			return func(lane int) bool {
				_, fails := test(first, lane, 1)
				return fails && (!notLipschitz || math.IsNaN(g[lane]+r.Lo()[lane]+r.Hi()[lane]))
			}
		})
		if place, err := p.FirstPlace(p.c, at, found); place != "" || err != nil {
			return 0, &Failure{notLipschitz, place}, err
		}
	}
	return 0, &Failure{}, nil
}

// Box returns a chunk of the enclosure, which means nothing at Dirichlet points.
func (e *Enclosure) Box(first, n int) vector.Span {
	x, _ := e.chunk(first, n)
	return x
}

func (e *Enclosure) chunk(first, n int) (x vector.Span, width float64) {
	p := e.prover
	x, unknown := p.scratch.box.Cut(0, n), p.UnknownMask[first:]
	if e.clipped.Len() > 0 {
		return x, vector.Hull(x, unknown, e.clipped.Cut(first, n), e.clipped.Cut(first, n))
	}
	v := e.v.at(first, n)
	width = vector.Widen(x, unknown, e.lower.Hi[first:], e.lower.low(first, p.zeros), v, e.Delta, e.epsilon)
	if e.upper != e.lower {
		y := p.scratch.upperBox.Cut(0, n)
		vector.Widen(y, unknown, e.upper.Hi[first:], e.upper.low(first, p.zeros), v, e.Delta, e.epsilon)
		width = vector.Hull(x, unknown, x, y)
	}
	return x, width
}

// measure sets Width, and fails if that is not finite.
func (e *Enclosure) measure() (*Enclosure, *Failure, error) {
	widest := []float64{0}
	for first, n := range e.prover.Chunks() {
		_, width := e.chunk(first, n)
		widest[0] = max(widest[0], width)
	}
	err := comm.AllReduce(e.prover.c, widest, comm.Max)
	e.Width = widest[0]
	if !(e.Width < math.Inf(1)) {
		return nil, &Failure{}, err
	}
	return e, nil, err
}

// Bounds returns the rank's part of the enclosure.
func (e *Enclosure) Bounds() *grid.Bounds {
	p := e.prover
	row := vector.NewSpan(2 * p.Rows.Half)
	return p.Bounds(func(first grid.Point, lo, hi []float64) {
		start := p.Position(grid.Point{p.Window[0].Lo, first[1], first[2]})
		layout.Split(0, row.Len(), func(from, n int) bool {
			row.Cut(from, n).Copy(e.Box(start+from, n))
			return true
		})
		half, rowLo, rowHi, unknown := p.Rows.Half, row.Lo(), row.Hi(), p.UnknownMask[start:]
		for i, skip := 0, first[0]-p.Window[0].Lo; i < len(lo); i++ {
			at := layout.EvenOdd(skip+i, half)
			lo[i], hi[i] = rowLo[at], rowHi[at]
			if unknown[at] != 0 {
				continue
			}
			if q := (grid.Point{first[0] + i, first[1], first[2]}); !p.IsUnknown(q) {
				value := p.DirichletAt(q)
				lo[i], hi[i] = value.Lo, value.Hi
			}
		}
	})
}
