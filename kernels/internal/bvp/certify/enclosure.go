package certify

import (
	"math"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
)

// A Box returns a chunk of some box. The result lasts until the next call.
type Box func(first, n int) vector.Span

// A tube is the box ũ ± (δ·v + ε) around a guess.
type tube struct {
	guess *Guess
	v     *Profile
	delta float64
}

// An Enclosure is a box that is proved to hold a solution. It is good while
// its guesses and profiles stay as they are.
type Enclosure struct {
	Width float64 // the greatest, over all ranks

	prover       *Prover
	lower, upper tube // it is their hull, within the fence
	epsilon      float64
	fence        *Fence      // or nil
	unique       bool        // it holds no second solution
	hasAdverse   bool        // F_p is not proved to fall with each neighbour
	clipped      vector.Span // the whole box, if Clip has cut it
}

// Delta returns the δ of its lower end.
func (e *Enclosure) Delta() float64 { return e.lower.delta }

// Box returns a chunk of the enclosure. At a Dirichlet point it holds the value there.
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
	widen := func(dst vector.Span, t tube) float64 {
		return vector.Widen(dst, unknown, t.guess.Hi[first:], t.guess.low(first, p.zeros), t.v.at(first, n), t.delta, e.epsilon)
	}
	width = widen(x, e.lower)
	if e.upper != e.lower {
		y := p.scratch.upperBox.Cut(0, n)
		widen(y, e.upper)
		width = vector.Hull(x, unknown, x, y)
	}
	if e.fence != nil {
		vector.Meet(x, x, e.fence.chunk)
		width = vector.Hull(x, unknown, x, x)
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
		return nil, &Failure{Cause: NotStable}, err
	}
	return e, nil, err
}

// Bounds returns the rank's part of the enclosure.
func (e *Enclosure) Bounds() *grid.Bounds {
	p := e.prover
	half := p.Rows.Half
	return p.Bounds(func(first grid.Point, lo, hi []float64) {
		start := p.Position(grid.Point{p.Window[0].Lo, first[1], first[2]})
		// The even points of the row lie side by side, and so do the odd ones.
		for parity := range min(2, len(lo)) {
			from := start + layout.EvenOdd(first[0]+parity-p.Window[0].Lo, half)
			layout.Split(0, (len(lo)-parity+1)/2, func(done, n int) bool {
				i := parity + 2*done
				e.readAlternate(from+done, n, grid.Point{first[0] + i, first[1], first[2]}, lo[i:], hi[i:])
				return true
			})
		}
	})
}

// readAlternate stores a chunk, whose first point is given, at every other place of lo and hi.
func (e *Enclosure) readAlternate(at, n int, first grid.Point, lo, hi []float64) {
	p, x := e.prover, e.Box(at, n)
	xLo, xHi := x.Lo()[:n], x.Hi()[:n]
	for i, unknown := range p.UnknownMask[at : at+n] {
		lo[2*i], hi[2*i] = xLo[i], xHi[i]
		if unknown != 0 {
			continue
		}
		if value, known := p.OutsideValue(at + i); known {
			lo[2*i], hi[2*i] = value.Lo, value.Hi
		} else if q := (grid.Point{first[0] + 2*i, first[1], first[2]}); !p.IsUnknown(q) {
			value := p.DirichletAt(q)
			lo[2*i], hi[2*i] = value.Lo, value.Hi
		}
	}
}
